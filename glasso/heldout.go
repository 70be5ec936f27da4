package glasso

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A validation holds what the folds share.
type validation struct {
	x     *table
	all   *sample
	grid  []float64
	opts  Options
	count func()
	byRow bool // folds are too small for their means to give a standard error
}

// A score is one fold's outcome at each λ.
type score struct {
	deviance  [][]float64 // of the fold, or of each of its rows
	weight    float64     // the number of rows behind each deviance
	converged []bool
}

// holdOut fits the path without the given rows, and scores it on them.
func (v *validation) holdOut(ctx context.Context, rows []int) (score, error) {
	train, test := v.x.partition(rows)
	means := train.means()
	cov, err := train.covariance(ctx, means)
	if err != nil {
		return score{}, err
	}
	prob := v.all.Problem
	prob.Rows = train.rows
	for j, mean := range means {
		kernel.Centre(test.col(j), test.col(j), mean, 1, nil)
		if prob.checkVariance(j, cov.at(j, j)) != nil {
			// The column varies only in the held-out rows. It gets no edges, and a borrowed
			// variance keeps the deviance finite.
			cov.set(j, j, v.all.s.at(j, j)*v.all.scale[j]*v.all.scale[j])
		}
	}
	result := score{weight: 1}
	err = newSample(prob, cov).solvePath(ctx, v.grid, v.opts, v.count, func(s Solution) {
		deviance := s.deviances(test)
		if !v.byRow {
			deviance, result.weight = []float64{stat.Mean(deviance, nil)}, float64(test.rows)
		}
		result.deviance = append(result.deviance, deviance)
		result.converged = append(result.converged, s.Converged)
	})
	return result, err
}

// deviances returns −2 times the log-likelihood of each row x, centred at the training means:
//
//	xᵀΘx − log det Θ + p·log 2π.
//
// The quadratic form runs over the non-zero entries alone.
func (s Solution) deviances(x *table) []float64 {
	deviance := slices.Repeat([]float64{s.devianceAtMean()}, x.rows)
	for j, v := range s.diagonal {
		kernel.AxpyCentred(v, x.col(j), 0, x.col(j), deviance)
	}
	for _, e := range s.entries {
		kernel.AxpyCentred(2*e.value, x.col(int(e.i)), 0, x.col(int(e.j)), deviance)
	}
	return deviance
}
