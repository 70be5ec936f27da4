package plot

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// Residuals draws the residuals of the complete rows of df against their
// predictions, with the mean of each tenth of the rows. Thousands of rows are
// shaded by their density.
//
// A Gaussian or multinomial model has raw residuals, in a panel for each response
// or class, and a lone Gaussian response adds a normal quantile plot. Other models
// have deviance residuals against the linear predictor.
func Residuals(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	if df == nil {
		return nil, errNoRows
	}
	gaussian := describe(res).Quadratic
	kind, against, x, y := lariat.Deviance, lariat.Link, "Linear predictor", "Deviance residual"
	if gaussian || len(res.Outputs()) > 1 {
		kind, against, x, y = lariat.Raw, lariat.Response, "Prediction", "Residual"
	}
	residuals, err := res.Residuals(df, kind, opts...)
	if err != nil {
		return nil, err
	}
	predictions, err := res.PredictFrame(df, against, leniently(opts)...)
	if err != nil {
		return nil, err
	}
	trendStyle := chart.Style{Colour: chart.Vermilion, Line: chart.Solid}
	c := chart.Chart{Key: []chart.Entry{{Label: "Mean of each tenth of the rows", Style: trendStyle}}}
	for k, title := range titles(res.Outputs()) {
		points := pointsOf(floatsOf(predictions, k), floatsOf(residuals, k))
		points = slices.DeleteFunc(points, func(p chart.Point) bool {
			return !numeric.Finite(p.X) || !numeric.Finite(p.Y)
		})
		slices.SortFunc(points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
		c.Panels = append(c.Panels, chart.Panel{
			Title: title, X: chart.Axis{Label: x}, Y: chart.Axis{Label: y}, Cloud: points,
			Guides: []chart.Guide{{Horizontal: true, Style: referenceStyle}},
			Series: []chart.Series{{Points: trend(points), Style: trendStyle}},
		})
	}
	if gaussian && len(c.Panels) == 1 && len(c.Panels[0].Cloud) > 1 {
		c.Panels = append(c.Panels, quantilePanel(c.Panels[0].Cloud))
	}
	return newFigure("Residuals"+atLambda(res), c), nil
}

// trend returns the mean of each tenth of the sorted points, keeping ties together.
func trend(points []chart.Point) (means []chart.Point) {
	rows := make([]score.Outcome, len(points))
	for i, p := range points {
		rows[i] = score.Outcome{Predicted: p.X, Rank: p.X, Observed: p.Y, Weight: 1, Trials: 1}
	}
	for _, run := range score.Groups(rows, 10) {
		mean := score.Summarise(run, false)
		means = append(means, chart.Point{X: mean.Predicted, Y: mean.Observed})
	}
	return means
}

// quantilePanel sets the ith smallest of n residuals, from 0, against the normal quantile
// Φ⁻¹((i + ½)/n). The reference line passes through the quartiles, which outliers do not move.
func quantilePanel(residuals []chart.Point) chart.Panel {
	n := len(residuals)
	points := slices.Clone(residuals)
	slices.SortFunc(points, func(a, b chart.Point) int { return cmp.Compare(a.Y, b.Y) })
	for i := range points {
		points[i].X = distuv.UnitNormal.Quantile((float64(i) + 0.5) / float64(n))
	}
	lower, upper := points[n/4], points[n-1-n/4]
	on := func(x float64) chart.Point {
		return chart.Point{X: x, Y: lower.Y + (x-lower.X)*(upper.Y-lower.Y)/(upper.X-lower.X)}
	}
	return chart.Panel{
		X: chart.Axis{Label: "Normal quantile"}, Y: chart.Axis{Label: "Residual"}, Cloud: points,
		Series: []chart.Series{{Points: []chart.Point{on(points[0].X), on(points[n-1].X)}, Style: referenceStyle}},
	}
}

// floatsOf returns column k of a frame of numbers.
func floatsOf(df *dataframe.Frame, k int) []float64 {
	column, _ := df.Column(df.Names()[k]) // The name is the frame's own.
	return column.Floats()
}

// quietly returns the options for reading rows whose warnings were already given.
func quietly(opts []lariat.Option) []lariat.Option {
	return append(slices.Clip(opts), lariat.OnWarning(func(string) {}))
}

// leniently is quietly for predicting rows that have been scored. Only one without weight can
// still have a level that the options do not provide for, and that is no reason to fail.
func leniently(opts []lariat.Option) []lariat.Option {
	return append([]lariat.Option{lariat.UnseenAsAverage()}, quietly(opts)...)
}
