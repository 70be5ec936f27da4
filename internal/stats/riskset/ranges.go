package riskset

import "math/bits"

// A rangeSums adds up ranges of its leaves by additions alone. The usual way, a difference of two
// running totals, loses every digit once a large relative risk has entered and left.
//
// Node 0 is the empty sum, nodes 1 to leaves are the leaves, and each later node adds two
// earlier ones. Ranges share their parts, so there are only a few nodes for each.
type rangeSums struct {
	leaves   int
	operands [][2]int32 // the operands of node 1+leaves+g
}

// nodes returns the length of a slice that holds a value for each node.
func (r *rangeSums) nodes() int { return 1 + r.leaves + len(r.operands) }

// leavesOf returns the leaves' part of the nodes' values.
func (r *rangeSums) leavesOf(value []float64) []float64 { return value[1 : 1+r.leaves] }

// sumUp sets every node to the sum of the leaves in its range.
func (r *rangeSums) sumUp(value []float64) {
	value[0] = 0
	sums := value[1+r.leaves:][:len(r.operands)]
	for g, pair := range r.operands {
		sums[g] = value[pair[0]] + value[pair[1]]
	}
}

// spreadDown is the transpose of sumUp: it adds every node's value to the leaves in its range.
func (r *rangeSums) spreadDown(value []float64) {
	sums := value[1+r.leaves:][:len(r.operands)]
	for g := len(sums) - 1; g >= 0; g-- {
		v, pair := sums[g], r.operands[g]
		value[pair[0]] += v
		value[pair[1]] += v
	}
}

// A builder adds the nodes of a rangeSums, each after its operands.
type builder struct {
	rangeSums
	known map[[2]int32]int32 // the node of each range
}

func newBuilder(leaves int) *builder {
	return &builder{rangeSums: rangeSums{leaves: leaves}, known: map[[2]int32]int32{}}
}

// add returns a new node, the sum of two others.
func (b *builder) add(left, right int32) int32 {
	b.operands = append(b.operands, [2]int32{left, right})
	return int32(b.leaves + len(b.operands))
}

// span returns the node of the leaves [lo, hi), for lo > 0.
func (b *builder) span(lo, hi int32) int32 {
	switch hi - lo {
	case 0:
		return 0
	case 1:
		return hi
	}
	node, ok := b.known[[2]int32{lo, hi}]
	if !ok {
		mid := split(lo, hi)
		node = b.add(b.span(lo, mid), b.span(mid, hi))
		b.known[[2]int32{lo, hi}] = node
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
