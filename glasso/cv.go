package glasso

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/kernel"
)

// CVOptions control cross-validation. The zero value is a good default.
type CVOptions struct {
	// Folds is the number of random folds: by default 10, or the number of rows if that is less.
	Folds int
	// Seed fixes the random folds.
	Seed uint64
	// FoldOf gives each row's fold, from 0, in place of random folds.
	FoldOf []int
	// Path applies to the fit on all rows and to each fold.
	Path Options
}

// A CVResult is a path with its cross-validated deviance.
type CVResult struct {
	// Path is the fit on all rows.
	Path *Path
	// Mean and SE are the held-out deviance per row at each solution's λ, and its standard error.
	Mean, SE []float64
	// Converged says, for each λ, whether every fold converged.
	Converged []bool
	// Min indexes the largest λ with the least Mean. OneSE indexes the largest whose Mean is within
	// that point's SE of it, and is the usual choice.
	Min, OneSE int
	// FoldOf is each row's fold.
	FoldOf []int
}

// CV fits the path and scores each λ by the Gaussian deviance of held-out rows. It needs
// [Problem.X]. Each training fold is centred and standardised by itself, and solved at the full
// data's values of λ.
//
// If ctx is cancelled, CV returns an error that wraps the context's, and a result that has only
// FoldOf and the part of Path finished so far. With any other error the result is nil.
func CV(ctx context.Context, prob Problem, opts CVOptions) (*CVResult, error) {
	res, err := crossValidate(ctx, prob, opts)
	if err != nil && !errors.Is(err, ctx.Err()) {
		res = nil
	}
	return res, wrap(err)
}

func crossValidate(ctx context.Context, prob Problem, opts CVOptions) (*CVResult, error) {
	prob, path, err := check(prob, opts.Path)
	if err != nil {
		return nil, err
	}
	if prob.X == nil {
		return nil, errors.New("cross-validation needs the rows, X; with a covariance matrix use Path.EBIC")
	}
	foldOf, err := opts.assign(prob.Rows)
	if err != nil {
		return nil, err
	}
	folds, err := rowsByFold(foldOf)
	if err != nil {
		return nil, err
	}
	x, err := readTable(prob)
	if err != nil {
		return nil, err
	}
	res := &CVResult{Path: newPath(prob), FoldOf: foldOf}
	all, err := x.sample(ctx, prob)
	if err != nil {
		return res, err
	}

	v := validation{x: x, all: all, grid: path.grid(all), opts: path, byRow: x.rows < 3*len(folds)}
	v.count = path.counter(len(v.grid) * (len(folds) + 1))
	v.opts.Threads = max(1, path.Threads/(len(folds)+1))
	if err := all.checkGrid(v.grid); err != nil {
		return nil, err
	}
	scores, errs := make([]score, len(folds)), make([]error, len(folds)+1)
	var group errgroup.Group
	group.SetLimit(path.Threads)
	// Errors are kept in order, so that the one reported does not depend on timing.
	group.Go(func() error {
		errs[0] = all.walk(ctx, v.grid, v.opts, v.count, res.Path.add)
		return errs[0]
	})
	for k, rows := range folds {
		group.Go(func() (err error) {
			if scores[k], err = v.holdOut(ctx, rows); err != nil {
				errs[k+1] = fmt.Errorf("without fold %d: %w", k, err)
			}
			return err
		})
	}
	if group.Wait() != nil {
		return res, cmp.Or(errs...)
	}
	res.summarise(scores)
	return res, nil
}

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
	d := newSample(prob, cov)
	if err := d.checkGrid(v.grid); err != nil {
		return score{}, err
	}
	result := score{weight: 1}
	err = d.walk(ctx, v.grid, v.opts, v.count, func(s Solution) {
		deviance := s.deviances(test)
		if !v.byRow {
			deviance, result.weight = []float64{stat.Mean(deviance, nil)}, float64(test.rows)
		}
		result.deviance = append(result.deviance, deviance)
		result.converged = append(result.converged, s.Converged)
	})
	return result, err
}

// deviances returns −2 times the log-likelihood of each centred row.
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

func (r *CVResult) summarise(scores []score) {
	for k := range r.Path.Solutions {
		var deviances, weights []float64
		converged := true
		for _, s := range scores {
			deviances = append(deviances, s.deviance[k]...)
			weights = append(weights, slices.Repeat([]float64{s.weight}, len(s.deviance[k]))...)
			converged = converged && s.converged[k]
		}
		mean, variance := stat.PopMeanVariance(deviances, weights)
		r.Mean = append(r.Mean, mean)
		r.SE = append(r.SE, math.Sqrt(max(variance, 0)/float64(len(deviances)-1)))
		r.Converged = append(r.Converged, converged)
		if mean < r.Mean[r.Min] {
			r.Min = k
		}
	}
	for r.Mean[r.OneSE] > r.Mean[r.Min]+r.SE[r.Min] {
		r.OneSE++
	}
}
