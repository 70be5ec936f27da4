// Package cholesky keeps the Cholesky factor of a matrix that gains and loses rows.
package cholesky

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// panelRows is how many new rows are factorised together, sharing each read of the older ones.
const panelRows = 48

// Factor is the factor L of a symmetric matrix A = LLᵀ. The zero value is empty and ready.
// It allocates only when it outgrows every earlier size. Calls to Solve may run concurrently.
type Factor struct {
	n      int
	data   []float64 // row i of L starts at i·stride; entries above the diagonal are scratch
	stride int
	blocks []triangle // copies of the diagonal blocks, which is where substitution is sequential
	rows   []int32    // 0, 1, 2, … for kernel.Combine
	turns  []rotation // scratch for Remove
}

// Len returns the order of the matrix.
func (f *Factor) Len() int { return f.n }

// Reset empties the factor and keeps its storage.
func (f *Factor) Reset() { f.n = 0 }

// Extend appends m rows and returns how many pivots were raised to floor times their diagonal entry.
// It calls row for i = 0 to m−1 in turn, to fill dst with the i-th new row of A as far as the diagonal.
// A pivot that is still not positive becomes 1, so Extend never fails.
func (f *Factor) Extend(m int, floor float64, row func(i int, dst []float64)) (raised int) {
	f.reserve(f.n + m)
	var diagonal [panelRows]float64
	for done := 0; done < m; done += panelRows {
		count := min(panelRows, m-done)
		for i := range count {
			r := f.row(f.n + i)
			clear(r)
			row(done+i, r)
			diagonal[i] = r[f.n+i]
		}
		raised += f.factorise(diagonal[:count], floor)
	}
	return raised
}

// factorise turns the rows of A that follow the factor, whose diagonal entries are given, into rows
// of L. It works from the left, a block of columns at a time.
func (f *Factor) factorise(diagonal []float64, floor float64) (raised int) {
	first, end := f.n, f.n+len(diagonal)
	for j := 0; j < end; j += block {
		top, next := max(first, j), min(j+block, end)
		kernel.Cross(f.from(top, j), f.stride, f.from(top, 0), f.stride, end-top, f.from(j, 0), f.stride, next-j, j, -1)
		t := &f.blocks[j/block]
		for i := top; i < next; i++ {
			r := f.row(i)[j:]
			pivot := t.eliminate(r)
			if least := floor * diagonal[i-first]; !(pivot >= least && pivot > 0) {
				raised++
				pivot = least
				if !(pivot > 0) {
					pivot = 1
				}
			}
			r[i-j] = math.Sqrt(pivot)
			t.setRow(r)
		}
		for i := max(first, next); i < end; i++ {
			t.forward((*[block]float64)(f.from(i, j)))
		}
	}
	f.n = end
	return raised
}

// Solve replaces the first Len entries of x with their product with A⁻¹.
func (f *Factor) Solve(x []float64) {
	x = x[:f.n:len(x)]
	whole := f.n &^ (block - 1)
	for j := 0; j < whole; j += block {
		kernel.Cross(x[j:], 0, x, 0, 1, f.from(j, 0), f.stride, block, j, -1)
		f.blocks[j/block].forward((*[block]float64)(x[j:]))
	}
	if rest := x[whole:]; len(rest) > 0 {
		kernel.Cross(rest, 0, x, 0, 1, f.from(whole, 0), f.stride, len(rest), whole, -1)
		f.blocks[whole/block].solve(rest)
		f.discount(x[:whole], rest)
	}
	for j := whole - block; j >= 0; j -= block {
		f.blocks[j/block].backward((*[block]float64)(x[j:]))
		f.discount(x[:j], x[j:j+block])
	}
}

// discount takes out of x the part of Lᵀx that is due to the solved entries, which follow it.
func (f *Factor) discount(x, solved []float64) {
	var coef [block]float64
	for i, v := range solved {
		coef[i] = -v
	}
	kernel.Combine(x, f.data, f.stride, f.rows[len(x):][:len(solved)], nil, coef[:])
}

// row returns row i as far as the diagonal.
func (f *Factor) row(i int) []float64 { return f.from(i, 0)[: i+1 : i+1] }

// from returns the storage from entry (i, j) onward.
func (f *Factor) from(i, j int) []float64 { return f.data[i*f.stride+j:] }

// reserve makes room for n rows.
func (f *Factor) reserve(n int) {
	if n <= len(f.rows) {
		return
	}
	old := *f
	n = (max(n, len(f.rows)*3/2, 4*block) + block - 1) &^ (block - 1)
	f.stride = kernel.PanelStride(n)
	f.data = kernel.Aligned(n * f.stride)
	f.blocks, f.rows, f.turns = make([]triangle, n/block), make([]int32, n), make([]rotation, n)
	for i := range f.rows {
		f.rows[i] = int32(i)
	}
	for i := range f.n {
		copy(f.row(i), old.row(i))
	}
	copy(f.blocks, old.blocks)
}
