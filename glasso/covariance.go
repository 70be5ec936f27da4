package glasso

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// readCovariance checks the entries, then each pair of variables, and then the whole matrix,
// so that an error names the smallest part that is wrong.
func readCovariance(p Problem) (*sample, error) {
	_, cols := p.dims()
	cov := newSquare(cols)
	for i := range cov.n {
		for j := range cov.n {
			v := p.Covariance.At(i, j)
			if !numeric.Finite(v) {
				return nil, fmt.Errorf("%w: the covariance at %s is %g", ErrNotFinite, p.cell(i, j), v)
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
		return nil, fmt.Errorf("%w: %s contradicts those before it; "+
			"compute it from complete rows without rounding, or add to its diagonal",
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
			return fmt.Errorf("%w: %s holds %g, but %s holds %g; fill both triangles alike",
				ErrAsymmetric, p.cell(j, i), upper, p.cell(i, j), lower)
		}
		if math.Abs(lower) > (1+roundingSlack)*scale {
			return fmt.Errorf("%w: %s and %s have correlation %g", ErrIndefinite, p.column(j), p.column(i), lower/scale)
		}
		cov.set(i, j, (lower+upper)/2)
	}
	return nil
}
