package riskset

import "math/bits"

// A network sums ranges of its leaves by additions alone. The usual way, a difference of two
// running totals, loses every digit once a large relative risk has entered and left.
//
// Node 0 is the empty sum, nodes 1 to leaves are the leaves, and each later node adds two
// earlier ones. Ranges share their parts, so there are only a few nodes for each.
type network struct {
	leaves int
	gates  [][2]int32 // the operands of node 1+leaves+g
	value  []float64  // by node
}

// leafValues returns the values of the leaves.
func (n *network) leafValues() []float64 { return n.value[1 : 1+n.leaves] }

// sumUp sets every node to the sum of the leaves in its range.
func (n *network) sumUp() {
	value := n.value
	value[0] = 0
	sums := value[1+n.leaves:][:len(n.gates)]
	for g, gate := range n.gates {
		sums[g] = value[gate[0]] + value[gate[1]]
	}
}

// spreadDown is the transpose of sumUp: it adds every node's value to the leaves in its range.
func (n *network) spreadDown() {
	value := n.value
	sums := value[1+n.leaves:][:len(n.gates)]
	for g := len(sums) - 1; g >= 0; g-- {
		v, gate := sums[g], n.gates[g]
		value[gate[0]] += v
		value[gate[1]] += v
	}
}

// A wiring builds a network.
type wiring struct {
	network
	known map[[2]int32]int32 // the node of each range
}

func newWiring(leaves int) *wiring {
	return &wiring{network: network{leaves: leaves}, known: map[[2]int32]int32{}}
}

func (w *wiring) finish() network {
	w.value = make([]float64, 1+w.leaves+len(w.gates))
	return w.network
}

func (w *wiring) add(a, b int32) int32 {
	w.gates = append(w.gates, [2]int32{a, b})
	return int32(w.leaves + len(w.gates))
}

// prefixes returns the node of the leaves [lo, lo+k) for each k from 0 to hi − lo.
func (w *wiring) prefixes(lo, hi int) []int32 {
	nodes := make([]int32, hi-lo+1)
	for k := 1; k < len(nodes); k++ {
		nodes[k] = w.add(nodes[k-1], int32(lo+k))
	}
	return nodes
}

// span returns the node of the leaves [lo, hi), for lo > 0.
func (w *wiring) span(lo, hi int32) int32 {
	switch hi - lo {
	case 0:
		return 0
	case 1:
		return hi
	}
	node, ok := w.known[[2]int32{lo, hi}]
	if !ok {
		mid := split(lo, hi)
		node = w.add(w.span(lo, mid), w.span(mid, hi))
		w.known[[2]int32{lo, hi}] = node
	}
	return node
}

// split divides a range so that its parts recur in other ranges. A range with just one
// end on a round binary number sheds its ragged end; any other is cut at its roundest point.
func split(lo, hi int32) int32 {
	left, right, size := lo&-lo, hi&-hi, hi-lo
	switch {
	case left >= size && right < size:
		return hi - right
	case right >= size && left < size:
		return lo + left
	}
	shift := bits.Len32(uint32(lo^(hi-1))) - 1
	return (hi - 1) >> shift << shift
}
