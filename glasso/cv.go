package glasso

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/base/parallel"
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
	return conclude(ctx, res, err)
}

// crossValidate runs the fit on all rows and those of the folds as one set of tasks, which the
// common grid makes independent.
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
	// Fits run side by side, and share out any threads that are left over.
	v.opts.Threads = max(1, path.Threads/(len(folds)+1))
	if err := all.checkGrid(v.grid); err != nil {
		return nil, err
	}
	// Errors are kept in order, so that the one reported does not depend on timing.
	scores, errs := make([]score, len(folds)), make([]error, len(folds)+1)
	parallel.For(all.concurrentPaths(parallel.Threads(path.Threads)), len(errs), func(task, _ int) {
		if task == 0 {
			errs[0] = all.solvePath(ctx, v.grid, v.opts, v.count, res.Path.add)
			return
		}
		k := task - 1
		scores[k], errs[task] = v.holdOut(ctx, folds[k])
		if errs[task] != nil {
			errs[task] = fmt.Errorf("without fold %d: %w", k, errs[task])
		}
	})
	if err := cmp.Or(errs...); err != nil {
		return res, err
	}
	res.summarise(scores)
	return res, nil
}

// summarise applies the two rules to the curve. With m deviances dᵢ of weights wᵢ at one λ,
//
//	Mean = Σ wᵢdᵢ / Σ wᵢ,  SE² = Σ wᵢ(dᵢ − Mean)² / Σ wᵢ / (m − 1).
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
