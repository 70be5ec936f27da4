package glasso

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Factorisations advance by panel columns at a time, which leaves nearly all their arithmetic to
// kernel.Cross. Products skip a triangle's zeros in steps of band rows.
const (
	panel = 8
	band  = 48
)

// factorise replaces the lower triangle of a with its Cholesky factor L, where a = L·Lᵀ:
//
//	Lⱼⱼ = √(aⱼⱼ − Σ Lⱼₖ²),  Lᵢⱼ = (aᵢⱼ − Σ Lᵢₖ·Lⱼₖ)/Lⱼⱼ,  summing over k < j.
//
// One product takes the terms of all earlier panels from a panel, whose own are then taken a
// column at a time. It returns the number of leading pivots that exceed floor, which is a.n on
// success.
func (a *square) factorise(floor float64) int {
	for lo := 0; lo < a.n; lo += panel {
		hi := min(lo+panel, a.n)
		if lo > 0 {
			left := a.from(lo, 0)
			kernel.Cross(a.from(lo, lo), a.stride, left, a.stride, a.n-lo, left, a.stride, hi-lo, lo, -1)
		}
		for j := lo; j < hi; j++ {
			done := a.row(j)[lo:j]
			pivot := a.at(j, j) - kernel.Dot(done, done)
			if !(pivot > floor) {
				return j
			}
			a.set(j, j, math.Sqrt(pivot))
			a.substitute(j+1, a.n, lo, a.row(j)[lo:j+1])
		}
	}
	return a.n
}

// substitute takes one step of forward substitution on rows first to end of a. l is row j of a
// Cholesky factor, from column lo up to its diagonal, and each row x gets
//
//	xⱼ ← (xⱼ − Σ lₖ·xₖ)/lⱼ,  summing over lo ≤ k < j.
func (a *square) substitute(first, end, lo int, l []float64) {
	last := len(l) - 1
	scale := 1 / l[last]
	for i := first; i < end; i++ {
		x := a.from(i, lo)[:len(l)]
		sum := x[last]
		for k, v := range l[:last] {
			sum -= v * x[k]
		}
		x[last] = sum * scale
	}
}

// invert replaces the lower triangle of a with that of its inverse, using u as scratch space.
// With a = L·Lᵀ and U = L⁻ᵀ,
//
//	a⁻¹ = U·Uᵀ,  log det a = 2 Σ log Lⱼⱼ.
//
// It returns log det a, and false if a is not positive definite.
func (a *square) invert(u *square) (logDet float64, ok bool) {
	if a.factorise(0) < a.n {
		return 0, false
	}
	clear(u.data)
	for j := range a.n {
		logDet += 2 * math.Log(a.at(j, j))
		u.set(j, j, 1)
	}
	// Solve U·Lᵀ = I for the upper triangular U.
	for lo := 0; lo < a.n; lo += panel {
		hi := min(lo+panel, a.n)
		for i := 0; i < lo; i += band {
			solved, factor, rows := u.from(i, i), a.from(lo, i), min(band, lo-i)
			kernel.Cross(u.from(i, lo), u.stride, solved, u.stride, rows, factor, a.stride, hi-lo, lo-i, -1)
		}
		for j := lo; j < hi; j++ {
			u.substitute(0, j+1, lo, a.row(j)[lo:j+1])
		}
	}
	// The inverse is U·Uᵀ.
	clear(a.data)
	for i := 0; i < a.n; i += band {
		rows := min(band, a.n-i)
		kernel.CrossLower(a.from(i, 0), a.stride, u.from(i, i), u.stride, rows, u.from(0, i), u.stride, a.n-i, i, 1)
	}
	return logDet, true
}
