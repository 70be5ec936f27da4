package cv

import (
	"context"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// allRows is the fold to leave out of a fit of all the rows.
const allRows = -1

// A source fits and scores folds whose rows are not at hand.
// Its methods are called concurrently, unless Options.Path.Threads is 1.
type source interface {
	// Folds returns the number of folds, which must be at least 2.
	Folds() int
	// Fit fits the rows outside the fold, or all the rows if fold is −1.
	Fit(ctx context.Context, fold int, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error)
	// Score returns each model's value of [Options.Measure] on the fold's rows,
	// or NaN where it has none, and the weight of those rows.
	Score(ctx context.Context, fold int, models []glmpath.Solution) (scores []float64, weight float64, err error)
}

// runSource is [Run] for the folds of src.
func runSource(ctx context.Context, src source, pen penalty.Penalty, opts Options) (*Result, error) {
	s, err := newSearchOf(src.Folds(), pen, opts)
	if err != nil {
		return nil, err
	}
	return s.run(ctx, sourceSplitter{src}, src.Folds(), 1)
}

var errOneFold = badOption("Folds", "the data must come in at least two folds")

// newSearchOf is newSearch for data that are not in memory and come in so many folds.
func newSearchOf(folds int, pen penalty.Penalty, opts Options) (*search, error) {
	switch {
	case folds < 2:
		return nil, errOneFold
	case opts.Folds != 0 && opts.Folds != folds:
		return nil, badOption("Folds", "it is %d, but the data come in %d folds; leave it out", opts.Folds, folds)
	case opts.FoldOf != nil || opts.GroupOf != nil || opts.LeaveOneOut || opts.Holdout != 0 || opts.TimeOrdered || opts.Repeats > 1:
		return nil, badOption("Folds", "the data come in folds already; leave out the options that split rows")
	case opts.Rebuild != nil:
		return nil, badOption("Rebuild", "it needs the rows in memory; leave it out")
	case opts.KeepPredictions:
		return nil, badOption("KeepPredictions", "it needs the rows in memory; leave it out")
	}
	return newSearch(pen, opts)
}

type sourceSplitter struct{ src source }

func (s sourceSplitter) fitAll(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error) {
	return s.src.Fit(ctx, allRows, pen, opts)
}

func (s sourceSplitter) open(_ context.Context, split int) (fold, error) {
	return sourceFold{s.src, split}, nil
}

type sourceFold struct {
	src   source
	split int
}

func (f sourceFold) fit(ctx context.Context, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error) {
	return f.src.Fit(ctx, f.split, pen, opts)
}

func (f sourceFold) score(ctx context.Context, models []glmpath.Solution, _ [][]float64) ([]unit, error) {
	scores, weight, err := f.src.Score(ctx, f.split, models)
	return []unit{{weight, scores}}, err
}
