package cv

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// OutOfFold returns what [Curve.Link] would hold at one point c, which must lie on
// r.Path, as r.Min and r.OneSE do. The problem and options must be those that [Run]
// was given.
//
// It solves the folds of the first repeat again, down to c's λ. That takes no more
// memory than the run did, where keeping every λ's predictions, or every fold's path,
// can take many times as much.
func (r *Result) OutOfFold(ctx context.Context, prob glmpath.Problem, opts Options, c Point) ([]float64, error) {
	if _, err := r.Solution(c); err != nil {
		return nil, err
	}
	return storage.Guard(prob.X, func() ([]float64, error) {
		opts.Repeats = 1
		d, err := newDataset(ctx, prob, opts)
		if err != nil {
			return nil, err
		}
		if _, p := prob.X.Dims(); r.FoldOf == nil || !slices.Equal(d.FoldOf[0], r.FoldOf[0]) || p != len(r.Path.Scale) {
			return nil, errors.New("cv: the result is not of this problem and these folds; give what Run was given")
		}
		d.moments = d.momentFolds(ctx)
		link := numeric.NaNs(len(d.weight) * len(r.Path.Solutions[0].Intercept))
		err = share(d.threads(), d.Folds, func(split, threads int) error {
			if err := r.predictFold(ctx, d, split, threads, c, link); err != nil {
				return &FoldError{split, err}
			}
			return nil
		})
		if err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		return link, nil
	})
}

// predictFold writes the predictions at c of one split's held-out rows to link.
func (r *Result) predictFold(ctx context.Context, d *dataset, split, threads int, c Point, link []float64) error {
	f, err := d.openRows(ctx, split)
	if err != nil {
		return err
	}
	// The same larger values of λ give the same warm starts as in the run.
	opts := onGrid(d.opts.Path, r.Path.Lambda()[:c.Index+1])
	opts.Threads, opts.Progress, opts.Relax = threads, nil, c.Gamma != 1
	path, err := f.fit(ctx, r.Penalty, opts)
	if err != nil {
		return err
	}
	model, err := path.Solutions[len(path.Solutions)-1].Blend(c.Gamma)
	if err != nil {
		return err
	}
	return f.predictor().Each(ctx, []glmpath.Solution{model}, func(_ int, held []float64) error {
		f.scatter(link, held, len(f.held))
		return nil
	})
}
