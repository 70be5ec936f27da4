package stream

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/moments"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/leak"
)

// FitMoments solves the path of m from moments, which it does not modify.
func FitMoments(ctx context.Context, m model.Definition, sums *Moments) (*fitted.Result, error) {
	bound, prob, err := sums.bind(m)
	if err != nil {
		return nil, err
	}
	return bound.fit(ctx, prob, m.Path)
}

// CVMoments is [FitMoments] with cross-validation over the folds that the moments have.
func CVMoments(ctx context.Context, m model.Definition, sums *Moments, opts cv.Options) (*fitted.Result, error) {
	bound, prob, err := sums.bind(m)
	if err != nil {
		return nil, err
	}
	opts.Path = model.Overlay(m.Path, opts.Path)
	return bound.validate(ctx, prob, opts)
}

// bind checks that m would have made these moments. It returns them under m's own
// spec, with its problem.
func (s *Moments) bind(m model.Definition) (_ *Moments, prob glmpath.Problem, _ error) {
	if s == nil || s.spec == nil {
		return nil, prob, errBlankMoments
	}
	from, out := s.spec, s.spec.Outcome
	if !identity.IsNil(m.Family) {
		// The rows are gone, so a family that forwards is resolved on two of the same width.
		standIn := family.Columns(slices.Repeat([][]float64{{0, 1}}, len(out.Responses))...)
		out.Given, out.Family = m.Family, family.Resolve(m.Family, standIn)
	}
	f, err := formula.Parse(m.Formula)
	switch learned := from.Schema.Options(); {
	case err != nil:
		return nil, prob, err
	case f.String() != from.Schema.Formula().String():
		return nil, prob, model.BadOption("Formula",
			"the moments are of %s; fit that, or read the data again", from.Schema.Formula())
	case m.Weights != from.Weights, m.Missing != learned.Missing, m.Matrix != nil,
		m.MergeLevels != from.MergesLevels(), m.Pool != learned.Pool,
		!slices.Equal(m.FormulaOptions().Reserved, learned.Reserved):
		return nil, prob, model.Errorf("the moments were made with other weights, folds or treatment of " +
			"missing values or levels; give the same, or read the data again")
	case !useMoments(out.Family, nil):
		return nil, prob, model.BadOption("Family", "moments determine only a Gaussian model; fit the rows themselves")
	}
	spec, prob, err := m.Specify(from.Schema, out)
	if err != nil {
		return nil, prob, err
	}
	spec.Counts, spec.Range, spec.Warnings = from.Counts, from.Range, slices.Clone(from.Warnings)
	spec.Lacking, spec.Notes = from.Lacking, m.PenaltyNotes(from.Notes)
	return &Moments{spec, s.split, s.folds}, prob, nil
}

// fit solves the path of all the rows. The folds are added in the order of their
// labels, so that the rounding is the same each time.
func (s *Moments) fit(ctx context.Context, prob glmpath.Problem, opts glmpath.Options) (*fitted.Result, error) {
	if err := checkAnyRows(s.spec.Counts); err != nil {
		return nil, err
	}
	var all glmpath.Moments
	for _, label := range slices.Sorted(maps.Keys(s.folds)) {
		if err := all.Add(s.folds[label]); err != nil {
			return nil, err
		}
	}
	s.review(prob)
	path, err := glmpath.FitMoments(ctx, &all, prob, opts)
	return pathResult(ctx, s.spec, prob, path, err)
}

// validate cross-validates over the folds. The rows that are never held out join every training set.
func (s *Moments) validate(ctx context.Context, prob glmpath.Problem, opts cv.Options) (*fitted.Result, error) {
	held := model.Map(sortedLabels(maps.Keys(s.folds)), func(label string) *glmpath.Moments { return s.folds[label] })
	if err := cmp.Or(checkAnyRows(s.spec.Counts), s.split.checkFolds(len(held), opts)); err != nil {
		return nil, err
	}
	validated, err := cv.RunMoments(ctx, held, s.folds[neverHeld], prob, opts)
	if err != nil {
		return nil, s.spec.ExplainRows(err, nil)
	}
	s.review(prob)
	return cvResult(s.spec, validated, s.split)
}

// review gives the spec what the moments of all the rows show: the columns' means, and any leaks.
func (s *Moments) review(prob glmpath.Problem) {
	var parts []*moments.Moments
	for _, label := range slices.Sorted(maps.Keys(s.folds)) {
		parts = append(parts, (*moments.Moments)(s.folds[label]))
	}
	all := parts[0]
	if len(parts) > 1 {
		all = moments.Merge(parts...)
	}
	s.spec.Means = model.Map(numeric.Sequence(len(s.spec.Names)), all.Mean)
	s.spec.WarnOfLeaks(leaks(all, s.spec.Counts.Used), prob.PenaltyFactor)
}

// leaks returns the columns that are a response, less any offset, or all but.
func leaks(all *moments.Moments, rows int) (columns []int) {
	p, outputs := all.Dims()
	for j := range p {
		for y := p; y < p+outputs; y++ {
			xx, xy, yy := all.Covariance(j, j), all.Covariance(j, y), all.Covariance(y, y)
			m := leak.Match{
				Rows: rows, Columns: p, Groups: 2, Unexplained: 1 - xy/xx*xy/yy, Scale: xx / yy, Unusual: rows,
			}
			if xx > 0 && yy > 0 && m.IsLeak(leak.Rounded) {
				columns = append(columns, j)
				break
			}
		}
	}
	return columns
}
