package glmpath

import (
	"context"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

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

func (f *fit) newScorer() *scorer {
	l := f.layout
	s := &scorer{ctx: f.ctx, layout: l, source: f.source, grain: max(1, l.Len())}
	s.workers = make([]scratch, f.opts.Threads)
	if f.held != nil && l.Groups > 0 {
		// Several columns at once share each load of the residual.
		s.grain = max(1, max(8, 2*f.held.View().Grain())/(l.Span*(f.columns/l.Groups)))
	}
	return s
}

func (s *scorer) all(dst []float64) { s.scores(dst, columns.Sequence(0, len(dst))) }

// scores sets those of an ascending list of blocks, which it cuts where the output changes.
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
