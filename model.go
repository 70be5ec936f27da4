package lariat

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/inference"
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
	// two in their declared order, or else in sort order, such as "yes", "true" or "1".
	Event string

	// Weights names a column of row weights, each 0 or more. Like FoldColumn and
	// GroupColumn, it is left out of the formula's dot.
	Weights string
	// ClassWeights multiplies the weight of each training row by that of its class, which is 1
	// unless named. BalanceClasses instead gives every class the same total. The fit and its
	// cross-validation use them. They multiply the predicted odds by about their ratio, so the
	// probabilities are no longer those of the data; a [Threshold] leaves them true.
	ClassWeights   map[string]float64
	BalanceClasses bool
	// FoldColumn names a column whose distinct values are the folds of
	// [Model.CV]. Rows that hold the number −1 are never held out.
	FoldColumn string
	// GroupColumn names a column, such as the patient or the site, whose rows of
	// one value stay in one fold.
	GroupColumn string
	// Missing says what becomes of rows with a missing value. Under
	// cross-validation, imputed values are learned within each training fold.
	Missing formula.Missing
	// MergeLevels makes one level of those that differ only in case or blanks, in training
	// and in new rows. It has the spelling that Formula or Event gives it, or else the
	// commonest: on a stream, in the first chunk that has the level.
	MergeLevels bool
	// Pool gathers a predictor's levels that have fewer than so many training rows into the
	// level "(other)", which also receives new ones. In a factor with none to pool, a new
	// level is treated as by [UnseenAsAverage].
	Pool int

	// Matrix, if set, is what the formula's dot stands for. It has a row for each
	// row of the frame, which holds the response, and it is not copied.
	Matrix mat.Matrix
	// MatrixNames names the columns of Matrix: by default as its Names method
	// does, if it has one, and otherwise V1, V2 and so on.
	MatrixNames []string

	// PenaltyFactor multiplies the penalty of the terms or columns that it names:
	// 0 leaves one unpenalised and +Inf excludes it. A column's entry overrides
	// its term's, and the key "." stands for all those not named. A variable that
	// is no term stands for those made from it alone, as age does for ns(age, 3).
	PenaltyFactor map[string]float64
	// Lower and Upper bound the coefficients on the original scale. They have the
	// same keys as PenaltyFactor, and must allow 0.
	Lower, Upper map[string]float64
	// Increasing and Decreasing hold terms monotone, at every value and in every solution. Each
	// names a number, a call of s or steps, or such a call's argument, which no other term may read.
	Increasing, Decreasing []string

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
	t, err := model.Definition(m).Bind(df)
	if err != nil {
		return nil, public(err)
	}
	path, err := glmpath.Fit(ctx, t.Posed(), m.Path)
	if fitted.Failed(ctx, path, err) {
		return nil, public(t.Explain(err))
	}
	table := inference.UnpenalisedTable(ctx, t, path)
	if err == nil && table == nil && t.Definition.IsUnpenalised() {
		err = ctx.Err() // which may be why there is no table
	}
	res, unusable := fitted.Result{Spec: t.Spec, Data: t, Table: table}.WithPath(path, t.Problem.Penalty)
	return newResult(res, cmp.Or(err, unusable))
}

// CV solves the path and cross-validates it. The result stands at the λ of the
// one-standard-error rule.
//
// FoldOf and GroupOf in opts have an entry for each row of df, dropped or not, as
// [Result.FoldOf] does. FoldOf may instead have one for each row that is kept. With
// TimeOrdered, a fold or group column of text is refused unless its order is certain.
// Any field that opts.Path sets overrides the same field of m.Path.
func (m Model) CV(ctx context.Context, df *dataframe.Frame, opts cv.Options) (*Result, error) {
	t, err := model.Definition(m).BindFolds(df, opts)
	if err != nil {
		return nil, public(err)
	}
	validated, err := cv.Run(ctx, t.Posed(), t.Options)
	return cvResult(t, validated, err)
}

// cvResult is the step from a cross-validation of t, or its error, to a result.
func cvResult(t *model.Training, validated *cv.Result, err error) (*Result, error) {
	if err != nil {
		return nil, public(t.Explain(err))
	}
	folds := model.DescribeFolds(t.Options, validated.Folds)
	return newResult(fitted.Result{Spec: t.Spec, Data: t}.WithCV(validated, folds))
}

// A Job is [Model.CV] cut into fits that may be made on different machines. It is
// [cv.Job] for a formula and a frame, and is safe for concurrent use.
type Job struct {
	job  *cv.Job
	data *model.Training
}

// NewJob takes the arguments of [Model.CV]. Every machine calls it with the same.
func (m Model) NewJob(ctx context.Context, df *dataframe.Frame, opts cv.Options) (*Job, error) {
	t, err := model.Definition(m).BindFolds(df, opts)
	if err != nil {
		return nil, public(err)
	}
	job, err := cv.NewJob(ctx, t.Posed(), t.Options)
	if err != nil {
		return nil, public(t.Explain(err))
	}
	return &Job{job, t}, nil
}

// Size returns the number of penalties, one for each α and concavity, and that of folds
// counting through any repeats.
func (j *Job) Size() (alphas, folds int) { return j.job.Size() }

// FitAll fits all the rows under the penalty of the given index.
func (j *Job) FitAll(ctx context.Context, alpha int) (*cv.Part, error) {
	part, err := j.job.FitAll(ctx, alpha)
	return part, public(j.data.Explain(err))
}

// FitFold fits and scores one fold, with the penalty and the values of λ of all, which
// came from [Job.FitAll].
func (j *Job) FitFold(ctx context.Context, all *cv.Part, fold int) (*cv.Part, error) {
	part, err := j.job.FitFold(ctx, all, fold)
	return part, public(j.data.Explain(err))
}

// Assemble returns what [Model.CV] would, from the parts of all the fits in any order.
func (j *Job) Assemble(parts []*cv.Part) (*Result, error) {
	validated, err := j.job.Assemble(parts)
	return cvResult(j.data, validated, err)
}
