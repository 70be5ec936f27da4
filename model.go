package lariat

import (
	"context"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// A Model says what to fit. Only Formula is required. Fitting modifies neither
// the model nor the data.
type Model struct {
	// Formula is in R's notation, such as "y ~ x * g + offset(log(t))".
	Formula string
	// Family is by default Cox for Surv(), binomial for a response that is
	// logical, holds 0 and 1, or is text with two levels, multinomial for text
	// with more, and otherwise Gaussian.
	Family family.Family
	// Penalty is by default the lasso. A group penalty whose Of is nil takes each
	// term of the formula as a group.
	Penalty penalty.Penalty
	// Event names the class whose probability a binomial model gives, or the
	// status that marks a Cox model's event. By default it is the later of the
	// two in sort order, such as "yes", "true" or "1".
	Event string

	// Weights names a column of row weights, each 0 or more. Like FoldColumn and
	// GroupColumn, it is left out of the formula's dot.
	Weights string
	// FoldColumn names a column whose distinct values are the folds of
	// [Model.CV]. Rows that hold the number −1 are never held out.
	FoldColumn string
	// GroupColumn names a column, such as the patient or the site, whose rows of
	// one value stay in one fold.
	GroupColumn string
	// Missing says what becomes of rows with a missing value. Under
	// cross-validation, imputed values are learned within each training fold.
	Missing formula.Missing

	// Matrix, if set, is what the formula's dot stands for. It has a row for each
	// row of the frame, which holds the response, and it is not copied.
	Matrix mat.Matrix
	// MatrixNames names the columns of Matrix: by default as its Names method
	// does, if it has one, and otherwise V1, V2 and so on.
	MatrixNames []string

	// PenaltyFactor multiplies the penalty of the terms or columns that it names:
	// 0 leaves one unpenalised and +Inf excludes it. A column's entry overrides
	// its term's, and the key "." stands for all those not named.
	PenaltyFactor map[string]float64
	// Lower and Upper bound the coefficients on the original scale. They have the
	// same keys as PenaltyFactor, and must allow 0.
	Lower, Upper map[string]float64

	// Adaptive weights each column's penalty by a first-stage fit, as in
	// [glmpath.AdaptiveFactors]. Each training fold has a first stage of its own.
	Adaptive bool
	// NoStandardize, NoScaleResponse and GroupResponses are as in [glmpath.Problem].
	NoStandardize, NoScaleResponse, GroupResponses bool

	// Path says which values of λ to solve and how, and whether to relax the fits.
	Path glmpath.Options
}

// Fit solves the model along a path of λ values. The result stands at the
// smallest of them; see [Result.At] and [Result.Select] for others.
//
// If ctx ends first, Fit returns the context's error, with a result that holds
// the solutions so far if there are any.
func (m Model) Fit(ctx context.Context, df *dataframe.Frame) (*Result, error) {
	t, err := m.bind(df)
	if err != nil {
		return nil, err
	}
	path, err := glmpath.Fit(ctx, t.problem, t.options.Path)
	if err != nil && (ctx.Err() == nil || path == nil || len(path.Solutions) == 0) {
		return nil, t.explain(err)
	}
	table := t.unpenalisedTable(ctx, path)
	res, unusable := t.pathResult(path, t.problem.Penalty, t)
	if res != nil {
		res.table = table
	}
	if err == nil && table == nil && m.isUnpenalised() {
		err = ctx.Err()
	}
	if err == nil {
		err = unusable
	}
	return res, err
}

// CV solves the path and cross-validates it. The result stands at the λ of the
// one-standard-error rule.
//
// FoldOf and GroupOf in opts have an entry for each row of df, dropped or not.
// Any field that opts.Path sets overrides the same field of m.Path.
func (m Model) CV(ctx context.Context, df *dataframe.Frame, opts cv.Options) (*Result, error) {
	t, err := m.bindFolds(df, opts)
	if err != nil {
		return nil, err
	}
	validated, err := cv.Run(ctx, t.problem, t.options)
	if err != nil {
		return nil, t.explain(err)
	}
	return t.cvResult(validated, describeFolds(t.options, validated.Folds), t)
}

// overlay returns base with every field that over sets.
func overlay(base, over glmpath.Options) glmpath.Options {
	dst, src := reflect.ValueOf(&base).Elem(), reflect.ValueOf(over)
	for i := range src.NumField() {
		if !src.Field(i).IsZero() {
			dst.Field(i).Set(src.Field(i))
		}
	}
	return base
}
