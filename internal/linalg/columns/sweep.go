package columns

import (
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A Sweep serves coordinate descent on the rows. It keeps the vector
//
//	Moved = Σ a·w∘(stored part of a column)
//
// over the steps so far, and multiplies stored parts by it.
//
// The columns of a table's block are handled in the space of its cells: one pass over the
// rows opens the block, and another closes it. So they should be taken together.
type Sweep struct {
	view           *View
	weights, moved []float64
	// open is the block in hand, or −1. By slot, sums holds Zᵀ·Moved for it, and pending
	// the steps that moved does not have yet.
	open          int32
	sums, pending []float64
	cells         cellMoments
	stripes       stripes
	// changed says that moved is not all zero, and waiting that pending is not.
	changed, waiting bool
}

// Weigh starts anew, with weights for the rows and a vector to keep Moved in.
func (s *Sweep) Weigh(v *View, weights, moved []float64) {
	s.view, s.weights, s.moved = v, weights, moved
	if v.table == nil {
		return
	}
	if s.sums == nil {
		s.sums, s.pending = make([]float64, v.table.mix.n), make([]float64, v.table.mix.n)
	}
	clear(s.cells.taken)
}

// coded reports whether c belongs to a block.
func (s *Sweep) coded(c *Column) bool {
	return s.view.table != nil && c.store != nil && s.view.table.home[c.j] >= 0
}

// Moments returns the sums of w times c's stored part and w times its square. It overwrites
// scratch, which spares an allocation. Unless the view is [View.ByTerms], calls may be concurrent.
func (s *Sweep) Moments(c *Column, scratch *[4]float64) (sum, square float64) {
	switch t := s.view.table; {
	case c.store == nil:
		return 0, 0
	case s.coded(c):
		s.cells.take(t.table, t.home[c.j], s.weights)
		sum, square = s.cells.of(t.table, c.j, c.centre)
	default:
		store, j := c.store, c.j
		if t != nil {
			store, j = &t.dense, t.denseNumber(j)
		}
		scratch[3] = c.centre
		store.moments(scratch[:1], scratch[1:2], scratch[2:3], j, scratch[3:], s.weights, s.weights)
		sum, square = scratch[0], scratch[1]
	}
	return sum * c.scale, square * c.scale * c.scale
}

// Begin sets Moved to zero.
func (s *Sweep) Begin() {
	clear(s.moved)
	s.open, s.changed, s.waiting = -1, false, false
}

// Dot multiplies c's stored part by Moved.
func (s *Sweep) Dot(c *Column) (sum float64) {
	switch {
	case c.store == nil:
		return 0
	case !s.coded(c):
		s.turnTo(-1)
		return c.store.dot(c.j, c.centre, s.moved) * c.scale
	}
	s.turnTo(s.view.table.home[c.j])
	slots, values := s.view.table.column(c.j)
	for k, slot := range slots {
		sum += values[k] * s.sums[slot]
	}
	return sum * c.scale
}

// Step adds a·w times c's stored part to Moved. [Sweep.Moments] must have seen c.
func (s *Sweep) Step(c *Column, a float64) {
	switch {
	case c.store == nil:
		return
	case !s.coded(c):
		s.turnTo(-1)
		c.store.axpy(a*c.scale, c.j, c.centre, s.weights, s.moved)
		s.changed = true
		return
	}
	s.turnTo(s.view.table.home[c.j])
	slots, values := s.view.table.column(c.j)
	for k, slot := range slots {
		step := a * c.scale * values[k]
		s.pending[slot] += step
		s.sums[slot] += step * s.cells.squares[slot]
	}
	s.waiting = true
}

// Moved returns that vector.
func (s *Sweep) Moved() []float64 {
	s.turnTo(-1)
	return s.moved
}

func (s *Sweep) turnTo(home int32) {
	if home != s.open {
		s.pass(home)
	}
}

// pass closes the open block and opens another, or none, in one pass over the rows.
func (s *Sweep) pass(home int32) {
	var closing, opening *block
	if s.waiting {
		closing, s.changed = s.view.table.blocks[s.open], true
	}
	if home >= 0 {
		opening = s.view.table.blocks[home]
		clear(opening.part(s.sums))
		clear(opening.part(s.pending))
	}
	s.open, s.waiting = home, false
	if !s.changed {
		return
	}
	s.stripes.sum(s.view, opening, s.sums, func(change, sums []float64, lo int) {
		moved := s.moved[lo:][:len(change)]
		if closing != nil {
			clear(change)
			closing.expand(change, s.pending, lo)
			kernel.AxpyCentred(1, change, 0, s.weights[lo:], moved)
		}
		if opening != nil {
			opening.sum(sums, moved, lo)
		}
	})
}

// stripes share a pass over a table's rows among threads. The cuts depend on the shape alone.
type stripes struct {
	partial [][]float64 // by slot, for each stripe but the first
}

// sum calls do as [inPieces] does, with a vector by slot in which it may add to the cells
// of b, unless b is nil. All that it adds ends up in bySlot.
func (s *stripes) sum(v *View, b *block, bySlot []float64, do func(scratch, bySlot []float64, lo int)) {
	// A stripe must be worth a task, and long beside the sums that it has to clear and add up.
	const most, leastRows, rowsPerCell = 8, 1 << 14, 16
	rows := leastRows
	if b != nil {
		rows = max(rows, rowsPerCell*b.cells)
	}
	count := parallel.Even(min(most, v.n/rows))
	for len(s.partial) < count-1 {
		s.partial = append(s.partial, make([]float64, len(bySlot)))
	}
	tiles := (v.n + tileRows - 1) / tileRows
	parallel.For(v.threads, count, func(stripe, _ int) {
		own := bySlot
		if stripe > 0 && b != nil {
			own = s.partial[stripe-1]
			clear(b.part(own))
		}
		lo, hi := stripe*tiles/count*tileRows, min(v.n, (stripe+1)*tiles/count*tileRows)
		inPieces(hi-lo, func(scratch []float64, at int) { do(scratch, own, lo+at) })
	})
	for stripe := 1; stripe < count && b != nil; stripe++ {
		kernel.Axpy(1, b.part(s.partial[stripe-1]), b.part(bySlot))
	}
}
