package glmpath

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// lookAhead has the loop prepare its checks for the rest of the grid, if X is so large, and the
// model so small, that reading X is nearly all of the work. It does so once at most, and
// returns the passes that it made.
func (f *fit) lookAhead(loop *sieve.Loop, rest []float64) float64 {
	const leastRows, leastValues = 400, 1 << 23 // with fewer rows, idle columns score too near the level
	l := f.layout
	if f.own != nil {
		return 0 // The loss changes on the way.
	}
	if f.null.final || f.scouted || len(rest) < 10 || !loop.Worn() || loop.Lambda < 2*rest[len(rest)-1] {
		return 0
	}
	if !f.automatic() || !l.Scalar() || l.Outputs > 1 || l.HasProximal || l.Concave || f.held.View().Sparse() {
		return 0
	}
	if f.rows < leastRows || f.rows*f.columns < leastValues || 10*f.solver.Set.Len() > f.rows {
		return 0
	}
	f.solver.Budget = f.opts.MaxIter
	f.scouted = true
	return loop.LookAhead(&scout{fit: f, origin: slices.Clone(f.solver.X)}, rest[len(rest)-1])
}

// A scout is a fit as [sieve.Loop.LookAhead] sees it.
type scout struct {
	*fit
	origin    []float64
	residuals []float64 // end to end
}

func (s *scout) Return() {
	s.solver.Move(append(s.origin, make([]float64, len(s.solver.X)-len(s.origin))...))
}

func (s *scout) Note() { s.residuals = append(s.residuals, s.held.Residual()...) }

func (s *scout) Scores() [][]float64 {
	view, all := s.held.View(), columns.Sequence(0, s.columns)
	products := make([]float64, len(s.residuals)/s.rows*s.columns)
	scores := slices.Collect(slices.Chunk(products, s.columns))
	parallel.Ranges(s.opts.Threads, s.columns, max(4, view.Grain()&^3), func(lo, hi, _ int) {
		if s.ctx.Err() != nil {
			return
		}
		view.DotsSeveral(products, lo, hi, s.residuals)
		for _, line := range scores {
			s.layout.ScalarScores(line[lo:], all[lo:hi])
		}
	})
	return scores
}
