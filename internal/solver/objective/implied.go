package objective

import (
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// implied multiplies by the Hessian through the rows, without forming it.
// Coordinate descent on it makes the naive and the sparse updates of Friedman,
// Hastie and Tibshirani (2010).
type implied struct {
	rows    *Rows
	columns []weightedColumn
	// During a sweep, the weights times the change in η are moved + constant·weights
	// for each output. Keeping the constant apart leaves sparse updates sparse.
	moved   []float64
	outputs []sweepState
	cols    []int32
}

// A weightedColumn is a working column with its moments under the anchored Hessian.
type weightedColumn struct {
	columns.Column
	run         Run
	sum, square float64 // of the stored part, under the Hessian's diagonal
}

// A sweepState is one output's part of the change that a sweep has made.
type sweepState struct {
	columns.Sweep
	weights  []float64
	weight   float64 // the sum of weights
	constant float64
	total    float64 // the sum of moved + constant·weights
}

func (m *implied) update(order, known int) {
	r := m.rows
	m.moved, m.outputs = r.change, Resize(m.outputs, len(r.lists)) // nothing multiplies during a sweep
	if known == 0 {
		for k := range m.outputs {
			s := &m.outputs[k]
			s.weights = r.part(r.curve, k)
			s.weight = kernel.Sum(s.weights)
			s.Weigh(r.selected, s.weights, r.part(m.moved, k))
		}
	}
	m.columns = Resize(m.columns, order)
	grain := 1 + order/r.parts(8)
	if r.view.ByTerms() {
		grain = order
	}
	parallel.Ranges(r.threads, order-known, grain, func(lo, hi, _ int) {
		var scratch [4]float64
		for c := known + lo; c < known+hi; c++ {
			column := &m.columns[c]
			column.Column = r.selected.Column(r.column[c])
			number, length := r.selected.Run(r.column[c])
			column.run = Run{r.selected.Block(r.column[c]), number, r.output[c], length}
			column.sum, column.square = m.outputs[r.output[c]].Moments(&column.Column, &scratch)
		}
	})
}

// diagonal expands Σ w·(stored + constant)².
func (m *implied) diagonal(dst []float64, first int) {
	for c := first; c < len(m.columns); c++ {
		column := &m.columns[c]
		dst[c] = column.square + column.Constant*(2*column.sum+column.Constant*m.outputs[m.rows.output[c]].weight)
	}
}

func (m *implied) multiply(dst []float64, at []int32, v []float64) { m.rows.multiply(dst, at, v) }

// row serves coordinates of one output only. It uses the Hessian's diagonal in
// η, which is then exact for every family but Cox.
func (m *implied) row(dst []float64, c int32, among []int32) {
	r := m.rows
	m.cols = m.cols[:0]
	for _, other := range among {
		m.cols = append(m.cols, r.column[other])
	}
	if r.view.ByTerms() && r.separable {
		r.gram.Row(r.ctx, dst, r.view, r.column[c], m.cols)
		return
	}
	weighted := r.part(r.spare(), 0)
	r.selected.Load(weighted, r.column[c], m.outputs[r.output[c]].weights, 0)
	// The view takes the intercept only at the head of a list.
	start := 0
	for i, j := range m.cols {
		if j == columns.Intercept {
			r.selected.Dots(dst, m.cols[:i], weighted, 0)
			start = i
		}
	}
	r.selected.Dots(dst[start:], m.cols[start:], weighted, 0)
}

func (m *implied) begin() {
	for k := range m.outputs {
		m.outputs[k].Begin()
		m.outputs[k].constant, m.outputs[k].total = 0, 0
	}
}

func (m *implied) change(c int32) float64 {
	column, s := &m.columns[c], &m.outputs[m.rows.output[c]]
	return s.Dot(&column.Column) + s.constant*column.sum + column.Constant*s.total
}

func (m *implied) shift(c int32, delta float64) {
	column, s := &m.columns[c], &m.outputs[m.rows.output[c]]
	s.Step(&column.Column, delta)
	s.constant += delta * column.Constant
	s.total += delta * (column.sum + column.Constant*s.weight)
}

func (m *implied) finish(dst []float64, at []int32, v []float64) {
	if m.rows.couple != nil {
		m.multiply(dst, at, v) // the sweep saw only the diagonal
		return
	}
	for k := range m.outputs {
		s := &m.outputs[k]
		kernel.Axpy(s.constant, s.weights, s.Moved())
	}
	m.rows.project(dst, m.moved)
}

func (r *Rows) throughRows() *implied    { return &implied{rows: r} }
func (*Quadratic) throughRows() *implied { return nil }
func (*Streamed) throughRows() *implied  { return nil }
