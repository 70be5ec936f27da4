package plot

import (
	"math"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// Calibration sorts the complete rows of df by their prediction into ten groups of
// equal weight, and draws each group's mean response, with a 95% interval, against
// its mean prediction. It has a panel for each class or response.
func Calibration(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	facts := describe(res)
	if facts.Response == family.EventTimes {
		return nil, notApplicable("a Cox model predicts no mean to calibrate; plot its survival curves or residuals")
	}
	outcomes, err := outcomesOf(res, df, opts)
	if err != nil {
		return nil, err
	}
	var c chart.Chart
	for k, title := range titles(res.Outputs()) {
		p := chart.Panel{Title: title, X: chart.Axis{Label: "Mean prediction"}, Y: chart.Axis{Label: "Mean response"}}
		lo, hi := math.Inf(1), math.Inf(-1)
		if facts.Response.HasClasses() {
			p.X.Label, p.Y.Label = "Predicted probability", "Observed share"
			lo, hi = 0, 1
		}
		means := chart.Series{Style: chart.Style{Colour: chart.Blue, Line: chart.Solid, Marker: chart.Dot}}
		for _, rows := range groups(outcomes[k], 10) {
			mean, bar := summarise(rows, facts.Response.HasClasses())
			means.Points, p.Bars = append(means.Points, mean), append(p.Bars, bar)
			lo, hi = min(lo, mean.X, mean.Y), max(hi, mean.X, mean.Y)
		}
		p.Series = []chart.Series{means, diagonal(lo, hi)}
		c.Panels = append(c.Panels, p)
	}
	return squared(newFigure("Calibration"+atLambda(res), c)), nil
}

// groups cuts sorted rows into at most n runs of about equal weight. A run ends at the first
// row whose cumulative weight reaches a new multiple of total/n, and that is not tied with the
// next.
func groups(rows []outcome, n float64) (runs [][]outcome) {
	var total, sum float64
	for _, row := range rows {
		total += row.weight
	}
	start, next := 0, 1.0
	for i, row := range rows {
		sum += row.weight
		reached := n*sum/total + 1e-9 // Rounding must not push a cut on by a row.
		if i == len(rows)-1 || reached >= next && rows[i+1].rank != row.rank {
			runs = append(runs, rows[start:i+1])
			start, next = i+1, math.Floor(reached)+1
		}
	}
	return runs
}

// summarise returns a group's mean prediction and its mean response ȳ, with a 95% interval for
// the latter. With Kish's effective size n = (Σ w)² / Σ (w²/trials), that is Wilson's for a
// share,
//
//	(n·ȳ + z²/2 ± z·√(n·ȳ·(1 − ȳ) + z²/4)) / (n + z²),
//
// and otherwise ȳ ± z·√(v/(n − 1)), where v = Σ w·(y − ȳ)² / Σ w.
func summarise(rows []outcome, share bool) (mean chart.Point, bar chart.Bar) {
	const z = 1.959964
	var total, squares, spread float64
	for _, row := range rows {
		total += row.weight
		squares += row.weight * row.weight / row.trials
		mean.X += row.weight * row.predicted
		mean.Y += row.weight * row.observed
	}
	mean.X, mean.Y = mean.X/total, mean.Y/total
	for _, row := range rows {
		spread += row.weight * (row.observed - mean.Y) * (row.observed - mean.Y)
	}
	n := total * total / squares
	centre, half := mean.Y, z*math.Sqrt(spread/total/(n-1))
	if share {
		centre = (n*mean.Y + z*z/2) / (n + z*z)
		half = z * math.Sqrt(max(0, n*mean.Y*(1-mean.Y))+z*z/4) / (n + z*z)
	}
	return mean, interval(mean.X, centre, half, chart.Blue)
}
