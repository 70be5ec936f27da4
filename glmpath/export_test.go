package glmpath

import (
	"context"

	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/simplex"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// Work is what a fit took.
type Work struct {
	newton.Work
	Simplex simplex.Work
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
	work := Work{Work: f.solver.Work, FromRows: f.held != nil}
	if f.pinball != nil {
		work.Simplex = f.pinball.Work()
	}
	return path, work, nil
}
