package glmpath

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/penalty"
)

// A StreamFit is one of the paths that [FitStream] solves together.
type StreamFit struct {
	// Penalty, if not nil, replaces the problem's.
	Penalty penalty.Penalty
	// Without lists the folds to leave out.
	Without []int
	// Options.Progress may be called from any goroutine. The first fit's Threads
	// limit them all.
	Options Options
}

// FitStream is [Fit] for rows that come in chunks, in memory that does not grow
// with their number. It ignores the problem's X, Y, Weights and Offset, and
// returns a path for each of fits.
//
// Each range over chunks is a pass, and must give the same rows. A Gaussian model
// takes one. Others take one to three for each λ, but the fits share every pass,
// so many take no more than the slowest alone. The loss must be a sum over rows,
// which Cox's is not.
//
// An error from chunks is returned as it is. A row's index in any other is its
// index in the last chunk yielded. If the context ends, FitStream returns its
// error with the paths so far, which may be nil.
func FitStream(ctx context.Context, chunks iter.Seq2[Chunk, error], prob Problem, fits ...StreamFit) ([]*Path, error) {
	if len(fits) == 0 {
		return nil, nil
	}
	prob.X, prob.Y, prob.Weights, prob.Offset = nil, family.Response{}, nil, nil
	s := &stream{chunks: chunks, family: prob.Family, threads: parallel.Threads(fits[0].Options.Threads)}
	for _, f := range fits {
		if _, err := f.Options.withDefaults(); err != nil {
			return nil, err
		}
		if f.Options.BoundHessian {
			return nil, badField("BoundHessian", "it would multiply the passes over a stream; leave it unset")
		}
	}
	if err := s.survey(ctx, len(fits)); err != nil {
		return nil, err
	}
	prob.Family = s.family
	return s.lockstep(ctx, prob, fits)
}

// A stream is the data of several fits.
type stream struct {
	chunks           iter.Seq2[Chunk, error]
	family           family.Family
	threads          int
	columns, outputs int
	rows             int64
	folds            map[int]*Moments
}

// each makes a pass, giving do each chunk once it is checked.
func (s *stream) each(ctx context.Context, do func(Chunk) error) error {
	var index int
	var rows int64
	for c, err := range s.chunks {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		_, err := storage.Guard(c.X, func() (none struct{}, err error) {
			if err := s.admit(c); err != nil {
				return none, err
			}
			return none, do(c)
		})
		if err != nil {
			return cmp.Or(ctx.Err(), fmt.Errorf("%w (in chunk index %d)", err, index))
		}
		index, rows = index+1, rows+int64(c.Y.Len())
	}
	s.rows = cmp.Or(s.rows, rows)
	if rows != s.rows {
		return badField("X", "the stream had %d rows, and %d when read again; "+
			"give one that is the same each time", s.rows, rows)
	}
	return nil
}

// admit checks a chunk. The first settles the family and the shape.
func (s *stream) admit(c Chunk) error {
	if s.outputs == 0 {
		s.family = family.Resolve(s.family, c.Y)
	}
	if family.Describe(s.family).Response == family.EventTimes || c.Y.Events() != nil {
		return badField("Family", "a Cox model's risk sets span all the rows, so it cannot be streamed; "+
			"fit it in memory or from a mapped matrix file")
	}
	if family.Describe(s.family).Robust {
		return badField("Family", "a robust or quantile fit needs all the residuals at once, "+
			"so it cannot be streamed; fit it in memory or from a mapped matrix file")
	}
	if family.Describe(s.family).Parameters != nil {
		return badField("Family", "it estimates parameters of its own from all the rows at each λ, so it cannot be "+
			"streamed; fit it in memory or from a mapped matrix file, or give any θ or power")
	}
	outputs, err := c.check(s.family)
	if err != nil {
		return err
	}
	_, p := c.X.Dims()
	if s.outputs == 0 {
		s.columns, s.outputs = p, outputs
	}
	if p != s.columns || outputs != s.outputs {
		return badField("X", "it has %d columns and %d linear predictors, but the first chunk had %d and %d; "+
			"give chunks of one design", p, outputs, s.columns, s.outputs)
	}
	return nil
}

// survey is the first pass, which takes each fold's moments.
func (s *stream) survey(ctx context.Context, fits int) error {
	s.folds = map[int]*Moments{}
	return s.each(ctx, func(c Chunk) error {
		if err := s.checkMemory(c, fits); err != nil {
			return err
		}
		byFold, err := c.moments(ctx, s.family, s.threads)
		for fold, m := range byFold {
			if s.folds[fold] == nil {
				s.folds[fold] = m
			} else {
				(*moments.Moments)(s.folds[fold]).Add((*moments.Moments)(m))
			}
		}
		return err
	})
}

// fit solves one path. It calls await whenever its source needs a pass.
func (s *stream) fit(ctx context.Context, prob Problem, spec StreamFit, await awaitPass) (*Path, error) {
	var parts []*moments.Moments
	for _, fold := range slices.Sorted(maps.Keys(s.folds)) {
		if !slices.Contains(spec.Without, fold) {
			parts = append(parts, (*moments.Moments)(s.folds[fold]))
		}
	}
	if parts == nil {
		return nil, noWeight()
	}
	m, opts := moments.Merge(parts...), spec.Options
	opts.Threads = 1
	if spec.Penalty != nil {
		prob.Penalty = spec.Penalty
	}
	if (moments.Job{Quadratic: family.Describe(s.family).Quadratic}).Suits() {
		return FitMoments(ctx, (*Moments)(m), prob, opts)
	}
	if err := checkMoments(m); err != nil {
		return nil, err
	}
	f, err := newFit(ctx, prob, opts, s.columns)
	if err != nil {
		return nil, err
	}
	var source *objective.Streamed
	pass := func() bool { return await(source) }
	source = objective.NewStreamed(s.family, s.outputs, m, f.centred(), f.scaled(), pass)
	f.rows, f.source = int(min(m.Rows(), math.MaxInt32)), source
	if err := f.fitNull(source); err != nil {
		return f.abandon(err)
	}
	f.design = source.Design()
	return f.run()
}

// checkMoments finds the faults that show only once the chunks are added up.
func checkMoments(m *moments.Moments) error {
	if m.Weight() < lightestTotal {
		return badField("Weights", "they sum to %g, and a stream's must reach %g; "+
			"rescale them", m.Weight(), lightestTotal)
	}
	p, outputs := m.Dims()
	for j := range p + outputs {
		switch {
		case numeric.Finite(m.Covariance(j, j)):
		case j < p:
			return badColumn("X", j, "its values are too large to square; rescale the column")
		default:
			return badField("Y", "%v", moments.ErrResponse)
		}
	}
	return nil
}
