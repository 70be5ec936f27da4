package basis

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// mostCells bounds a histogram.
const mostCells = 1 << 12

// A histogram holds the weight of each distinct value of a column. Beyond mostCells it
// joins the values that differ only in their last bits, so it stays fine wherever they crowd.
type histogram struct {
	index   map[uint64]int // into cells, by the leading bits of the sort key
	cells   []cell
	dropped int // bits
}

// A cell is some neighbouring values.
type cell struct{ low, high, weight float64 }

func (c cell) middle() float64 { return c.low + (c.high-c.low)/2 }

// add includes x with a positive weight.
func (h *histogram) add(x, weight float64) {
	x += 0 // −0 is 0
	h.join(cell{x, x, weight})
	for len(h.cells) > mostCells {
		cells := h.cells
		h.cells, h.dropped = h.cells[:0], h.dropped+h.spareBits()
		clear(h.index)
		for _, c := range cells {
			h.join(c)
		}
	}
}

// spareBits returns how many more bits must go for a quarter of the cells to be joined to others.
func (h *histogram) spareBits() int {
	keys := slices.Sorted(maps.Keys(h.index))
	differences := make([]uint64, len(keys)-1)
	for i := range differences {
		differences[i] = keys[i] ^ keys[i+1]
	}
	slices.Sort(differences)
	return 1 + math.Ilogb(float64(differences[len(differences)/4]))
}

func (h *histogram) join(c cell) {
	key := sortKey(c.low) >> h.dropped
	if i, found := h.index[key]; found {
		old := h.cells[i]
		h.cells[i] = cell{min(old.low, c.low), max(old.high, c.high), old.weight + c.weight}
		return
	}
	if h.index == nil {
		h.index = map[uint64]int{}
	}
	h.index[key], h.cells = len(h.cells), append(h.cells, c)
}

// finish returns the cells in order, with weights that sum to 1, and empties the histogram.
func (h *histogram) finish() []cell {
	cells, total := h.cells, 0.0
	*h = histogram{}
	slices.SortFunc(cells, func(a, b cell) int { return cmp.Compare(a.low, b.low) })
	for _, c := range cells {
		total += c.weight
	}
	for i := range cells {
		cells[i].weight /= total
	}
	return cells
}

// cuts returns the inner cells that divide the weight into about so many equal parts. A value
// that is commoner than a part counts as one, so that ties take no cuts from the other values.
func cuts(cells []cell, parts int) (at []float64) {
	limit, total := math.Inf(1), 0.0
	for range parts {
		total = 0
		for _, c := range cells {
			total += min(c.weight, limit)
		}
		if total/float64(parts) > 0.99*limit {
			break
		}
		limit = total / float64(parts)
	}
	below, next := 0.0, 1
	for i, c := range cells {
		below += min(c.weight, limit) / total * float64(parts)
		// The margin keeps rounding from deciding between two cells.
		if reached := int(below + 1e-6); reached >= next {
			if i > 0 && i < len(cells)-1 && next < parts {
				at = append(at, c.middle())
			}
			next = reached + 1
		}
	}
	return at
}
