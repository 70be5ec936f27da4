package glmpath

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/gram"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// awaitPass suspends a fit until its source has seen every row, or reports false.
type awaitPass = func(*objective.Streamed) bool

// A runner is a fit as a coroutine, which stops each time that it needs a pass.
type runner struct {
	StreamFit
	resume func() (*objective.Streamed, bool)
	source *objective.Streamed // nil once the fit has ended
	err    error
}

// lockstep lets every fit run until it needs the rows, makes one pass for them
// all, and repeats.
func (s *stream) lockstep(ctx context.Context, prob Problem, fits []StreamFit) ([]*Path, error) {
	inner, cancel := context.WithCancel(ctx)
	paths, waiting, stops := make([]*Path, len(fits)), make([]*runner, len(fits)), make([]func(), len(fits))
	for i, spec := range fits {
		r := &runner{StreamFit: spec}
		r.resume, stops[i] = iter.Pull(func(await awaitPass) { paths[i], r.err = s.fit(inner, prob, spec, await) })
		waiting[i] = r
	}
	err := s.drive(ctx, waiting)
	cancel() // so that any fit still waiting gives up
	for _, stop := range stops {
		stop()
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	return paths, err
}

// drive alternates between running the fits and making a pass, until all have ended.
func (s *stream) drive(ctx context.Context, waiting []*runner) error {
	p := pass{workers: make([]passWorker, s.threads)}
	for {
		parallel.For(s.threads, len(waiting), func(i, _ int) { waiting[i].source, _ = waiting[i].resume() })
		if err := cmp.Or(ctx.Err(), firstError(waiting)); err != nil {
			return err
		}
		waiting = slices.DeleteFunc(waiting, func(r *runner) bool { return r.source == nil })
		if len(waiting) == 0 {
			return nil
		}
		if err := s.each(ctx, func(c Chunk) error { return p.serve(c, waiting) }); err != nil {
			return err
		}
	}
}

func firstError(runners []*runner) (err error) {
	for _, r := range runners {
		err = cmp.Or(err, r.err)
	}
	return err
}

// A pass hands chunks to the waiting fits.
type pass struct {
	block   objective.Block
	workers []passWorker
}

type passWorker struct {
	objective.Workspace
	weights []float64
}

// serve cuts a chunk into dense blocks that stay in cache while every fit reads them.
func (p *pass) serve(c Chunk, waiting []*runner) error {
	const blockValues = 1 << 16
	x, b := storage.Of(c.X), &p.block
	n, columns := x.Dims()
	step := gram.Tile * max(1, blockValues/gram.Tile/(1+columns))
	for lo := 0; lo < n; lo += step {
		length := min(step, n-lo)
		b.X, b.Y, b.Offset = objective.Resize(b.X, length*columns), c.Y.Slice(lo, lo+length), b.Offset[:0]
		for j := range columns {
			x.Load(b.X[j*length:][:length], j, 0, 1, nil, lo)
		}
		for output := range slices.Chunk(c.Offset, n) {
			b.Offset = append(b.Offset, output[lo:][:length]...)
		}
		parallel.For(len(p.workers), len(waiting), func(i, worker int) {
			r, w := waiting[i], &p.workers[worker]
			w.weights = c.appendWeights(w.weights[:0], lo, lo+length, r.Without)
			r.err = r.source.Add(*b, w.weights, &w.Workspace)
		})
		if err := firstError(waiting); err != nil {
			return err
		}
	}
	return nil
}

// appendWeights appends those of rows lo to hi, with zeros for the folds left out.
func (c Chunk) appendWeights(dst []float64, lo, hi int, without []int) []float64 {
	for i := lo; i < hi; i++ {
		switch {
		case slices.Contains(without, c.fold(i)):
			dst = append(dst, 0)
		case c.Weights == nil:
			dst = append(dst, 1)
		default:
			dst = append(dst, c.Weights[i])
		}
	}
	return dst
}
