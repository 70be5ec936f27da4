package fitted

import (
	"slices"
	"time"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
)

// Compare returns the linear predictors of the complete rows of df, beside their
// responses and weights, and the evaluation that says which rows those are.
//
// A row of weight 0 is never an error. It is left out if the formula cannot use it,
// and all such rows are if the family refuses one.
func (r *Result) Compare(df *dataframe.Frame, o NewRows) (cv.Predictions, Evaluation, error) {
	p, e, err := r.compare(df, formula.BuildOptions{KeepWeightless: true}, o)
	if err != nil && r.Weights != "" {
		return r.compare(df, formula.BuildOptions{}, o)
	}
	return p, e, err
}

func (r *Result) compare(
	df *dataframe.Frame, opts formula.BuildOptions, o NewRows,
) (p cv.Predictions, e Evaluation, err error) {
	if o.Weights != nil {
		r = r.unweighted()
	}
	e, err = r.evaluate(df, opts, o)
	if err != nil {
		return p, e, err
	}
	if len(e.Rows) == 0 && e.Weightless+len(e.Unexposed) > 0 {
		return p, e, model.Errorf("no row has any weight or exposure; give at least one a positive weight")
	}
	if len(e.Rows) == 0 {
		return p, e, model.ErrNoRows
	}
	var observed glmpath.Problem
	if err := r.Fill(&observed, e.Design); err != nil {
		return p, e, err
	}
	if at := numeric.FirstNonFinite(e.link); at >= 0 {
		return p, e, model.BadRow(e.Rows[at%len(e.Rows)], "the linear predictor",
			"it is %g; look for a value that is not finite", e.link[at])
	}
	p = cv.Predictions{
		Family: r.Settled(), Y: observed.Y, Weights: observed.Weights,
		Link: e.link, Offset: observed.Offset, Threshold: r.Threshold.Probability,
	}
	if o.Weights != nil {
		p.Weights, err = weightsIn(df, *o.Weights, e.Rows, o.Warn)
	}
	return p, e, err
}

// WarnIfUnweighted says so if the model has weights and df lacks their column, unless o replaces them.
func (r *Result) WarnIfUnweighted(df *dataframe.Frame, o NewRows) {
	if r.Weights != "" && o.Weights == nil && (df == nil || !slices.Contains(df.Names(), r.Weights)) {
		o.Warn("the model was fitted with the weights " + r.Weights + ", but these rows have no such column, " +
			"so they all count alike; add it for results that compare with training's")
	}
}

// withReserved stands ones in for weights that df lacks, and for its fold and
// group columns, in which a gap is no reason to leave a new row out.
func (r *Result) withReserved(df *dataframe.Frame, used *formula.Schema) *dataframe.Frame {
	n, names := df.Len(), r.Schema.Options().Reserved
	inFormula, _ := r.Schema.Formula().Columns()
	for _, in := range used.Inputs() {
		// A reserved column that is also a predictor must come from df.
		if !slices.Contains(names, in.Name) || in.Predict {
			continue
		}
		if _, err := df.Column(in.Name); err == nil && (in.Name == r.Weights || slices.Contains(inFormula, in.Name)) {
			continue
		}
		// The stand-in must be of the kind that training saw.
		ones := dataframe.Numbers(in.Name, slices.Repeat([]float64{1}, n))
		switch in.Kind {
		case dataframe.Bool:
			ones = dataframe.Bools(in.Name, slices.Repeat([]bool{true}, n))
		case dataframe.Time:
			ones = dataframe.Times(in.Name, slices.Repeat([]time.Time{time.Unix(24*60*60, 0)}, n))
		}
		df, _ = df.With(ones) // It has the frame's length.
	}
	return df
}

// Score gives every built-in measure that suits the model, on the complete rows of df.
func (r *Result) Score(df *dataframe.Frame, o NewRows) (*cv.Scores, error) {
	p, e, err := r.CompareWeighted(df, o)
	if err != nil {
		return nil, err
	}
	scores, err := cv.Evaluate(p)
	return scores, r.ExplainRows(err, e.Rows)
}
