package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/score"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// ROC draws the receiver operating characteristic of a binomial model on the
// complete rows of df, or that of each class against the rest for a multinomial
// one. Rows count by their weights, as in [lariat.Result.Score].
func ROC(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	if !classifies(res) {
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

// rocCurve returns a point for each distinct prediction, and the area beneath.
// The area is NaN unless the rows have both events and others.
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

// Calibration sorts the complete rows of df by their prediction into ten groups of
// equal weight, and draws each group's mean response, with a 95% interval, against
// its mean prediction. It has a panel for each class or response.
func Calibration(res *lariat.Result, df *dataframe.Frame, opts ...lariat.Option) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	if isCox(res) {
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
		if classifies(res) {
			p.X.Label, p.Y.Label, lo, hi = "Predicted probability", "Observed share", 0, 1
		}
		means := chart.Series{Style: chart.Style{Colour: chart.Blue, Line: chart.Solid, Marker: chart.Dot}}
		for _, rows := range groups(outcomes[k], 10) {
			mean, bar := summarise(rows, classifies(res))
			means.Points, p.Bars = append(means.Points, mean), append(p.Bars, bar)
			lo, hi = min(lo, mean.X, mean.Y), max(hi, mean.X, mean.Y)
		}
		p.Series = []chart.Series{means, diagonal(lo, hi)}
		c.Panels = append(c.Panels, p)
	}
	return squared(newFigure("Calibration"+atLambda(res), c)), nil
}

// groups cuts sorted rows into at most n runs of about equal weight, keeping ties together.
func groups(rows []outcome, n float64) (runs [][]outcome) {
	var total, sum float64
	for _, row := range rows {
		total += row.weight
	}
	start, next := 0, 1.0
	for i, row := range rows {
		sum += row.weight
		reached := n*sum/total + 1e-9
		if i == len(rows)-1 || reached >= next && rows[i+1].rank != row.rank {
			runs, start, next = append(runs, rows[start:i+1]), i+1, math.Floor(reached)+1
		}
	}
	return runs
}

// summarise returns a group's mean prediction and response, and a 95% interval for
// the latter: Wilson's for a share, and otherwise the normal one.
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
	n := total * total / squares // Kish's effective size
	centre, half := mean.Y, z*math.Sqrt(spread/total/(n-1))
	if share {
		centre = (n*mean.Y + z*z/2) / (n + z*z)
		half = z * math.Sqrt(max(0, n*mean.Y*(1-mean.Y))+z*z/4) / (n + z*z)
	}
	return mean, chart.Bar{From: chart.Point{X: mean.X, Y: centre - half}, To: chart.Point{X: mean.X, Y: centre + half}, Colour: chart.Blue}
}

// An outcome is one row's prediction and response for one output. For a class they
// are a probability and a share of the row's trials.
type outcome struct {
	predicted, observed float64
	weight, trials      float64 // The weight includes the trials.
	// rank orders the predictions, also where probabilities round to 0 or 1.
	rank float64
}

// outcomesOf returns, for each output, the rows of positive weight in order of rank.
func outcomesOf(res *lariat.Result, df *dataframe.Frame, opts []lariat.Option) ([][]outcome, error) {
	if df == nil {
		return nil, errNoRows
	}
	p, err := res.Compare(df, opts...)
	if err != nil {
		return nil, err
	}
	n, trials, labels := p.Y.Len(), score.Totals(p.Family, p.Y), p.Y.Labels()
	outcomes := make([][]outcome, len(p.Link)/n)
	mean := make([]float64, len(outcomes))
	for i := range n {
		row := outcome{weight: 1, trials: 1}
		if p.Weights != nil {
			row.weight = p.Weights[i]
		}
		if trials != nil {
			row.trials = trials[i]
		}
		if row.weight *= row.trials; row.weight == 0 {
			continue
		}
		for k := range mean {
			mean[k] = p.Link[k*n+i]
		}
		p.Family.Mean(mean)
		for k := range mean {
			row.predicted, row.rank = mean[k], mean[k]
			class := k
			if len(mean) == 1 {
				row.rank, class = p.Link[i], 1
			}
			if row.observed = 0; labels == nil {
				row.observed = p.Y.Column(k)[i] / row.trials
			} else if labels[i] == class {
				row.observed = 1
			}
			outcomes[k] = append(outcomes[k], row)
		}
	}
	if outcomes[0] == nil {
		return nil, errorf("every row has a weight of 0")
	}
	for _, rows := range outcomes {
		slices.SortFunc(rows, func(a, b outcome) int { return cmp.Compare(a.rank, b.rank) })
	}
	return outcomes, nil
}

var errNoRows = errorf("the plot needs rows with their response; a model does not keep those that it was fitted to")

func classifies(res *lariat.Result) bool {
	switch res.Family().(type) {
	case family.Binomial, family.Multinomial:
		return true
	}
	return false
}

func isCox(res *lariat.Result) bool {
	_, ok := res.Family().(family.Cox)
	return ok
}

func diagonal(lo, hi float64) chart.Series {
	return chart.Series{Points: []chart.Point{{X: lo, Y: lo}, {X: hi, Y: hi}}, Style: referenceStyle}
}

// squared makes a lone panel whose axes are alike about as tall as it is wide.
func squared(f *Figure) *Figure {
	if len(f.chart.Panels) == 1 {
		f.Width, f.Height = 4.2, 4.4
	}
	return f
}
