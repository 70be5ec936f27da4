package cv

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

var errOtherRun = errors.New("cv: the result is not of this problem and these folds; give what Run was given")

// OutOfFold returns what [Curve.Link] would hold at one point c, which must lie on
// r.Path, as r.Min and r.OneSE do. The problem and options must be those that [Run]
// was given.
//
// A run keeps its folds' sparser solutions, as far as they take little memory. If
// c lies beyond them, the folds of the first repeat are solved again, down to its λ.
func (r *Result) OutOfFold(ctx context.Context, prob glmpath.Problem, opts Options, c Point) ([]float64, error) {
	links, err := r.OutOfFoldEach(ctx, prob, opts, []Point{c})
	if err != nil {
		return nil, err
	}
	return links[0], nil
}

// OutOfFoldEach is [Result.OutOfFold] at each of several points, for little more work than one.
func (r *Result) OutOfFoldEach(
	ctx context.Context, prob glmpath.Problem, opts Options, points []Point,
) ([][]float64, error) {
	if r.FoldOf == nil || r.Path == nil {
		return nil, errOtherRun
	}
	links := make([][]float64, len(points))
	for m := range links {
		links[m] = numeric.NaNs(len(r.FoldOf[0]) * len(r.Path.Solutions[0].Intercept))
	}
	err := r.eachFold(ctx, prob, opts, points, func(f *rowFold, models []glmpath.Solution) error {
		return f.predictor().Each(ctx, models, func(m int, held []float64) error {
			f.scatter(links[m], held, len(f.held))
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return links, nil
}

// eachFold calls use with each fold of the first repeat, and its model at each of the
// points. The calls may be concurrent.
func (r *Result) eachFold(
	ctx context.Context, prob glmpath.Problem, opts Options, points []Point,
	use func(f *rowFold, models []glmpath.Solution) error,
) error {
	if len(points) == 0 {
		return nil
	}
	last := 0
	for _, c := range points {
		if _, err := r.Solution(c); err != nil {
			return err
		}
		last = max(last, c.Index)
	}
	_, err := storage.Guard(prob.X, func() (*dataset, error) {
		opts.Repeats = 1
		d, err := newDataset(ctx, prob, opts)
		if err != nil {
			return nil, err
		}
		_, p := prob.X.Dims()
		if storage.Paired(prob.X) != nil {
			p = len(r.Path.Scale) // The path may have kept only the pairs that enter.
		}
		outputs := len(r.Path.Solutions[0].Intercept)
		if r.FoldOf == nil || !slices.Equal(d.FoldOf[0], r.FoldOf[0]) || p != len(r.Path.Scale) ||
			prob.Offset != nil && len(prob.Offset) != outputs*len(d.weight) {
			return nil, errOtherRun
		}
		for split := range d.Folds {
			if !r.keeps(split, last) {
				d.moments = d.momentFolds(ctx)
				break
			}
		}
		err = share(d.threads(), d.Folds, func(split, threads int) error {
			f, err := d.openRows(ctx, split)
			var models []glmpath.Solution
			if err == nil {
				models, err = r.foldModels(ctx, f, threads, points, last)
			}
			if err == nil {
				err = use(f, models)
			}
			if err != nil {
				return &FoldError{split, err}
			}
			return nil
		})
		if err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		return d, nil
	})
	return err
}

// keeps reports whether the run kept a split's solution at the given index of λ.
func (r *Result) keeps(split, index int) bool {
	return split < len(r.kept) && index < len(r.kept[split])
}

// foldModels returns a fold's model at each of the points, of which last is the largest index.
func (r *Result) foldModels(
	ctx context.Context, f *rowFold, threads int, points []Point, last int,
) (models []glmpath.Solution, _ error) {
	var solutions []glmpath.Solution
	if r.keeps(f.split, last) {
		solutions = r.kept[f.split]
	} else {
		// The same larger values of λ give the same warm starts as in the run.
		opts := onGrid(f.opts.Path, r.Path.Lambda()[:last+1])
		opts.Threads, opts.Progress = threads, nil
		opts.Relax = slices.ContainsFunc(points, func(c Point) bool { return c.Gamma != 1 })
		path, err := f.fit(ctx, r.Penalty, opts)
		if err != nil {
			return nil, err
		}
		solutions = path.Solutions
	}
	for _, c := range points {
		model, err := solutions[c.Index].Blend(c.Gamma)
		if err != nil {
			return nil, err
		}
		models = append(models, model)
	}
	return models, nil
}

// keptBytes is the memory in which a run may keep its folds' solutions: too little to
// notice beside the program itself, or beside a dense X.
func (d *dataset) keptBytes() int {
	const least, shareOfX = 2 << 20, 64
	x := storage.Of(d.prob.X)
	if columns.IsSparse(x) {
		return least
	}
	return max(least, len(d.weight)*columns.RowBytes(x)/shareOfX)
}

// leading returns a copy of as many of the first solutions as fit in so many bytes.
func leading(solutions []glmpath.Solution, bytes int) (first []glmpath.Solution) {
	const overhead = 256 // of a solution without columns
	for _, s := range solutions {
		for part := &s; part != nil; part = part.Relaxed {
			bytes -= overhead + 8*len(part.Support)*(1+len(part.Slopes))
		}
		if bytes < 0 {
			break
		}
		first = append(first, s)
	}
	return first
}
