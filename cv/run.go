package cv

import (
	"context"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// Run cross-validates prob. A fault in prob or opts.Path gets the error that
// [glmpath.Fit] gives, and others an [*InputError] or a [*FoldError].
//
// If ctx ends first, Run returns the context's error and a result that has only
// the first α's Penalty and as much of its Path as was fitted, which may be nil.
func Run(ctx context.Context, prob glmpath.Problem, opts Options) (*Result, error) {
	return storage.Guard(prob.X, func() (*Result, error) { return crossValidate(ctx, prob, opts) })
}

// crossValidate is Run, once any file behind X is guarded against faults.
func crossValidate(ctx context.Context, prob glmpath.Problem, opts Options) (*Result, error) {
	s, err := newSearch(prob, opts)
	if err != nil {
		return nil, err
	}
	d, err := newDataset(ctx, prob, opts)
	if err != nil {
		return nil, err
	}
	d.moments = d.momentFolds(ctx)
	s.path.Threads, s.keepBytes = d.threads(), d.keptBytes()
	if opts.KeepPredictions {
		s.keepRows = len(d.weight)
	}
	res, err := s.run(ctx, d, d.Folds, len(d.FoldOf))
	if err == nil {
		res.FoldOf = d.FoldOf
	}
	return res, err
}
