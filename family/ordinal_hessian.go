package family

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// The Hessian of a [profileLoss] in η is D − C·H⁻¹·Cᵀ. D is diagonal, H is the Hessian in the
// thresholds, and C has a cell's lower and upper in the columns of its two thresholds.

// A tridiagonal is H, factorised as L·diag(pivot)·Lᵀ, where L has ones on its diagonal and −ratio below.
type tridiagonal struct{ pivot, ratio []float64 }

// factorise takes H as diag(own) plus, for each k, coupling[k]·(θₖ₊₁ − θₖ)². In that form nothing is
// subtracted, however narrow a class. It overwrites both.
func factorise(own, coupling []float64) tridiagonal {
	var carried float64
	for k := range own {
		excess := own[k] + carried
		own[k] = excess + coupling[k]
		coupling[k] /= own[k]
		carried = excess * coupling[k]
	}
	return tridiagonal{own, coupling}
}

// forward overwrites x with L⁻¹·x.
func (h tridiagonal) forward(x []float64) {
	for k := 1; k < len(x); k++ {
		x[k] += h.ratio[k-1] * x[k-1]
	}
}

// solve overwrites x with H⁻¹·x, and returns it.
func (h tridiagonal) solve(x []float64) []float64 {
	h.forward(x)
	var after float64
	for k := len(x) - 1; k >= 0; k-- {
		x[k] = x[k]/h.pivot[k] + h.ratio[k]*after
		after = x[k]
	}
	return x
}

// inverse returns the diagonal of H⁻¹. Its entry beside diagonal[k+1] is ratio[k] times that.
func (h tridiagonal) inverse() (diagonal []float64) {
	diagonal = make([]float64, len(h.pivot))
	var after float64
	for k := len(diagonal) - 1; k >= 0; k-- {
		diagonal[k] = 1/h.pivot[k] + h.ratio[k]*h.ratio[k]*after
		after = diagonal[k]
	}
	return diagonal
}

// couple returns Cᵀ·v, for a v by cell.
func (c *cells) couple(lower, upper, v []float64) []float64 {
	sums := make([]float64, max(0, len(c.runs)-1))
	for k := range sums {
		below, above := c.runs[k], c.runs[k+1]
		sums[k] = kernel.Dot(upper[below.lo:below.hi], v[below.lo:below.hi]) +
			kernel.Dot(lower[above.lo:above.hi], v[above.lo:above.hi])
	}
	return sums
}

// release takes C·step from dst, which is by cell.
func (c *cells) release(dst, lower, upper, step []float64) {
	for k, r := range c.runs {
		low, high := bounds(step, k, 0)
		kernel.Axpy(-low, lower[r.lo:r.hi], dst[r.lo:r.hi])
		kernel.Axpy(-high, upper[r.lo:r.hi], dst[r.lo:r.hi])
	}
}

func (l *profileLoss) Hessian(diag, eta []float64) {
	l.solve(eta)
	l.scatter(diag, l.lower, l.upper)
	if !l.solved || len(l.runs) < 2 {
		return
	}
	if l.counts {
		l.profileCounts(diag)
		return
	}
	inverse := l.system.inverse()
	for k, r := range l.runs {
		low, high := bounds(inverse, k, 0)
		ratio, _ := bounds(l.system.ratio, k, 0)
		for at := r.lo; at < r.hi; at++ {
			a, b, i := l.lower[at], l.upper[at], l.row[at]
			diag[i] = max(0, diag[i]-a*a*low-(2*a*ratio+b)*b*high)
		}
	}
}

// profileCounts takes the diagonal of C·H⁻¹·Cᵀ from diag, where a row may touch every threshold.
func (l *profileLoss) profileCounts(diag []float64) {
	line := make([]float64, l.rows) // row k of L⁻¹·Cᵀ
	for k, pivot := range l.system.pivot {
		if k > 0 {
			kernel.Centre(line, line, 0, l.system.ratio[k-1], nil)
		}
		for at := l.runs[k].lo; at < l.runs[k].hi; at++ {
			line[l.row[at]] += l.upper[at]
		}
		for at := l.runs[k+1].lo; at < l.runs[k+1].hi; at++ {
			line[l.row[at]] += l.lower[at]
		}
		for i, v := range line {
			diag[i] = max(0, diag[i]-v*v/pivot)
		}
	}
}

// A profileHessian is one that later evaluations leave as it is.
type profileHessian struct {
	lower, upper, scratch []float64 // by cell
	system                tridiagonal
}

// coupleRows returns Cᵀ·v for a v by row, which it leaves in scratch by cell.
func (l *profileLoss) coupleRows(v []float64) []float64 {
	h := &l.anchor
	for at, i := range l.row {
		h.scratch[at] = v[i]
	}
	return l.couple(h.lower, h.upper, h.scratch)
}

func (l *profileLoss) HessianAt(eta []float64) func(dst, v []float64) {
	l.solve(eta)
	h := &l.anchor
	h.lower, h.upper = append(h.lower[:0], l.lower...), append(h.upper[:0], l.upper...)
	h.scratch, h.system = slices.Grow(h.scratch[:0], len(l.row))[:len(l.row)], l.system
	if !l.solved {
		h.system = factorise(slices.Repeat([]float64{1}, len(l.runs)-1), make([]float64, len(l.runs)-1))
	}
	return func(dst, v []float64) {
		step := h.system.solve(l.coupleRows(v))
		for at, change := range h.scratch {
			h.scratch[at] = change * (h.lower[at] + h.upper[at])
		}
		l.release(h.scratch, h.lower, h.upper, step)
		l.scatter(dst, h.scratch)
	}
}

// SplitRank returns the number of columns of C, or 1 if there are none.
func (l *profileLoss) SplitRank() int { return max(1, len(l.runs)-1) }

// SplitHessian gives that of the last HessianAt as D − F·Fᵀ, which is quicker to form for many
// columns. It sets diag to D, and returns no scale and a function that sets dst to Fᵀ·v.
func (l *profileLoss) SplitHessian(diag []float64) (scale []float64, project func(dst, v []float64)) {
	h := &l.anchor
	l.scatter(diag, h.lower, h.upper)
	return nil, func(dst, v []float64) {
		sums := l.coupleRows(v)
		h.system.forward(sums)
		dst[0] = 0
		for k, sum := range sums {
			dst[k] = sum / math.Sqrt(h.system.pivot[k])
		}
	}
}
