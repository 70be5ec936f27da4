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

// newSample takes over cov, of which it reads the lower triangle.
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

// lambdaMax is the smallest λ at which the graph has no edges.
func (d *sample) lambdaMax() float64 { return slices.Max(d.largest) }

// diagonalPenalty is what λ adds to each fitted variance.
func (d *sample) diagonalPenalty(lambda float64) float64 {
	if d.PenalizeDiagonal {
		return lambda
	}
	return 0
}

// leadingRank returns the order of the largest leading block of the correlation matrix, plus ridge
// on its diagonal, whose pivots exceed floor.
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

// checkGrid refuses λ = 0 if it has no solution.
func (d *sample) checkGrid(grid []float64) error {
	if !slices.Contains(grid, 0) {
		return nil
	}
	if d.Rows > 0 && d.Rows <= d.s.n {
		return fmt.Errorf("%w: %d rows are too few for %d columns at λ = 0; use λ > 0", ErrSingular, d.Rows, d.s.n)
	}
	if j := d.leadingRank(0, singularPivot); j < d.s.n {
		return fmt.Errorf("%w: %s is a linear combination of those before it; drop it, or use λ > 0", ErrSingular, d.column(j))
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

func readCovariance(p Problem) (*sample, error) {
	cov := newSquare(len(p.Names))
	for i := range cov.n {
		for j := range cov.n {
			v := p.Covariance.At(i, j)
			if !finite(v) {
				return nil, fmt.Errorf("%w: the covariance at row %d, %s is %g", ErrNotFinite, i, p.column(j), v)
			}
			cov.set(i, j, v)
		}
	}
	for i := range cov.n {
		if err := checkCovarianceRow(p, &cov, i); err != nil {
			return nil, err
		}
	}
	d := newSample(p, cov)
	if j := d.leadingRank(roundingSlack, 0); j < cov.n {
		return nil, fmt.Errorf("%w: %s contradicts those before it; compute it from complete rows without rounding, or add to its diagonal",
			ErrIndefinite, p.column(j))
	}
	return d, nil
}

// checkCovarianceRow checks row i up to the diagonal, and averages it with column i.
func checkCovarianceRow(p Problem, cov *square, i int) error {
	switch v := cov.at(i, i); {
	case v < 0:
		return fmt.Errorf("%w: %s has variance %g", ErrIndefinite, p.column(i), v)
	case v == 0:
		return fmt.Errorf("%w: %s has variance 0; drop it", ErrConstant, p.column(i))
	}
	if err := p.checkVariance(i, cov.at(i, i)); err != nil {
		return err
	}
	for j := range i {
		lower, upper, scale := cov.at(i, j), cov.at(j, i), math.Sqrt(cov.at(i, i)*cov.at(j, j))
		if math.Abs(lower-upper) > roundingSlack*scale {
			return fmt.Errorf("%w: row %d, %s holds %g, but row %d, %s holds %g; fill both triangles alike",
				ErrAsymmetric, j, p.column(i), upper, i, p.column(j), lower)
		}
		if math.Abs(lower) > (1+roundingSlack)*scale {
			return fmt.Errorf("%w: %s and %s have correlation %g", ErrIndefinite, p.column(j), p.column(i), lower/scale)
		}
		cov.set(i, j, (lower+upper)/2)
	}
	return nil
}
