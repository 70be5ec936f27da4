package cv

import (
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/solver/footprint"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// fitBytes is the least memory that one fit of the rows of prob takes.
func fitBytes(prob glmpath.Problem) float64 {
	n, p := prob.X.Dims()
	d := family.Describe(prob.Family)
	return footprint.Rows(d, n, p, footprint.Outputs(d, prob.Y))
}

// tooLarge reports whether even one fit of prob would be refused for its memory, as
// can be known before the loss is bound. A quadratic one may do without the rows.
func tooLarge(prob glmpath.Problem) bool {
	return !family.Describe(prob.Family).Quadratic && memory.Check(fitBytes(prob)) != nil
}

// threads returns those asked for, or fewer if a fit on each would not fit in memory.
// That costs only time, since results do not depend on the threads.
func (d *dataset) threads() int {
	if d.moments != nil {
		return d.opts.Path.Threads
	}
	threads := parallel.Threads(d.opts.Path.Threads)
	// Each search for pairs holds about ten times the main columns, so only a few large ones run at once.
	const largeSearch, mostSearches = 1 << 19, 4
	if x := storage.Paired(d.prob.X); x != nil && len(d.weight)*x.Start(0) > largeSearch {
		threads = min(threads, mostSearches)
	}
	return memory.Concurrent(threads, fitBytes(d.prob))
}

// checkKept refuses to keep the predictions of every model if they cannot be held. An
// automatic grid may stop early, so it is judged only once it has been solved.
func (s *search) checkKept(t *trial) error {
	models := len(s.trials) * len(s.gammas) * len(t.path.Solutions)
	outputs := len(t.path.Solutions[0].Intercept)
	if err := memory.Check(8 * float64(models) * float64(s.keepRows) * float64(outputs)); err != nil {
		return badOption("KeepPredictions", "those of %d models %v; leave it out, and predict out of fold at one λ",
			models, err)
	}
	return nil
}
