package glasso

import (
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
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

// setRowAndColumn keeps a symmetric, so that a column can always be read as a row.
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
		b0, b1 := b.row(int(indices[r])), b.row(int(indices[r1]))
		b2, b3 := b.row(int(indices[r2])), b.row(int(indices[r3]))
		for c, i := range indices {
			a0[c], a1[c], a2[c], a3[c] = b0[i], b1[i], b2[i], b3[i]
		}
	}
}

// fill sets the lower triangle of a to that of a sparse symmetric matrix.
func (a *square) fill(diagonal []float64, entries []entry) {
	clear(a.data)
	for j, v := range diagonal {
		a.set(j, j, v)
	}
	for _, e := range entries {
		a.set(int(e.j), int(e.i), e.value)
	}
}
