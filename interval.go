package lariat

import (
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
)

// PredictInterval is [Result.PredictFrame] for [Response] or [Original], followed by the
// columns "lower" and "upper". A new row's response lies between those with a probability
// of about level, such as 0.9. Several responses have three columns each.
//
// The bounds are conformal: they are ranks of the out-of-fold residuals, scaled by the
// family's variance function and by how their spread changes with the prediction. The level
// holds on average over rows like the training rows, weighted as those were.
//
// It needs a model of numbers from [Model.CV], at a λ of its grid. A loaded result has
// intervals at the λ that it was saved at, and at those of the two rules.
func (r *Result) PredictInterval(
	df *dataframe.Frame, kind Prediction, level float64, opts ...Option,
) (*dataframe.Frame, error) {
	if kind != Response && kind != Original {
		return nil, model.Errorf("a prediction interval is for the response, on its own scale or the original one, "+
			"and not for the %v", kind)
	}
	e, err := r.fit.Evaluate(df, gatherOptions(opts))
	if err != nil {
		return nil, public(err)
	}
	return withPublic(e.Intervals(kind.String(), kind == Original, level))
}

// Coverage tries the intervals of [Result.PredictInterval] on each fifth of the rows, from the lowest
// prediction up. Each "group" has its "rows", their "weight", the share of it that is "covered", and its
// middle row's "predicted", "lower" and "upper". Out-of-fold rows set the intervals, so they test only the groups.
func (v *Validation) Coverage(level float64, groups int) (*dataframe.Frame, error) {
	return withPublic(v.rows.Coverage(level, groups))
}
