package lariat

import (
	"cmp"
	"context"
	"maps"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// FitStream is [Model.Fit] for data too long to hold, in memory that does not
// grow with the rows. The shards are read in order, as one table.
//
// A Gaussian model takes one pass, after any that the formula needs to learn its
// levels, knots or imputed values. Other families take one to three for each λ;
// see [Result.Passes]. A Cox model cannot be streamed.
//
// An error in the data names the shard and the row in it.
func (m Model) FitStream(ctx context.Context, data []Shard) (*Result, error) {
	s, err := m.openStream(ctx, data, dealer{Folds: 1})
	if err != nil {
		return nil, err
	}
	defer s.close()
	if s.family == (family.Gaussian{}) {
		sums, err := s.moments()
		if err != nil {
			return nil, err
		}
		return s.counted(m.FitMoments(ctx, sums))
	}
	if _, err := s.census(); err != nil {
		return nil, err
	}
	paths, err := glmpath.FitStream(ctx, s.chunks, s.problem, glmpath.StreamFit{Options: m.Path})
	if paths == nil {
		return nil, s.explain(err)
	}
	return s.counted(s.streamedResult(ctx, paths[0], s.problem, err))
}

// CVStream is [Model.CV] for the data of [Model.FitStream]. For a Gaussian model
// the same one pass serves every fold and α. For others, the folds and α values
// share each pass, and take about twice the passes of a single fit.
//
// Folds come from m.FoldColumn, or else from a hash of opts.Seed with each row's
// m.GroupColumn or its position among all the rows. They do not depend on where
// the data are cut into shards or chunks, and are not stratified. The other ways
// to split rows, and the measures AUC and concordance, need the rows in memory.
func (m Model) CVStream(ctx context.Context, data []Shard, opts cv.Options) (*Result, error) {
	m.Path = overlay(m.Path, opts.Path)
	deal, err := m.dealer(opts)
	if err != nil {
		return nil, err
	}
	s, err := m.openStream(ctx, data, deal)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if s.family == (family.Gaussian{}) && (opts.Measure == nil || opts.Measure == cv.Deviance || opts.Measure == cv.MSE) {
		sums, err := s.moments()
		if err != nil {
			return nil, err
		}
		return s.counted(m.CVMoments(ctx, sums, opts))
	}
	labels, err := s.census()
	if err != nil {
		return nil, err
	}
	if err := deal.checkFolds(len(labels), opts); err != nil {
		return nil, err
	}
	s.foldOf, opts.Folds, opts.Path = indexOf(labels), len(labels), m.Path
	validated, err := cv.RunStream(ctx, s.chunks, s.problem, opts)
	if err != nil {
		return nil, s.explain(err)
	}
	return s.counted(s.streamedCV(validated, deal))
}

// Passes returns how many times [Model.FitStream] or [Model.CVStream] read all
// the data. For any other result, or one that was loaded, it returns 0.
func (r *Result) Passes() int { return r.passes }

// A streaming is a model bound to a stream, as a training is to a frame.
type streaming struct {
	*spec
	*reader
	dealer  dealer
	problem glmpath.Problem
	threads int
	foldOf  map[string]int // by label; nil if the rows are not to be split
	rows    []int          // the index in its frame of each row of the last chunk
}

func (s *streaming) counted(r *Result, err error) (*Result, error) {
	if r != nil {
		r.passes = s.reader.passes
	}
	return r, err
}

// streamedResult is the step from a path, and any error in fitting it, to a result.
func (s *spec) streamedResult(ctx context.Context, path *glmpath.Path, prob glmpath.Problem, err error) (*Result, error) {
	if err != nil && (ctx.Err() == nil || path == nil || len(path.Solutions) == 0) {
		return nil, s.explainRows(err, nil)
	}
	res, unusable := s.pathResult(path, prob.Penalty, nil)
	return res, cmp.Or(err, unusable)
}

func (s *spec) streamedCV(validated *cv.Result, deal dealer) (*Result, error) {
	if s.counts.imputed > 0 {
		s.warnOnce("imputed values were learned from all the rows, not within each training fold, so the scores may be slightly optimistic")
	}
	return s.cvResult(validated, deal.describe(validated.Folds), nil)
}

// census counts the rows, and returns the labels of the folds that have any weight.
func (s *streaming) census() ([]string, error) {
	if err := s.checkRepeatable(); err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for b, err := range s.batches {
		if err != nil {
			return nil, err
		}
		s.count(b)
		for i, fold := range b.FoldOf {
			if fold >= 0 && (b.Weights == nil || b.Weights[i] > 0) {
				seen[b.labels[fold]] = true
			}
		}
		if err := checkFoldCount(len(seen), len(s.names)); err != nil {
			return nil, err
		}
	}
	return sortedLabels(maps.Keys(seen)), s.counts.checkAny()
}

// chunks is one pass, in the solver's terms.
func (s *streaming) chunks(yield func(glmpath.Chunk, error) bool) {
	for b, err := range s.batches {
		if err != nil {
			yield(glmpath.Chunk{}, err)
			return
		}
		if b.X == nil {
			continue
		}
		if s.foldOf == nil {
			b.FoldOf = nil
		}
		for i, local := range b.FoldOf {
			b.FoldOf[i] = -1 // unless its fold has any weight
			if local >= 0 {
				if fold, ok := s.foldOf[b.labels[local]]; ok {
					b.FoldOf[i] = fold
				}
			}
		}
		if !yield(b.Chunk, nil) {
			return
		}
	}
}
