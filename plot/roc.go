package plot

import (
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// ROC draws the receiver operating characteristic of a binomial model on the
// complete rows of df, or that of each class against the rest for a multinomial
// one. Rows count by their weights, as in [lariat.Result.Score].
func ROC(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	if !describe(res).Response.HasClasses() {
		return nil, notApplicable("an ROC curve needs a binomial or multinomial model; plot the residuals of this one")
	}
	outcomes, err := outcomesOf(res, df, opts)
	if err != nil {
		return nil, err
	}
	var c chart.Chart
	for k, title := range titles(res.Outputs()) {
		curve, auc := rocCurve(outcomes[k])
		if math.IsNaN(auc) {
			c.Notes = []string{"A class that is in none of the rows, or in all, has no curve."}
			continue
		}
		if title != "" {
			title += ": "
		}
		c.Panels = append(c.Panels, chart.Panel{
			Title:  fmt.Sprintf("%sAUC %.3f", title, auc),
			X:      chart.Axis{Label: "False positive rate"},
			Y:      chart.Axis{Label: "True positive rate"},
			Series: []chart.Series{{Points: curve, Style: chart.Nth(0)}, diagonal(0, 1)},
		})
	}
	if c.Panels == nil {
		return nil, notApplicable("the rows are all of one class; an ROC curve needs two")
	}
	return squared(newFigure("ROC curve"+atLambda(res), c)), nil
}

// rocCurve returns a point for each distinct prediction, and the area beneath. From the
// highest prediction down, X sums the weight of the non-events and Y that of the events, each
// as a share of its total. The area is a sum of trapezoids, so a tied pair counts as a half.
// It is NaN unless the rows have both events and others.
func rocCurve(rows []outcome) (curve []chart.Point, auc float64) {
	curve = []chart.Point{{}}
	var at chart.Point
	for i, row := range slices.Backward(rows) {
		at.X += row.weight * (1 - row.observed)
		at.Y += row.weight * row.observed
		if last := curve[len(curve)-1]; i == 0 || rows[i-1].rank != row.rank {
			auc += (at.X - last.X) * (at.Y + last.Y) / 2
			curve = append(curve, at)
		}
	}
	for i := range curve {
		curve[i].X /= at.X
		curve[i].Y /= at.Y
	}
	return curve, auc / at.X / at.Y
}
