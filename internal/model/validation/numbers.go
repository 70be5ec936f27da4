package validation

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// Coverage returns how often the prediction intervals hold the response, in groups of rising prediction.
func (v *Rows) Coverage(level float64, groups int) (*dataframe.Frame, error) {
	groups, err := groupsOr(groups, deciles/2)
	if err != nil {
		return nil, err
	}
	mean, lower, upper, err := v.Result.IntervalsOf(v.Link, level)
	if err != nil {
		return nil, err
	}
	heading, cells := v.outputLabels()
	t, n := newTable(append(heading, "group"), "rows", "weight", "covered", "predicted", "lower", "upper"), v.Y.Len()
	for k := range cells {
		y := v.Y.Column(k)
		for g, run := range v.riskGroups(mean[k*n:][:n], groups) {
			var weight, covered float64
			for _, o := range run {
				weight += o.Weight
				if at := k*n + o.Row; lower[at] <= y[o.Row] && y[o.Row] <= upper[at] {
					covered += o.Weight
				}
			}
			middle := k*n + run[len(run)/2].Row
			t.add(append(slices.Clip(cells[k]), strconv.Itoa(g+1)), float64(len(run)), weight, covered/weight,
				mean[middle], lower[middle], upper[middle])
		}
	}
	return t.frame()
}

// originalScores are those of y, when the one response is a logarithm or square root of it.
type originalScores struct {
	Of       string   `json:"of"`
	RMSE     nullable `json:"rmse"`
	MAE      nullable `json:"mae"`
	Actual   nullable `json:"actual"`
	Expected nullable `json:"expected"`
}

// original returns them, or nil if the model has no predictions on that scale.
func (v *Rows) original() *originalScores {
	if len(v.Result.Responses) != 1 {
		return nil
	}
	mean, err := v.Result.OriginalsOf(v.Link)
	if err != nil {
		return nil
	}
	transform, weights := v.Result.Schema.Formula().Transforms()[0], score.Weights(v.Family, v.Y, v.Weights)
	y := model.Map(v.Y.Column(0), transform.Inverse)
	var squares, sizes float64
	for i, w := range weights {
		miss := y[i] - mean[i]
		squares, sizes = squares+w*miss*miss, sizes+w*math.Abs(miss)
	}
	total := floats.Sum(weights)
	return &originalScores{
		Of: transform.Of, RMSE: nullable(math.Sqrt(squares / total)), MAE: nullable(sizes / total),
		Actual: nullable(snap(floats.Dot(weights, y))), Expected: nullable(floats.Dot(weights, mean)),
	}
}

// describeOriginal adds any scores on the original scale.
func (v *Rows) describeOriginal(doc *document.Document) {
	s := v.original()
	if s == nil {
		return
	}
	doc.Add("RMSE of "+s.Of, document.Number(float64(s.RMSE)))
	doc.Add("MAE of "+s.Of, document.Number(float64(s.MAE)))
	doc.Add("Actual / expected "+s.Of, document.Number(float64(s.Actual/s.Expected)))
}
