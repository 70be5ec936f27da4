package glasso

import (
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
)

// A square is a dense square matrix, stored by rows in the layout that suits the kernels.
type square struct {
	n, stride int
	data      []float64
}

func newSquare(n int) square {
	stride := kernel.PanelStride(n)
	return square{n, stride, kernel.Aligned(n * stride)}
}

func (a *square) row(i int) []float64     { return a.data[i*a.stride:][:a.n] }
func (a *square) from(i, j int) []float64 { return a.data[i*a.stride+j:] }
func (a *square) at(i, j int) float64     { return a.data[i*a.stride+j] }
func (a *square) set(i, j int, v float64) { a.data[i*a.stride+j] = v }

func (a *square) setRowAndColumn(j int, x []float64) {
	copy(a.row(j), x)
	column, stride := a.data[j:], a.stride
	for i, v := range x {
		column[i*stride] = v
	}
}

// pick sets a to the rows and columns of b at the given indices. Taking four rows at a time shares
// the cost of reading and checking each index.
func (a *square) pick(b *square, indices []int32) {
	k := len(indices)
	for r := 0; r < k; r += 4 {
		r1, r2, r3 := min(r+1, k-1), min(r+2, k-1), min(r+3, k-1)
		a0, a1, a2, a3 := a.row(r)[:k], a.row(r1)[:k], a.row(r2)[:k], a.row(r3)[:k]
		b0, b1, b2, b3 := b.row(int(indices[r])), b.row(int(indices[r1])), b.row(int(indices[r2])), b.row(int(indices[r3]))
		for c, i := range indices {
			a0[c], a1[c], a2[c], a3[c] = b0[i], b1[i], b2[i], b3[i]
		}
	}
}

// Factorisations advance by panel columns at a time, which leaves nearly all their arithmetic to
// kernel.Cross. Products skip a triangle's zeros in steps of band rows.
const (
	panel = 8
	band  = 48
)

// factorise replaces the lower triangle of a with its Cholesky factor. It returns the number of
// leading pivots that exceed floor, which is a.n on success.
func (a *square) factorise(floor float64) int {
	for lo := 0; lo < a.n; lo += panel {
		hi := min(lo+panel, a.n)
		if lo > 0 {
			kernel.Cross(a.from(lo, lo), a.stride, a.from(lo, 0), a.stride, a.n-lo, a.from(lo, 0), a.stride, hi-lo, lo, -1)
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

// substitute takes one step of forward substitution on rows first to end of a.
// l is a row of a Cholesky factor, from column lo up to its diagonal.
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
			kernel.Cross(u.from(i, lo), u.stride, u.from(i, i), u.stride, min(band, lo-i), a.from(lo, i), a.stride, hi-lo, lo-i, -1)
		}
		for j := lo; j < hi; j++ {
			u.substitute(0, j+1, lo, a.row(j)[lo:j+1])
		}
	}
	// The inverse is U·Uᵀ.
	clear(a.data)
	for i := 0; i < a.n; i += band {
		kernel.CrossLower(a.from(i, 0), a.stride, u.from(i, i), u.stride, min(band, a.n-i), u.from(0, i), u.stride, a.n-i, i, 1)
	}
	return logDet, true
}
