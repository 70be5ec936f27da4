package objective

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// shared keeps the Hessian of least squares with several responses. Every term
// spans them all, so one Gram matrix serves each, and none touches another.
type shared struct {
	gram stored
	set  *blocks.Set
	// index is each coordinate's row of the Gram matrix.
	index []int32

	factors, product []float64 // a row for each response
	cols, output     []int32
}

func (s *shared) update(order, known int) {
	outputs := s.set.Layout.Outputs
	s.number(order)
	s.output, s.factors, s.product = Resize(s.output, len(s.cols)), Resize(s.factors, order), Resize(s.product, order)
	s.gram.source.Select(s.cols, s.output)
	s.gram.update(order/outputs, known/outputs)
	s.gram.source.Select(s.set.Column, s.set.Output)
}

func (s *shared) keep(kept []int32) {
	var rows []int32
	for c, from := range kept {
		if s.set.Output[c] == 0 {
			rows = append(rows, s.index[from])
		}
	}
	s.gram.keep(rows)
	s.number(len(kept))
}

// number finds the rows and the columns of the first so many coordinates.
func (s *shared) number(order int) {
	counts := make([]int32, s.set.Layout.Outputs)
	s.index, s.cols = s.index[:0], s.cols[:0]
	for c, k := range s.set.Output[:order] {
		s.index = append(s.index, counts[k])
		counts[k]++
		if k == 0 {
			s.cols = append(s.cols, s.set.Column[c])
		}
	}
}

func (s *shared) release() { s.gram.release() }

func (s *shared) part(output int32) []float64 {
	return s.product[int(output)*s.gram.order:][:s.gram.order]
}

func (s *shared) diagonal(dst []float64, first int) {
	for c := first; c < len(s.index); c++ {
		dst[c] = s.gram.line(int(s.index[c]))[s.index[c]]
	}
}

func (s *shared) multiply(dst []float64, at []int32, v []float64) {
	order := s.gram.order
	clear(s.factors)
	clear(s.product)
	for i, c := range at {
		s.factors[int(s.set.Output[c])*order+int(s.index[c])] = v[i]
	}
	kernel.Cross(s.product, order, s.factors, order, s.set.Layout.Outputs, s.gram.data, s.gram.stride, order, order, 1)
	s.finish(dst, nil, nil)
}

func (s *shared) row(dst []float64, c int32, among []int32) {
	line := s.gram.line(int(s.index[c]))
	for i, other := range among {
		dst[i] = line[s.index[other]]
	}
}

func (s *shared) begin() { clear(s.product) }

func (s *shared) change(c int32) float64 { return s.part(s.set.Output[c])[s.index[c]] }

func (s *shared) shift(c int32, delta float64) {
	kernel.Axpy(delta, s.gram.line(int(s.index[c])), s.part(s.set.Output[c]))
}

func (s *shared) finish(dst []float64, _ []int32, _ []float64) {
	for c := range s.index {
		dst[c] = s.change(int32(c))
	}
}

// SharedRows returns the number of rows if they are in memory and one Gram matrix serves
// several outputs, and otherwise 0. Only then do the other methods here apply.
func (l *Local) SharedRows() int {
	if l.copies == 1 || l.implied == nil {
		return 0
	}
	return l.implied.rows.n
}

// SharedRoots returns the square roots of that matrix's weights.
func (l *Local) SharedRoots() []float64 {
	r := l.implied.rows
	roots := make([]float64, r.n)
	for i, w := range r.part(r.curve, 0) {
		roots[i] = math.Sqrt(w)
	}
	return roots
}

// LoadColumn sets dst to w times working column j.
func (l *Local) LoadColumn(dst []float64, j int32, w []float64) {
	l.implied.rows.view.Load(dst, j, w, 0)
}

// Threads returns how many the fit may use.
func (l *Local) Threads() int { return l.source.Threads() }
