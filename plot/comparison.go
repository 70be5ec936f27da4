package plot

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// Comparison draws each model's difference from the best, with two paired standard
// errors to either side, over the differences in the single folds.
func Comparison(c *lariat.Comparison) (*Figure, error) {
	if c == nil || c.Best < 0 || c.Best >= len(c.Models) {
		return nil, notApplicable("there are no scores; compare two or more models first")
	}
	const (
		below     = 0.22 // of a row, at which its folds lie
		longLabel = 32
	)
	foldStyle, best := chart.Style{Colour: chart.Grey, Marker: chart.Dot}, c.Models[c.Best]
	p := chart.Panel{
		X:      chart.Axis{Label: fmt.Sprintf("Difference in %v from the best model", c.Measure)},
		Guides: []chart.Guide{{Style: referenceStyle}},
	}
	folds := chart.Series{Style: foldStyle}
	notes := []string{fmt.Sprintf("Model %d is the best, with %v %s on %s. Bars reach two paired standard errors.",
		c.Best+1, c.Measure, document.Number(best.Mean), document.Plural(c.Rows, "row"))}
	for m, s := range c.Models {
		reach := 2 * s.DifferenceSE
		from, to := s.Difference-reach, s.Difference+reach
		label := fmt.Sprintf("%d. %s", m+1, modelLabel(s, c.Models))
		if utf8.RuneCountInString(label) > longLabel { // The axis would cut out what tells formulas apart.
			label, notes = fmt.Sprintf("Model %d", m+1), append(notes, label)
		}
		addRow(&p, label, s.Difference, from, to, from > 0 || to < 0)
		for f := 0; f < min(len(s.Folds), len(best.Folds)) && m != c.Best; f++ {
			folds.Points = append(folds.Points, chart.Point{X: s.Folds[f] - best.Folds[f], Y: float64(m) + below})
		}
	}
	key := []chart.Entry{{Label: "Clearly worse", Style: notableStyle}, {Label: "Best, or close", Style: ordinaryStyle}}
	if n := len(best.Folds); n > 1 && n <= mostRows {
		p.Series, key = append(p.Series, folds), append(key, chart.Entry{Label: "One fold", Style: foldStyle})
	}
	figure := chart.Chart{Panels: []chart.Panel{p}, Key: key, Notes: notes}
	return newFigure("Comparison on the same folds", figure), nil
}

// modelLabel is a model's name, or else whichever of its family, penalty and formula vary among all.
func modelLabel(s lariat.ModelScore, all []lariat.ModelScore) string {
	var words []string
	for _, part := range []func(lariat.ModelScore) string{
		func(s lariat.ModelScore) string { return s.Family },
		func(s lariat.ModelScore) string { return s.Penalty },
		func(s lariat.ModelScore) string { return s.Formula },
	} {
		if slices.ContainsFunc(all, func(other lariat.ModelScore) bool { return part(other) != part(s) }) {
			words = append(words, part(s))
		}
	}
	return cmp.Or(s.Name, strings.Join(words, ", "), s.Formula)
}
