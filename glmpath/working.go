package glmpath

import (
	"context"
	"iter"
	"math"

	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/objective"
	"github.com/lariat-stats/lariat/internal/parallel"
	"github.com/lariat-stats/lariat/internal/sieve"
)

// workingSet is a fit as the KKT loop sees it.
type workingSet fit

func (w *workingSet) Admit(list []int32) { w.solver.Admit(list) }

func (w *workingSet) Dismiss(drop func(block int32) bool) {
	w.solver.Dismiss(func(t *blocks.Term) bool { return t.Factor != 0 && drop(t.Block) })
}

func (w *workingSet) Working() iter.Seq[sieve.Member] {
	return func(yield func(sieve.Member) bool) {
		s, scratch, plain := w.solver, &w.scorer.workers[0].block, w.layout.Plain()
		for i := range s.Set.Terms {
			t := &s.Set.Terms[i]
			if t.Factor == 0 {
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

// A scorer reads columns to score their blocks, on all threads.
type scorer struct {
	ctx     context.Context
	layout  *blocks.Layout
	source  objective.Source
	grain   int // blocks in a task
	workers []scratch
}

type scratch struct {
	cols            []int32
	gradient, block []float64
	_               [64]byte // keeps the threads off each other's cache lines
}

func newScorer(ctx context.Context, l *blocks.Layout, source objective.Source, threads int) *scorer {
	s := &scorer{ctx: ctx, layout: l, source: source, grain: max(1, l.Len()), workers: make([]scratch, threads)}
	if rows, ok := source.(*objective.Rows); ok && l.Groups > 0 {
		// Several columns at once share each load of the residual.
		s.grain = max(1, max(8, 2*rows.View().Grain())/(l.Span*(len(l.Scaling.Inverse)/l.Groups)))
	}
	return s
}

func (s *scorer) all(dst []float64) { s.scores(dst, columns.Sequence(0, len(dst))) }

func (s *scorer) scores(dst []float64, list []int32) {
	parallel.Ranges(len(s.workers), len(list), s.grain, func(lo, hi, worker int) {
		if s.ctx.Err() != nil {
			clear(dst[lo:hi]) // the fit is being abandoned
			return
		}
		for lo < hi {
			_, output := s.layout.Split(list[lo])
			end, next := hi, int32((output/s.layout.Span+1)*s.layout.Groups)
			if list[hi-1] >= next {
				for end = lo; list[end] < next; {
					end++
				}
			}
			s.scoreSpan(&s.workers[worker], dst[lo:end], list[lo:end], output)
			lo = end
		}
	})
}

// scoreSpan scores blocks that all start at the same output.
func (s *scorer) scoreSpan(w *scratch, dst []float64, list []int32, output int) {
	l := s.layout
	first := int32(output / l.Span * l.Groups)
	w.cols = w.cols[:0]
	for _, block := range list {
		w.cols = l.AppendMembers(w.cols, block-first)
	}
	if l.Scalar() {
		s.source.Gradient(dst, w.cols, output)
		l.ScalarScores(dst, w.cols)
		return
	}
	count := len(w.cols)
	w.gradient = objective.Resize(w.gradient, count*l.Span)
	for k := range l.Span {
		s.source.Gradient(w.gradient[k*count:], w.cols, output+k)
	}
	at := 0
	for i, block := range list {
		group := block - first
		width := 1
		if groups := l.Grouped(); groups != nil {
			width = len(groups[group].Members)
		}
		w.block = w.block[:0]
		for k := range l.Span {
			w.block = append(w.block, w.gradient[k*count+at:][:width]...)
		}
		if basis := l.Basis(group); basis != nil {
			basis.Pull(w.block)
		}
		dst[i] = l.Score(group, w.block)
		at += width
	}
}
