package glmpath

import (
	"iter"
	"math"

	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// workingSet is a fit as the KKT loop sees it.
type workingSet fit

func (w *workingSet) Admit(list []int32) { w.solver.Admit(list) }

func (w *workingSet) Dismiss(drop func(block int32) bool) {
	w.solver.Dismiss(func(t *blocks.Term) bool { return t.Selective && drop(t.Block) })
}

func (w *workingSet) Working() iter.Seq[sieve.Member] {
	return func(yield func(sieve.Member) bool) {
		s, scratch, plain := w.solver, &w.scorer.workers[0].block, w.layout.Plain()
		for i := range s.Set.Terms {
			t := &s.Set.Terms[i]
			if !t.Selective {
				continue
			}
			m := sieve.Member{Block: t.Block, Active: !blocks.IsZero(s.X[t.Lo:t.Hi])}
			if plain {
				m.Score = math.Abs(s.Gradient[t.Lo])
			} else {
				group, _ := w.layout.Split(t.Block)
				*scratch = append((*scratch)[:0], s.Gradient[t.Lo:t.Hi]...)
				m.Score = w.layout.Score(group, *scratch)
			}
			if !yield(m) {
				return
			}
		}
	}
}

func (w *workingSet) Solve(lambda float64) sieve.Outcome {
	moved := (*fit)(w).minimise(lambda)
	switch {
	case w.solver.Budget <= 0 || w.ctx.Err() != nil:
		return sieve.Halted
	case moved:
		return sieve.Moved
	}
	return sieve.Still
}

func (w *workingSet) Scores(dst []float64, list []int32) { w.scorer.scores(dst, list) }

// Advance lengthens its stretches as a solve drags on, since each pause makes
// conjugate gradients start again.
func (w *workingSet) Advance(lambda float64) sieve.Outcome {
	s := w.solver
	spare := s.Budget - max(10, (w.opts.MaxIter-s.Budget)/2)
	if spare <= 0 {
		return w.Solve(lambda)
	}
	s.Budget -= spare
	outcome := w.Solve(lambda)
	s.Budget += spare
	if outcome == sieve.Halted && w.ctx.Err() == nil {
		return sieve.Paused
	}
	return outcome
}
