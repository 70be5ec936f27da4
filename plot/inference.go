package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// mostRows is where a list of terms stops, as it does in a summary.
const mostRows = 30

var (
	notableStyle  = chart.Style{Colour: chart.Vermilion, Marker: chart.Disc}
	ordinaryStyle = chart.Style{Colour: chart.Blue, Marker: chart.Ring}
)

// Intervals draws each slope with its confidence interval, in a panel for each
// class or response. Of many, it keeps the 30 with the smallest p-values. If
// inf.Ratios applies, it draws the ratios on a logarithmic axis.
//
// An inference comes from [lariat.Model.Infer] or [lariat.Result.Inference].
func Intervals(inf *lariat.Inference) (*Figure, error) {
	if inf == nil {
		return nil, notApplicable("a penalised fit has no intervals; " +
			"fit at λ = 0 alone, or infer them from the data by the debiased lasso")
	}
	var outputs []string
	slopes, unusable := map[string][]lariat.Estimate{}, 0
	for _, e := range inf.Estimates {
		switch {
		case e.Term == "(Intercept)":
		case e.Separated || !numeric.Finite(e.Lower) || !numeric.Finite(e.Upper):
			unusable++
		default:
			if slopes[e.Output] == nil {
				outputs = append(outputs, e.Output)
			}
			slopes[e.Output] = append(slopes[e.Output], e)
		}
	}
	if outputs == nil {
		return nil, notApplicable("no slope could be estimated; the table of the inference says why")
	}
	axis, onAxis := chart.Axis{Label: "Coefficient"}, func(v float64) float64 { return v }
	if slices.Contains(inf.Frame().Names(), "ratio") {
		axis, onAxis = chart.Axis{Label: "Ratio, exp(coefficient)", Log: true}, math.Exp
	}
	c := chart.Chart{Key: []chart.Entry{
		{Label: "Interval excludes " + chart.Number(onAxis(0)), Style: notableStyle},
		{Label: "Includes it", Style: ordinaryStyle},
	}}
	for k, title := range titles(outputs) {
		p := chart.Panel{Title: title, X: axis, Guides: []chart.Guide{{At: onAxis(0), Style: referenceStyle}}}
		estimates := slopes[outputs[k]]
		if n := len(estimates); n > mostRows {
			slices.SortStableFunc(estimates, func(a, b lariat.Estimate) int {
				return cmp.Compare(math.Abs(b.Statistic), math.Abs(a.Statistic))
			})
			estimates = estimates[:mostRows]
			c.Notes = []string{fmt.Sprintf("These are the %d of %s with the smallest p-values. The intervals do not "+
				"allow for that choice.", mostRows, document.Plural(n, "slope"))}
		}
		for _, e := range estimates {
			addRow(&p, e.Term, onAxis(e.Value), onAxis(e.Lower), onAxis(e.Upper), e.Lower > 0 || e.Upper < 0)
		}
		c.Panels = append(c.Panels, p)
	}
	if unusable > 0 {
		c.Notes = append(c.Notes, "Left out as aliased, separated or untested: "+document.Plural(unusable, "slope")+".")
	}
	what := "Debiased lasso"
	if inf.Likelihood != nil {
		what = "Estimates"
	}
	return newFigure(fmt.Sprintf("%s with %s%% confidence intervals", what, chart.Number(100*inf.Level)), c), nil
}

// Stability draws how often each term was selected, for the 30 most frequent or
// all that are stable, up to 200.
func Stability(s *lariat.Stability) (*Figure, error) {
	if s == nil || len(s.Terms) == 0 {
		return nil, notApplicable("there are no frequencies; run stability selection on a model with penalised terms")
	}
	p := chart.Panel{
		X:      chart.Axis{Label: "Share of the halves that selected the term", Include: []float64{0, 1}},
		Guides: []chart.Guide{{At: s.Options.Cutoff, Style: referenceStyle}},
	}
	for i, t := range s.Terms {
		if i < mostRows || t.Stable && i < 200 {
			addRow(&p, t.Term, t.Frequency, 0, t.Frequency, t.Stable)
		}
	}
	c := chart.Chart{Panels: []chart.Panel{p}, Key: []chart.Entry{
		{Label: "Stable", Style: notableStyle}, {Label: "Not stable", Style: ordinaryStyle},
		{Label: "Cutoff, " + chart.Number(s.Options.Cutoff), Style: referenceStyle},
	}}
	if len(p.Rows) < len(s.Terms) {
		terms := document.Plural(len(s.Terms), "term")
		c.Notes = []string{fmt.Sprintf("These are the %d most frequent of %s.", len(p.Rows), terms)}
	}
	if numeric.Finite(s.Bound) {
		c.Notes = append(c.Notes, "The expected number of false selections is at most "+chart.Number(s.Bound)+".")
	}
	return newFigure("Stability selection", c), nil
}

// addRow adds a named row with a value and a bar.
func addRow(p *chart.Panel, name string, value, from, to float64, notable bool) {
	y, style := float64(len(p.Rows)), ordinaryStyle
	if notable {
		style = notableStyle
	}
	p.Rows = append(p.Rows, name)
	p.Bars = append(p.Bars, chart.Bar{
		From: chart.Point{X: from, Y: y}, To: chart.Point{X: to, Y: y}, Colour: style.Colour,
	})
	p.Series = append(p.Series, chart.Series{Points: []chart.Point{{X: value, Y: y}}, Style: style})
}
