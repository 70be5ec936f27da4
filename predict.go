package lariat

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

// A Prediction is a kind of predicted value.
type Prediction uint8

const (
	// Response is the mean: an expected value or count, a probability, or a Cox
	// model's risk relative to a row with all columns 0. Where that overflows or
	// underflows, as for a calendar year, it is refused in favour of Risk.
	Response Prediction = iota
	// Link is the linear predictor, with any offset.
	Link
	// Class is the likeliest class, or the one that a [Threshold] gives.
	Class
	// Risk is a Cox model's hazard relative to that of the mean training row, which
	// has the weighted mean of each column and of any offset.
	Risk
	// MedianSurvival is the first time at which a Cox model's chance of survival is ½ or
	// less. It is missing, with a warning, for a row whose curve stays above that.
	MedianSurvival
	// Original is the mean of y when the response is a logarithm or the square root of y,
	// or of y plus a constant. Undoing the function alone would give nearer the median, so
	// the out-of-fold residuals are smeared in, such that the out-of-fold predictions add up
	// to the total of y. It is available wherever [Result.PredictInterval] is.
	Original
)

// String returns "response", "link", "class", "risk", "median" or "original".
func (p Prediction) String() string {
	return model.NameAmong(p, "response", "link", "class", "risk", "median", "original")
}

// An Option changes how new rows are read.
type Option func(*newRows)

type newRows fitted.NewRows

// gatherOptions applies the options to the defaults, under which warnings are dropped.
func gatherOptions(opts []Option) fitted.NewRows {
	o := newRows{Warn: func(string) {}}
	for _, set := range opts {
		set(&o)
	}
	return fitted.NewRows(o)
}

// WithMatrix gives the new rows of a model that was fitted to [Model.Matrix].
// The frame may then be nil, unless it has to supply an offset, strata or the
// response.
func WithMatrix(x mat.Matrix) Option { return func(o *newRows) { o.Matrix = x } }

// UnseenAsReference treats a level that training did not see as the factor's
// reference level. Otherwise it is an error that wraps [formula.ErrUnseenLevel].
func UnseenAsReference() Option {
	return func(o *newRows) { o.UnseenAsReference, o.UnseenAsAverage = true, false }
}

// UnseenAsAverage has each term with a level that training did not see contribute its weighted
// mean over the training rows to the linear predictor. A model saved by the first release lacks
// those means, and such a level is then an error.
func UnseenAsAverage() Option {
	return func(o *newRows) { o.UnseenAsReference, o.UnseenAsAverage = false, true }
}

// OnWarning has warn called with each warning about the new rows, such as
// values beyond a spline's boundary.
func OnWarning(warn func(warning string)) Option { return func(o *newRows) { o.Warn = warn } }

// Given makes [Result.Survival] and [MedianSurvival] conditional on having survived so far: to one time
// for all the rows, or to one for each. Times are still counted from 0. A row given NaN is missing.
func Given(survived ...float64) Option { return func(o *newRows) { o.Given = survived } }

// Predict returns the mean response of each row of df, whose columns are found
// by name. For a binomial model that is the probability of the event. Only the terms
// that have a coefficient are read, and a row that lacks one of their values gets NaN.
// With several outputs, row i of output k is at
// k*df.Len()+i. An ordinal model gives the probability of each class in that way.
//
// To line the predictions up with a file, read it with [dataframe.KeepEmptyRows].
func (r *Result) Predict(df *dataframe.Frame, opts ...Option) ([]float64, error) {
	e, err := r.fit.Evaluate(df, gatherOptions(opts))
	if err != nil {
		return nil, public(err)
	}
	return e.Mean()
}

// PredictFrame returns predictions of any kind, with a row for each row of df
// that is missing where a predictor is. The column is named after the kind, as
// "response", or for several outputs "response[a]" and so on.
func (r *Result) PredictFrame(df *dataframe.Frame, kind Prediction, opts ...Option) (*dataframe.Frame, error) {
	o := gatherOptions(opts)
	e, err := r.fit.Evaluate(df, o)
	return r.tabulate(kind, e, err, o.Warn)
}

// OutOfFold is like [Result.PredictFrame] for the training rows, each predicted
// by the fold that held it out. It needs [cv.Options.KeepPredictions] and a λ on
// the path. These predictions are not saved. For [Risk] and [MedianSurvival] it may
// solve the folds again.
func (r *Result) OutOfFold(kind Prediction) (*dataframe.Frame, error) {
	e, err := r.fit.OutOfFold()
	if err == nil && (kind == Risk || kind == MedianSurvival) {
		return r.SolveOutOfFold(context.Background(), kind)
	}
	return r.tabulate(kind, e, err, nil)
}

// SolveOutOfFold is [Result.OutOfFold] without the need for KeepPredictions, and so
// without its memory. Unless the folds' solutions at the chosen λ were small enough to keep,
// it solves them again.
func (r *Result) SolveOutOfFold(ctx context.Context, kind Prediction) (*dataframe.Frame, error) {
	solve := r.fit.SolveOutOfFold
	if kind == Risk || kind == MedianSurvival {
		solve = r.fit.CentredOutOfFold
	}
	e, err := solve(ctx)
	return r.tabulate(kind, e, err, nil)
}

