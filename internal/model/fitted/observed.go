package fitted

import (
	"context"
	"math"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// CompareWeighted is [Result.Compare] for scoring: it leaves out the rows that the model's
// weights do, and warns of whatever would make the scores differ from training's.
func (r *Result) CompareWeighted(df *dataframe.Frame, o NewRows) (cv.Predictions, Evaluation, error) {
	p, e, err := r.compare(df, formula.BuildOptions{}, o)
	if err == nil {
		r.WarnIfUnweighted(df, o)
		r.WarnIfThresholdMoved(o.Warn)
	}
	return p, e, err
}

// CompareOutOfFold is [Result.CompareWeighted] for the training rows, each predicted by the
// fold that held it out.
func (r *Result) CompareOutOfFold(ctx context.Context, o NewRows) (p cv.Predictions, e Evaluation, err error) {
	solve := r.SolveOutOfFold
	if r.Describe().PartialLikelihood {
		solve = r.CentredOutOfFold
	}
	e, err = solve(ctx)
	if err != nil {
		return p, e, err
	}
	prob, rows := r.Data.Problem, r.Data.InProblem(e.Rows)
	p = cv.Predictions{
		Family: r.Settled(), Y: prob.Y.Subset(rows), Link: e.link,
		Offset: model.Gather(prob.Offset, rows, prob.Y.Len()), Threshold: r.Threshold.Probability,
	}
	column := r.Weights // The problem's weights may include those of the classes.
	if o.Weights != nil {
		column = *o.Weights
	}
	r.WarnIfThresholdMoved(o.Warn)
	p.Weights, err = weightsIn(r.Data.Frame, column, e.Rows, o.Warn)
	return p, e, err
}

// unweighted returns r as if it had been fitted without weights.
func (r *Result) unweighted() *Result {
	plain, spec := *r, *r.Spec
	spec.Weights, plain.Spec = "", &spec
	return &plain
}

// weightsIn returns those of some rows from a column of df, or nil if it is "". A missing weight is 0.
func weightsIn(df *dataframe.Frame, column string, rows []int, warn func(string)) ([]float64, error) {
	if column == "" {
		return nil, nil
	}
	if df == nil {
		return nil, model.ErrNoFrame
	}
	c, err := df.Column(column)
	if err != nil {
		return nil, model.BadOption("Weights", "the rows have %v", err)
	}
	values := c.Floats()
	if values == nil {
		return nil, model.BadOption("Weights", "the column %s is text; weights must be numbers", column)
	}
	weights, missing, total := make([]float64, len(rows)), 0, 0.0
	for k, i := range rows {
		switch w := values[i]; {
		case math.IsNaN(w):
			missing++
		case w < 0 || math.IsInf(w, 0):
			return nil, model.BadRow(i, column, "the weight is %g; weights must be finite, and 0 or more", w)
		default:
			weights[k], total = w, total+w
		}
	}
	if total == 0 {
		return nil, model.BadOption("Weights",
			"no row has any weight in %s; give at least one a positive weight", column)
	}
	if missing > 0 {
		warn("the weight " + column + " is missing in " + document.Plural(missing, "row") + ", left out of the scores")
	}
	return weights, nil
}

// Len returns the number of rows in the frame that was evaluated.
func (e Evaluation) Len() int { return e.length }
