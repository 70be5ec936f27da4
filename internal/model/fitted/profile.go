package fitted

import (
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
)

// UsedColumns returns, in order, those that are in the model at the chosen point or
// anywhere on the path.
func (r *Result) UsedColumns() []int {
	used := make([]bool, len(r.Names))
	for _, s := range append(slices.Clip(r.Path.Solutions), r.Chosen.Solution) {
		for _, j := range s.Support {
			used[j] = true
		}
	}
	return slices.DeleteFunc(numeric.Sequence(len(used)), func(j int) bool { return !used[j] })
}

// TrainingProfile returns the profile of the training rows, which it computes if r holds
// them. It is nil if r has neither.
func (r *Result) TrainingProfile() (*profile.Profile, error) {
	if r.Data == nil {
		return r.Profile, nil
	}
	t, y := r.Data, r.Data.Problem.Y
	if y.Len() > len(t.Design.Rows) {
		y = y.Subset(t.Design.Rows) // A matrix keeps its dropped rows.
	}
	rows := profile.RowsOf(r.Spec, t.Frame, t.Design, y)
	rows.Matrix = t.Definition.Matrix
	return profile.Of(r.Spec, r.UsedColumns(), rows)
}

// ProfileOf returns the profile of the rows of df that can be scored or, if df lacks the
// response, of those that can be predicted.
func (r *Result) ProfileOf(df *dataframe.Frame, o NewRows) (*profile.Profile, error) {
	rows := profile.Rows{Frame: df, Matrix: o.Matrix, Options: r.WithUnseen(formula.BuildOptions{Predict: true}, o)}
	observed, e, err := r.compare(df, formula.BuildOptions{}, o)
	rows.Weights, rows.Y = observed.Weights, observed.Y
	if err != nil {
		e, rows.Weights, err = r.evaluateWeighted(df, o)
	}
	if err != nil {
		return nil, err
	}
	r.WarnIfUnweighted(df, o)
	rows.Indices, rows.Offset = e.Rows, slices.Concat(e.Offset...)
	return profile.Of(r.Spec, r.UsedColumns(), rows)
}

// evaluateWeighted evaluates the rows that can be predicted, and returns their weights if df
// has any.
func (r *Result) evaluateWeighted(df *dataframe.Frame, o NewRows) (Evaluation, []float64, error) {
	e, err := r.evaluate(df, formula.BuildOptions{Predict: true}, o)
	if err == nil && len(e.Rows) == 0 {
		err = model.ErrNoRows
	}
	name := r.Weights
	if o.Weights != nil {
		name = *o.Weights
	} else if df == nil || !slices.Contains(df.Names(), name) {
		name = ""
	}
	if err != nil {
		return e, nil, err
	}
	weights, err := weightsIn(df, name, e.Rows, o.Warn)
	return e, weights, err
}
