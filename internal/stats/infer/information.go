package infer

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/gram"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A curvature sets dst to the product of a Hessian in η with v.
type curvature func(dst, v []float64)

// diagonal returns the curvature whose Hessian is diag(h).
func diagonal(h []float64) curvature { return func(dst, v []float64) { kernel.Mul(dst, v, h) } }

// curvature returns the loss's own Hessian.
func (f *fit) curvature() curvature {
	if coupled, ok := f.loss.(family.Coupled); ok {
		return coupled.HessianAt(f.eta)
	}
	h := make([]float64, len(f.eta))
	f.loss.Hessian(h, f.eta)
	return diagonal(h)
}

// workingWeights returns the expected Hessian w·μ′(η)²/V(μ) of a loss that is not
// coupled. A GLM's Hessian is linear in y, so this is the Hessian of a response at
// its mean, and under the canonical link it does not depend on y at all. For any
// other loss, the Hessian as observed stands in.
func (f *fit) workingWeights() []float64 {
	loss, h := f.loss, make([]float64, len(f.eta))
	if f.isNoncanonical() {
		expected, err := f.family.Loss(family.Values(f.means()), f.prior)
		if err == nil {
			loss = expected
		}
	}
	loss.Hessian(h, f.eta)
	return h
}

// isNoncanonical reports whether the family is a GLM with another link than the canonical one.
func (s *sample) isNoncanonical() bool {
	return s.model.Variance != nil && !s.model.Canonical && s.loss.Outputs() == 1
}

// means returns each row's fitted mean, for a family with one output.
func (f *fit) means() []float64 {
	means := slices.Clone(f.eta)
	f.family.Mean(means)
	return means
}

// pearson returns the residuals (y − μ)·√(w/V(μ)) of the kth output. Under the
// canonical link they are −g/√h, which keeps its digits where μ rounds to 1.
// A row whose variance has underflowed gets 0.
func (f *fit) pearson(k int, working []float64) []float64 {
	residual, variance := make([]float64, f.n), f.output(working, k)
	kernel.Axpy(-1, f.output(f.grad, k), residual)
	if f.isNoncanonical() {
		observed := f.observed()
		variance = f.means()
		for i, mean := range variance {
			residual[i], variance[i] = observed[i]-mean, f.model.Variance(mean)/f.prior[i]
		}
	}
	for i, v := range variance {
		if v > 0 {
			residual[i] /= math.Sqrt(v)
		} else {
			residual[i] = 0
		}
	}
	return residual
}

// information returns ZᵀHZ by row, with a block for each pair of outputs. Only its
// lower triangle is meaningful. H is known only by its products, so it may be coupled.
func (f *fit) information(ctx context.Context, hessian curvature) ([]float64, error) {
	const band = 16 // columns multiplied by H at a time
	b, q, long := f.basis, f.basis.rank(), len(f.eta)
	order := len(f.coef)
	info, v, products := make([]float64, order*order), make([]float64, long), make([]float64, min(band, q)*long)
	for k := range f.free() {
		clear(v)
		for first := 0; first < q; first += band {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			rows := min(band, q-first)
			for i := range rows {
				copy(f.output(v, k), b.vector(first+i))
				hessian(products[i*long:][:long], v)
			}
			for l := range k + 1 {
				// Of a block on the diagonal, the columns beyond this band are above it.
				width := q
				if l == k {
					width = first + rows
				}
				for lo := 0; lo < f.n; lo += gram.Tile {
					kernel.Cross(info[(k*q+first)*order+l*q:], order,
						products[(l+f.firstOutput())*f.n+lo:], long, rows,
						b.z[lo:], f.n, width, min(gram.Tile, f.n-lo), 1)
				}
			}
		}
	}
	return info, nil
}

// factorise returns the Cholesky factor of a matrix given by its lower triangle.
func factorise(lower []float64, order int) *cholesky.Factor {
	var factor cholesky.Factor
	factor.Extend(order, leastPivot, func(i int, dst []float64) { copy(dst, lower[i*order:][:i+1]) })
	return &factor
}
