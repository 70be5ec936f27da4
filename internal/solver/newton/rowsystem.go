package newton

import (
	"context"
	"math"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// mostPending is how many columns may enter or leave a [rowSystem] before its kernel takes them in.
const mostPending = 128

// A rowSystem is Newton's system in the space of the rows,
//
//	(K + D)·a + F·b = rhs,  Fᵀa = 0,
//
// where the kernel K is Σ variance·x·xᵀ over the face's penalised columns, D is λ over the
// loss's curvature, and F holds the unpenalised columns. K depends on neither λ nor η.
//
// It solves with the K₀ and D₀ of its last factorisation. The columns that have entered or
// left since are kept beside them, so that a product with K itself never reads a matrix.
type rowSystem struct {
	ctx   context.Context
	space *objective.RowSpace
	// n is the number of rows, and stride that of every matrix whose lines have n entries.
	n, stride int

	lower    []float64 // the triangle of K₀
	diagonal []float64 // D₀
	factor   cholesky.Factor
	// K is K₀ + Σ change·x·xᵀ, over the lines x of pending.
	pending, change []float64
	// free holds F, solved (K₀ + D₀)⁻¹F, and schur the factor of their product.
	free, solved [][]float64
	schur        cholesky.Factor

	lines              []int32 // 0, 1, 2, …
	along, left, right []float64
}

func newRowSystem(ctx context.Context, space *objective.RowSpace, free []int32) *rowSystem {
	n := len(space.Weights)
	s := &rowSystem{ctx: ctx, space: space, n: n, stride: kernel.PanelStride(n)}
	s.lower, s.pending = space.Vector(n*s.stride), space.Vector(mostPending*s.stride)
	s.diagonal, s.along, s.lines = make([]float64, n), make([]float64, mostPending), columns.Sequence(0, mostPending)
	panel := n * kernel.PanelStride(mostPending)
	s.left, s.right = space.Vector(panel), space.Vector(panel)
	for _, j := range free {
		column := make([]float64, n)
		space.Load(column, j)
		s.free, s.solved = append(s.free, column), append(s.solved, make([]float64, n))
	}
	return s
}

// empty sets K to zero.
func (s *rowSystem) empty() {
	clear(s.lower)
	s.change = s.change[:0]
	s.factor.Reset()
}

// factorised reports whether solve may be called.
func (s *rowSystem) factorised() bool { return s.factor.Len() == s.n }

// add adds variance·x·xᵀ to K, for working column j. It returns x, in scratch space.
func (s *rowSystem) add(j int32, variance float64) []float64 {
	if len(s.change) == mostPending {
		s.absorb()
	}
	x := s.pending[len(s.change)*s.stride:][:s.n]
	s.space.Load(x, j)
	if variance != 0 {
		s.change = append(s.change, variance)
	}
	return x
}

// absorb makes K₀ equal K, which voids the factor.
func (s *rowSystem) absorb() {
	count := len(s.change)
	s.factor.Reset()
	if count == 0 || s.ctx.Err() != nil {
		s.change = s.change[:0]
		return
	}
	width := kernel.PanelStride(count)
	for i := range s.n {
		line := s.right[i*width:][:count]
		for k := range line {
			line[k] = s.pending[k*s.stride+i]
		}
		kernel.Mul(s.left[i*width:], line, s.change)
	}
	parallel.Ranges(s.space.Threads(), s.n, 8*kernel.StripRows, func(lo, hi, _ int) {
		strip := s.lower[lo*s.stride:]
		kernel.CrossLower(strip, s.stride, s.left[lo*width:], width, hi-lo, s.right, width, count, lo, 1)
	})
	s.change = s.change[:0]
}

// factorise renews the factor, for the given D.
func (s *rowSystem) factorise(diagonal []float64) {
	s.absorb()
	copy(s.diagonal, diagonal)
	s.factor.Extend(s.n, damping, func(i int, dst []float64) {
		copy(dst, s.lower[i*s.stride:])
		dst[i] += diagonal[i]
	})
	s.schur.Reset()
	s.schur.Extend(len(s.free), damping, func(i int, dst []float64) {
		copy(s.solved[i], s.free[i])
		s.factor.Solve(s.solved[i])
		for k := range dst {
			dst[k] = kernel.Dot(s.free[k], s.solved[i])
		}
	})
}

// costs estimates the nanoseconds of factorise and of solve.
func (s *rowSystem) costs() (factorise, solve float64) {
	n, pending := float64(s.n), float64(len(s.change))
	return n * (100 + n*(1+n/120+math.Sqrt(pending)/4)), n * (30 + 0.12*n + 0.2*pending)
}

// solve sets a and b for the right-hand side in image, and replaces that with K·a + F·b.
func (s *rowSystem) solve(a, b, image []float64) {
	copy(a, image)
	s.factor.Solve(a)
	for k, column := range s.free {
		b[k] = kernel.Dot(column, a)
	}
	s.schur.Solve(b)
	for k, solved := range s.solved {
		kernel.Axpy(-b[k], solved, a)
	}
	kernel.AxpyCentred(-1, a, 0, s.diagonal, image)
	s.addPending(image, 1, a)
}

// addPending adds scale·(K − K₀)·a to dst.
func (s *rowSystem) addPending(dst []float64, scale float64, a []float64) {
	lines := s.lines[:len(s.change)]
	if len(lines) == 0 {
		return
	}
	kernel.Dots(s.along, s.pending, s.stride, lines, nil, a)
	kernel.Centre(s.along, s.along[:len(lines)], 0, scale, s.change)
	kernel.Combine(dst, s.pending, s.stride, lines, nil, s.along)
}
