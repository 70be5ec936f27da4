package objective

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// symmetric reports whether the anchored Hessian in η is a matrix for each row, whose lines sum to zero.
func (r *Rows) symmetric() bool { return r.Symmetric && r.Additive && r.couple != nil }

// byPairsCost estimates the nanoseconds of hessianByPairs. It is +Inf where that
// does not apply, or its sums would be much larger than the Hessian.
func (r *Rows) byPairsCost() float64 {
	m, u, outputs := float64(len(r.column)), float64(len(r.matrix.cols)), float64(len(r.lists))
	if !r.symmetric() || u*(u+1)*outputs*(outputs+1)/4 > max(1<<18, m*m) {
		return math.Inf(1)
	}
	return r.sumsCost(u, outputs*(outputs-1)/2) + 1.5*m*m
}

// hessianByPairs is [Rows.Hessian] for a symmetric loss. With aₖₗ minus a row's Hessian in η for
// outputs k and l, which for the multinomial is w·pₖ·pₗ, the whole is
//
//	Σ (eₖ − eₗ)(eₖ − eₗ)ᵀ ⊗ Xᵀ·diag(aₖₗ)·X   over l < k.
func (r *Rows) hessianByPairs(dst []float64, stride, first int) {
	s, outputs := &r.pairs, len(r.lists)
	// A line of the sums has an entry for each pair, and then each output's total over its pairs.
	pairs := triangle(outputs-1, 0)
	for line := r.cover(s, pairs, pairs+outputs); len(line) > 0; line = line[s.width:] {
		totals := line[pairs:s.width]
		for k := 1; k < outputs; k++ {
			withEarlier := line[triangle(k-1, 0):][:k]
			totals[k] = kernel.Sum(withEarlier)
			kernel.Axpy(1, withEarlier, totals)
		}
	}
	for c := first; c < len(r.column); c++ {
		row, k, i := dst[(c-first)*stride:], int(r.output[c]), s.place(r.viewColumn[c])
		for other, j := range r.viewColumn[:c+1] {
			if l, line := int(r.output[other]), s.line(i, s.place(j)); k == l {
				row[other] += line[pairs+k]
			} else {
				row[other] -= line[triangle(max(k, l)-1, min(k, l))]
			}
		}
		norm := 1.0
		if j := r.viewColumn[c]; j != columns.Intercept {
			norm = r.view.Norm(int(j))
		}
		row[c] += r.floor * norm * norm
	}
}

// pairWeights gives take the rows' aₖₗ for each pair in turn. Rows do not interact, so one product
// gives a column of every row's Hessian. It overwrites image and unit, which are as long as η.
func pairWeights(image, unit []float64, rows int, couple func(dst, v []float64), take func(int, []float64)) {
	clear(unit)
	for k := 1; k*rows < len(unit); k++ {
		own := unit[k*rows:][:rows]
		columns.Fill(own, -1)
		couple(image, unit)
		clear(own)
		for l := range k {
			take(triangle(k-1, l), image[l*rows:][:rows])
		}
	}
}
