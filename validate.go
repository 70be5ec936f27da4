package lariat

import (
	"context"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/validation"
)

// A Validation sets a model's predictions beside the responses of rows that it was not
// fitted to. It prints its scores, and gives each table as a frame, or else an error that
// says what would suit the model. A model of log(y) or sqrt(y) also prints the scores of its
// [Original] predictions. It is safe for concurrent use if any [OnWarning] is.
//
// Where a table has groups, 0 asks for the usual number. They are of about equal weight, and
// rows with equal predictions stay together, so there may be fewer. For several classes or
// responses, a table has the rows of each in turn, under a first column "output".
type Validation struct {
	// Times are those at which the text and the JSON score a Cox model, as [Validation.AtTimes]
	// does. By default the text takes the quartiles of the event times.
	Times []float64

	rows *validation.Rows
}

// Validate predicts the complete rows of df. If df is nil, it predicts each training row by the
// fold of [Model.CV] that held it out, and a Cox model's rows by that fold's own baseline hazard.
//
// Rows count by the model's weights, unless [WithWeights] says otherwise, and never by its class weights.
func (r *Result) Validate(ctx context.Context, df *dataframe.Frame, opts ...Option) (*Validation, error) {
	rows, err := validation.New(ctx, &r.fit, df, gatherOptions(opts))
	if err != nil {
		return nil, public(err)
	}
	return &Validation{rows: rows}, nil
}

// WithWeights has rows scored by the weights in the named column, in place of the
// model's. With the name "" they all count alike.
func WithWeights(column string) Option { return func(o *newRows) { o.Weights = &column } }

// Result returns the model that was validated.
func (v *Validation) Result() *Result { return &Result{*v.rows.Result} }

// OutOfFold reports whether the rows are the training rows, each predicted by the fold that held it out.
func (v *Validation) OutOfFold() bool { return v.rows.OutOfFold }

// Scores returns every built-in measure that suits the model, over all the rows together.
func (v *Validation) Scores() *cv.Scores { return v.rows.Scores }

// Warnings returns what a reader should know about the rows. A table's own go to [OnWarning].
func (v *Validation) Warnings() []string { return slices.Clone(v.rows.Warnings) }

// String returns the scores as text for a terminal.
func (v *Validation) String() string { return v.rows.Document(v.Times).Text() }

// Markdown returns the scores with tables in GitHub's dialect.
func (v *Validation) Markdown() string { return v.rows.Document(v.Times).Markdown() }

// HTML returns the scores as a fragment of a page.
func (v *Validation) HTML() string { return v.rows.Document(v.Times).HTML() }

// MarshalJSON returns the scores as the command prints them. A number that is not finite is null.
func (v *Validation) MarshalJSON() ([]byte, error) { return withPublic(v.rows.JSON(v.Times)) }

// Confusion returns a row for each "observed" class, with its weight by predicted class in
// "predicted[a]" and so on, and its "recall" and "precision". It follows any [Threshold].
func (v *Validation) Confusion() (*dataframe.Frame, error) { return withPublic(v.rows.Confusion()) }

// PrecisionRecall returns a row for each distinct probability, from the highest down. Taken as the
// "threshold", it gives the share "flagged", the "precision", the "recall" and the
// "false_positive_rate". The last two are the ROC curve. Each of many classes is set against the rest.
func (v *Validation) PrecisionRecall() (*dataframe.Frame, error) {
	return withPublic(v.rows.PrecisionRecall())
}

// Lift returns actual against expected by decile, from the lowest prediction up.
//
// Each "group" has its "rows" and its "exposure", which is their weight times any trials. Under a log
// link it is also times exp(offset), so rows are ranked by their predicted rate. Then come the totals
// "actual" and "expected", their "ratio", and per unit of exposure "actual_mean" and "expected_mean", with
// the former's 95% limits "lower" and "upper". The "lift" is actual_mean over that of all the rows, and the
// "gain" is the share of actual in this group and above. If a response is negative, the three ratios are left out.
func (v *Validation) Lift(groups int) (*dataframe.Frame, error) {
	return withPublic(v.rows.Lift(groups))
}

// ActualExpected is [Validation.Lift] without lift and gain, for each "value" of any column of the rows.
// Numbers or times with over twice as many values as groups are cut into ranges. For a Cox model it
// sets events against the cumulative hazard, and has no limits.
func (v *Validation) ActualExpected(column string, groups int) (*dataframe.Frame, error) {
	return withPublic(v.rows.ActualExpected(column, groups))
}