// tabulate turns an evaluation, or its error, into a frame of one kind of prediction.
// Warnings are dropped if warn is nil, which a Risk allows only out of fold.
func (r *Result) tabulate(
	kind Prediction, e fitted.Evaluation, err error, warn func(string),
) (*dataframe.Frame, error) {
	switch {
	case err != nil:
		return nil, public(err)
	case kind == Link:
		return dataframe.New(r.fit.ByOutput(kind.String(), e.Link())...)
	case kind == Response || kind == Original:
		predict := e.Mean
		if kind == Original {
			predict = e.Original
		}
		mean, err := predict()
		if err != nil {
			return nil, err
		}
		return dataframe.New(r.fit.ByMean(kind.String(), mean)...)
	case kind == Risk:
		risk, err := e.Risk(warn)
		if err != nil {
			return nil, err
		}
		return dataframe.New(dataframe.Numbers(kind.String(), risk))
	case kind == MedianSurvival:
		median, err := e.Median(warn)
		if err != nil {
			return nil, public(err)
		}
		return dataframe.New(dataframe.Numbers(kind.String(), median))
	case kind == Class:
		r.fit.WarnIfThresholdMoved(warn)
		classes, err := e.Classes()
		if err != nil {
			return nil, err
		}
		return dataframe.New(dataframe.Strings(kind.String(), classes))
	}
	return nil, model.Errorf("the kind of prediction is %v; "+
		"use Response, Link, Class, Risk, MedianSurvival or Original", kind)
}

// Compare returns the model's linear predictors for the complete rows of df,
// beside their responses and, if df has that column, their weights. Any
// [cv.Measure] can score them. If df lacks the model's weights, there is a warning.
func (r *Result) Compare(df *dataframe.Frame, opts ...Option) (cv.Predictions, error) {
	o := gatherOptions(opts)
	p, _, err := r.fit.Compare(df, o)
	if err == nil {
		r.fit.WarnIfUnweighted(df, o)
	}
	return p, public(err)
}

// Score measures how well the model predicts the complete rows of df, by every
// built-in measure that suits it. The confusion matrix follows [Result.Classes].
// [Result.Validate] gives more.
func (r *Result) Score(df *dataframe.Frame, opts ...Option) (*cv.Scores, error) {
	return withPublic(r.fit.Score(df, gatherOptions(opts)))
}

// A Residual is a kind of residual.
type Residual uint8

const (
	// Raw is the response less its predicted mean. For a Cox model it is the
	// martingale residual: the row's events less those expected.
	Raw Residual = iota
	// Deviance is the signed root of the row's deviance. With several outputs
	// there is one for each row, and it has no sign.
	Deviance
	// Pearson is Raw divided by the standard deviation that the family implies.
	Pearson
)

// String returns "raw", "deviance" or "pearson".
func (kind Residual) String() string { return fitted.Residual(kind).String() }

// Residuals returns the residuals of each row of df, which are missing where
// the row is incomplete. They allow for a row's trials but not for its weight.
// The column is "residual", or for several outputs "residual[a]" and so on.
func (r *Result) Residuals(df *dataframe.Frame, kind Residual, opts ...Option) (*dataframe.Frame, error) {
	return withPublic(r.fit.Residuals(df, fitted.Residual(kind), gatherOptions(opts)))
}

// Baseline returns a Cox model's cumulative hazard for a linear predictor of 0,
// at each event time: the columns "time" and "hazard", after "stratum" if the
// model has strata. Where that overflows or underflows, use [Result.RiskBaseline].
//
// A loaded result has the baseline of the λ that it was saved at, and those of
// the two rules of cross-validation.
func (r *Result) Baseline() (*dataframe.Frame, error) { return r.fit.BaselineFrame() }

// RiskBaseline is [Result.Baseline] for the mean training row, so that a row's cumulative
// hazard is this times its [Risk]. Of the options, only [OnWarning] applies.
func (r *Result) RiskBaseline(opts ...Option) (*dataframe.Frame, error) {
	return r.fit.RiskBaselineFrame(gatherOptions(opts).Warn)
}

// Survival returns the probability under a Cox model that each row of df
// survives beyond each of the times, in columns such as "survival[365]". A row is
// missing if it lacks a predictor, or a stratum that the model knows.
// [Result.Baseline] has the times at which the curves step. A time after the end of
// follow-up gets the last value, and a warning.
func (r *Result) Survival(df *dataframe.Frame, times []float64, opts ...Option) (*dataframe.Frame, error) {
	return withPublic(r.fit.Survival(df, times, gatherOptions(opts)))
}

// Incidence is like [Result.Survival] for the chance of the event by each time, in columns such
// as "incidence[365]". Under [family.FineGray] it is the cumulative incidence in the presence of the
// competing events. One minus that is no chance of survival, so such a model refuses Survival.
func (r *Result) Incidence(df *dataframe.Frame, times []float64, opts ...Option) (*dataframe.Frame, error) {
	return withPublic(r.fit.Incidence(df, times, gatherOptions(opts)))
}
