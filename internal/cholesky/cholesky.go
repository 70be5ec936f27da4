// Package cholesky keeps the Cholesky factor of a matrix that gains and loses rows.
package cholesky

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/kernel"
)

// Factor is the factor L of a symmetric matrix A = LLᵀ. The zero value is empty and ready.
type Factor struct{ rows [][]float64 }

// Len returns the order of the matrix.
func (f *Factor) Len() int { return len(f.rows) }

// Reset empties the factor.
func (f *Factor) Reset() { f.rows = f.rows[:0] }

// Extend appends m rows and returns how many pivots were raised to floor times their diagonal entry.
func (f *Factor) Extend(m int, floor float64, row func(i int, dst []float64)) (raised int) {
	for i := range m {
		n := len(f.rows)
		r := make([]float64, n+1)
		row(i, r)
		f.forward(r[:n])
		pivot := r[n] - kernel.Dot(r[:n], r)
		if least := floor * r[n]; !(pivot >= least && pivot > 0) {
			raised++
			if pivot = least; !(pivot > 0) {
				pivot = 1
			}
		}
		r[n] = math.Sqrt(pivot)
		f.rows = append(f.rows, r)
	}
	return raised
}

// Remove deletes row and column i.
func (f *Factor) Remove(i int) {
	f.rows = slices.Delete(f.rows, i, i+1)
	for j := i; j < len(f.rows); j++ {
		h := math.Hypot(f.rows[j][j], f.rows[j][j+1])
		c, s := f.rows[j][j]/h, f.rows[j][j+1]/h
		for _, r := range f.rows[j:] {
			r[j], r[j+1] = c*r[j]+s*r[j+1], c*r[j+1]-s*r[j]
		}
	}
}

// Solve replaces x with A⁻¹x.
func (f *Factor) Solve(x []float64) {
	f.forward(x[:len(f.rows)])
	for j, r := range slices.Backward(f.rows) {
		x[j] /= r[j]
		kernel.Axpy(-x[j], r[:j], x)
	}
}

func (f *Factor) forward(x []float64) {
	for j := range x {
		x[j] = (x[j] - kernel.Dot(x[:j], f.rows[j])) / f.rows[j][j]
	}
}
