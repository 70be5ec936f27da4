package glasso

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// A sample is a valid problem reduced to its covariance matrix.
type sample struct {
	Problem
	s       square    // on the scale that the penalty sees
	scale   []float64 // sⱼ, which leads back to the data's units
	largest []float64 // of each row of |s|, off the diagonal
}

// On the scale of correlations, a matrix may miss symmetry or semidefiniteness by roundingSlack,
// as one does that has passed through float32 or text. A variable that the others explain to within
// singularPivot of its variance makes the matrix singular.
const (
	roundingSlack = 1e-5
	singularPivot = 1e-11
)

// newSample takes over cov, of which it reads the lower triangle, and makes it Sᵢⱼ/(sᵢ·sⱼ). On
// that scale the weighted penalty of the package's objective is the plain λ Σ |Θᵢⱼ|.
func newSample(p Problem, cov square) *sample {
	d := &sample{Problem: p, s: cov, scale: make([]float64, cov.n), largest: make([]float64, cov.n)}
	for i := range cov.n {
		d.scale[i] = 1
		if !p.NoStandardize {
			d.scale[i] = math.Sqrt(cov.at(i, i))
			cov.set(i, i, 1)
		}
		for j := range i {
			v := cov.at(i, j) / (d.scale[i] * d.scale[j])
			cov.set(i, j, v)
			cov.set(j, i, v)
			d.largest[i] = max(d.largest[i], math.Abs(v))
			d.largest[j] = max(d.largest[j], math.Abs(v))
		}
	}
	return d
}

// lambdaMax is the smallest λ at which the graph has no edges: max |Sᵢⱼ| over i ≠ j.
func (d *sample) lambdaMax() float64 { return slices.Max(d.largest) }

// diagonalPenalty is what λ adds to each fitted variance.
func (d *sample) diagonalPenalty(lambda float64) float64 {
	if d.PenalizeDiagonal {
		return lambda
	}
	return 0
}

// leadingRank returns the order of the largest leading block of the correlation matrix, plus
// ridge on its diagonal, whose Cholesky pivots exceed floor. Pivot j is 1 − R² of variable j
// on those before it, so the first to fail names the variable at fault.
func (d *sample) leadingRank(ridge, floor float64) int {
	a := newSquare(d.s.n)
	for i := range a.n {
		for j := range i {
			a.set(i, j, d.s.at(i, j)/math.Sqrt(d.s.at(i, i)*d.s.at(j, j)))
		}
		a.set(i, i, 1+ridge)
	}
	return a.factorise(floor)
}

// checkGrid refuses a grid that does not fit in memory, and λ = 0 if it has no solution.
// There Θ = S⁻¹, and n centred rows give S a rank of at most n − 1.
func (d *sample) checkGrid(grid []float64) error {
	if err := d.checkPathFits(grid); err != nil || !slices.Contains(grid, 0) {
		return err
	}
	if d.Rows > 0 && d.Rows <= d.s.n {
		return fmt.Errorf("%w: %d rows are too few for %d columns at λ = 0; use λ > 0", ErrSingular, d.Rows, d.s.n)
	}
	if j := d.leadingRank(0, singularPivot); j < d.s.n {
		return fmt.Errorf("%w: %s is a linear combination of those before it; drop it, or use λ > 0",
			ErrSingular, d.column(j))
	}
	return nil
}

// readSample reads the matrix of a checked problem.
func readSample(ctx context.Context, p Problem) (*sample, error) {
	if p.X == nil {
		return readCovariance(p)
	}
	x, err := readTable(p)
	if err != nil {
		return nil, err
	}
	return x.sample(ctx, p)
}