// Lorenz returns the curve behind [cv.Gini]: for each "predicted" rate from the lowest up, the
// shares of the "exposure" and of the "actual" response in the rows up to it.
func (v *Validation) Lorenz() (*dataframe.Frame, error) { return withPublic(v.rows.Lorenz()) }

// AtTimes scores a Cox model at each "time". It gives the weight still "at_risk", the rows' own Kaplan-Meier
// "survival", the "auc" of [cv.AUCAt], the "brier" of [cv.BrierAt], the "null_brier" of predicting that
// survival for every row, and the "integrated_brier": the mean from time 0, on at most 100 cells.
// Without times it takes enough to draw a curve, and leaves that mean out.
//
// Censoring is estimated from all these rows together. A time after their follow-up has missing scores.
// Rows that start after time 0 are refused.
//
// Under competing risks, here and in the other tables, Aalen and Johansen's "incidence" takes the place of
// Kaplan and Meier's "survival", and a row with a competing event is one that did not have the event.
func (v *Validation) AtTimes(times ...float64) (*dataframe.Frame, error) {
	return withPublic(v.rows.AtTimes(times...))
}

// CalibrationAt gives each fifth of the rows, by a Cox model's chance of an event by the time: the "group",
// its "rows", its weight still "at_risk", the mean "expected" chance, and the "actual" one by Kaplan and
// Meier, with its 95% limits "lower" and "upper". Rows that start after time 0 are refused.
func (v *Validation) CalibrationAt(time float64, groups int) (*dataframe.Frame, error) {
	return withPublic(v.rows.CalibrationAt(time, groups))
}

// KaplanMeier returns the observed curve of each quarter of the rows, from a Cox model's lowest risk up:
// "group", "time", "at_risk", "events", "censored", "survival", and its 95% limits "lower" and "upper".
// With strata, the risk is that by the median event time. In the limits, weights count as rows.
func (v *Validation) KaplanMeier(groups int) (*dataframe.Frame, error) {
	return withPublic(v.rows.KaplanMeier(groups))
}

// ProportionalHazards tests whether the effect of each "term" in a Cox model changes with time, and
// last whether any does. It gives "chisq", "df" and "p", as R's cox.zph does. Weights count as rows.
//
// The model's columns are first refitted to these rows without the penalty, since shrinkage would pass
// for a change. So it says nothing of terms that the penalty left out, and on the rows that chose
// the terms it ignores that choice. Read a small p as a pointer to a term to stratify by.
func (v *Validation) ProportionalHazards(ctx context.Context) (*dataframe.Frame, error) {
	return withPublic(v.rows.ProportionalHazards(ctx))
}

// A Threshold is the probability from which a binomial model predicts the event.
// The zero value stands for the likelier class.
type Threshold struct {
	Probability float64
	// Reason says how a [Validation] chose it, and Lambda at which λ. Classes that are
	// predicted at another λ draw a warning.
	Reason string
	Lambda float64
}

// String gives the probability and any reason.
func (t Threshold) String() string { return fitted.Threshold(t).String() }

// ThresholdForCost returns the threshold whose mistakes on these rows cost least, given the
// cost of each kind. It lies midway between two rows' probabilities.
func (v *Validation) ThresholdForCost(falsePositive, falseNegative float64) (Threshold, error) {
	t, err := v.rows.ThresholdForCost(falsePositive, falseNegative)
	return Threshold(t), public(err)
}

// ThresholdForRecall returns the threshold that flags the fewest of these rows, and yet at
// least the given share of their events. It lies midway between two rows' probabilities.
func (v *Validation) ThresholdForRecall(recall float64) (Threshold, error) {
	t, err := v.rows.ThresholdForRecall(recall)
	return Threshold(t), public(err)
}

// Threshold returns the one that [Result.WithThreshold] gave the model, if any.
func (r *Result) Threshold() Threshold { return Threshold(r.fit.Threshold) }

// WithThreshold returns the result with a threshold, which is saved with it. [Class] predictions,
// the error rate and the confusion table then follow it. The probabilities stay as they are.
func (r *Result) WithThreshold(t Threshold) (*Result, error) {
	return newResult(r.fit.WithThreshold(fitted.Threshold(t)))
}
