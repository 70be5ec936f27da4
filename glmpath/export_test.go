package glmpath

import (
	"context"

	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// Work is what a fit took.
type Work struct {
	newton.Work
	// FromRows says that the solver read the rows, and not just their moments.
	FromRows bool
}

// FitCounting is Fit for a valid problem, which also reports the work.
func FitCounting(ctx context.Context, prob Problem, opts Options) (*Path, Work, error) {
	_, p := prob.X.Dims()
	f, err := newFit(ctx, prob, opts, p)
	if err != nil {
		return nil, Work{}, err
	}
	if err := f.open(storage.Of(prob.X)); err != nil {
		return nil, Work{}, err
	}
	path, err := f.run()
	if err != nil {
		return nil, Work{}, err
	}
	return path, Work{f.solver.Work, f.held != nil}, nil
}
