package plot

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// ROC draws the receiver operating characteristic of a binomial model on the
// complete rows of df, or that of each class against the rest for a multinomial
// one. The rows are read as by [lariat.Result.Validate], so nil stands for those out of fold.
func ROC(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	if !describe(res).Response.HasClasses() {
		return nil, notApplicable("an ROC curve needs a binomial or multinomial model; plot the residuals of this one")
	}
	v, err := validate(res, df, opts)
	if err != nil {
		return nil, err
	}
	return roc(v)
}

func roc(v *lariat.Validation) (*Figure, error) {
	return classCurves(v, "ROC curve", func(p part) chart.Panel {
		curve := append([]chart.Point{{}}, p.points("false_positive_rate", "recall")...)
		return chart.Panel{
			Title:  fmt.Sprintf("AUC %.3f", areaUnder(curve)),
			X:      chart.Axis{Label: "False positive rate"},
			Y:      chart.Axis{Label: "True positive rate"},
			Series: []chart.Series{{Points: curve, Style: chart.Nth(0)}, diagonal(0, 1)},
		}
	}, func(confusion [][]float64) chart.Point {
		return chart.Point{X: share(confusion[0][1], confusion[0][0]), Y: share(confusion[1][1], confusion[1][0])}
	})
}

// PrecisionRecall draws the precision against the recall of the event, or of each class against
// the rest. The area under its steps is the average precision, and the dashed line is a guess's.
func PrecisionRecall(v *lariat.Validation) (*Figure, error) {
	return classCurves(v, "Precision and recall", func(p part) chart.Panel {
		var curve []chart.Point
		var last chart.Point
		var area float64
		for _, to := range p.points("recall", "precision") {
			curve = append(curve, chart.Point{X: last.X, Y: to.Y}, to)
			area, last = area+(to.X-last.X)*to.Y, to
		}
		return chart.Panel{
			Title:  fmt.Sprintf("Average precision %.3f", area),
			X:      chart.Axis{Label: "Recall"},
			Y:      chart.Axis{Label: "Precision", Include: []float64{0, 1}},
			Guides: []chart.Guide{{At: last.Y, Horizontal: true, Style: referenceStyle}},
			Series: []chart.Series{{Points: curve, Style: chart.Nth(0)}},
		}
	}, func(confusion [][]float64) chart.Point {
		return chart.Point{X: share(confusion[1][1], confusion[1][0]), Y: share(confusion[1][1], confusion[0][1])}
	})
}

// areaUnder sums trapezoids.
func areaUnder(curve []chart.Point) (area float64) {
	for i, to := range curve[1:] {
		area += (to.X - curve[i].X) * (to.Y + curve[i].Y) / 2
	}
	return area
}

func share(some, others float64) float64 { return some / (some + others) }

// classCurves draws a panel for each class that has a curve. If the model has a threshold, it marks
// the place that the confusion table gives.
func classCurves(
	v *lariat.Validation, title string, panel func(part) chart.Panel, place func(confusion [][]float64) chart.Point,
) (*Figure, error) {
	parts, err := partsOf(v, "output", (*lariat.Validation).PrecisionRecall)
	if err != nil {
		return nil, err
	}
	var c chart.Chart
	for _, class := range parts {
		if math.IsNaN(class.numbers("recall")[0] + class.numbers("false_positive_rate")[0]) {
			c.Notes = []string{"A class that is in none of the rows, or in all, has no curve."}
			continue
		}
		p := panel(class)
		if class.label != "" {
			p.Title = class.label + ": " + p.Title
		}
		if threshold := v.Result().Threshold().Probability; threshold != 0 {
			mark := chart.Series{Points: []chart.Point{place(v.Scores().Confusion)}, Style: notableStyle}
			p.Series = append([]chart.Series{mark}, p.Series...)
			c.Key = []chart.Entry{{Label: "Threshold " + chart.Number(threshold), Style: notableStyle}}
		}
		c.Panels = append(c.Panels, p)
	}
	if c.Panels == nil {
		return nil, notApplicable("the rows are all of one class; the curve needs two")
	}
	return squared(newFigure(title+ofRows(v), c)), nil
}
