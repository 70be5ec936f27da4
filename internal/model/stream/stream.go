// Package stream fits a model to rows that are read in passes, and never all held.
//
// It learns the formula from the shards, and then takes one of two routes. If the
// [Moments] of the rows determine the fit, one pass adds them up. Otherwise the
// solver asks for as many passes as it needs.
package stream

import (
	"cmp"
	"context"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

// Fit solves the path of m over the shards.
func Fit(ctx context.Context, m model.Definition, data []Shard) (*fitted.Result, error) {
	s, err := open(ctx, m, data, split{Folds: 1})
	if err != nil {
		return nil, err
	}
	defer s.close()
	if useMoments(s.Family, nil) {
		sums, err := s.moments()
		if err != nil {
			return nil, err
		}
		return s.counted(sums.fit(ctx, s.problem, m.Path))
	}
	if _, err := s.census(); err != nil {
		return nil, err
	}
	paths, err := glmpath.FitStream(ctx, s.chunks, s.problem, glmpath.StreamFit{Options: m.Path})
	// A cancelled fit returns the paths so far, beside its error.
	if paths == nil {
		return nil, s.explain(err)
	}
	return s.counted(pathResult(ctx, s.Spec, s.problem, paths[0], err))
}

// CV solves the path of m over the shards, and cross-validates it.
func CV(ctx context.Context, m model.Definition, data []Shard, opts cv.Options) (*fitted.Result, error) {
	opts.Path = model.Overlay(m.Path, opts.Path)
	m.Path = opts.Path
	s, err := openFolds(ctx, m, data, opts)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if useMoments(s.Family, opts.Measure) {
		sums, err := s.moments()
		if err != nil {
			return nil, err
		}
		res, err := sums.validate(ctx, s.problem, opts)
		// Scores that lost their digits are taken from the rows, if those can be read again.
		if err != nil || !res.Validated.Imprecise || s.checkRepeatable() != nil {
			return s.counted(res, err)
		}
	}
	labels, err := s.census()
	err = cmp.Or(err, s.split.checkFolds(len(labels), opts))
	if err != nil {
		return nil, err
	}
	// A column of folds decides their number, and a random fold may have drawn no rows.
	s.foldOf, opts.Folds = model.IndexOf(labels), len(labels)
	validated, err := cv.RunStream(ctx, s.chunks, s.problem, opts)
	if err != nil {
		return nil, s.explain(err)
	}
	return s.counted(cvResult(s.Spec, validated, s.split))
}

// useMoments reports whether moments determine the fit and any measure of it.
func useMoments(f family.Family, measure cv.Measure) bool {
	squared := measure == nil || measure == cv.Deviance || measure == cv.MSE
	return moments.Job{Quadratic: family.Describe(f).Quadratic, NeedsRows: !squared}.Suits()
}

// counted notes in any result how many passes it took, and the profile of its rows.
func (s *binding) counted(r *fitted.Result, err error) (*fitted.Result, error) {
	if r != nil {
		r.Passes, r.Profile = s.passes, s.gatherer.Profile()
	}
	return r, err
}

// pathResult is the step from a path, and any error in fitting it, to a result.
func pathResult(
	ctx context.Context, s *model.Spec, prob glmpath.Problem, path *glmpath.Path, err error,
) (*fitted.Result, error) {
	if fitted.Failed(ctx, path, err) {
		return nil, s.ExplainRows(err, nil)
	}
	s.WarnOfDropped()
	s.AdviseOnFamily()
	res, unusable := fitted.Result{Spec: s}.WithPath(path, prob.Penalty)
	return res, cmp.Or(err, unusable)
}

// cvResult is the step from a cross-validation to a result.
func cvResult(s *model.Spec, validated *cv.Result, by split) (*fitted.Result, error) {
	if s.Counts.Imputed > 0 {
		warnOnce(s, "imputed values were learned from all the rows, "+
			"not within each training fold, so the scores may be slightly optimistic")
	}
	s.WarnOfDropped()
	s.AdviseOnFamily()
	return fitted.Result{Spec: s}.WithCV(validated, by.describe(validated.Folds))
}
