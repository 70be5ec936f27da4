package plot

import (
	"fmt"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// KaplanMeier draws the observed survival or incidence of each risk group, as
// [lariat.Validation.KaplanMeier] gives it.
func KaplanMeier(v *lariat.Validation, groups int) (*Figure, error) {
	parts, err := partsOf(v, "group", func(v *lariat.Validation) (*dataframe.Frame, error) {
		return v.KaplanMeier(groups)
	})
	if err != nil {
		return nil, err
	}
	kind := curveKindOf(v.Result())
	p := kind.panel(kind.observedLabel)
	for k, group := range parts {
		name := group.label
		switch {
		case len(parts) == 1:
			name = ""
		case k == 0:
			name += ", lowest risk"
		case k == len(parts)-1:
			name += ", highest risk"
		}
		curve := kind.steps(group.numbers("time"), group.numbers(kind.name))
		p.Series = append(p.Series, chart.Series{Name: name, Points: curve, Style: chart.Nth(k)})
	}
	note := fmt.Sprintf("The rows are cut by predicted risk into %d groups of about equal weight.", len(parts))
	if len(parts) == 1 {
		note = "All the rows are in one group."
	}
	c := chart.Chart{Panels: []chart.Panel{p}, Notes: []string{note}}
	return newFigure(kind.observedTitle+ofRows(v), c), nil
}

// AtTimes draws a Cox model's Brier score and AUC against time, as [lariat.Validation.AtTimes] gives them.
func AtTimes(v *lariat.Validation) (*Figure, error) {
	parts, err := partsOf(v, "", func(v *lariat.Validation) (*dataframe.Frame, error) { return v.AtTimes() })
	if err != nil {
		return nil, err
	}
	scores, time := parts[0], chart.Axis{Label: "Time"}
	model, guess := chart.Nth(0), referenceStyle
	if scores.end == 1 {
		model.Marker, guess.Marker = chart.Disc, chart.Ring
	}
	return newFigure("Scores over time"+ofRows(v), chart.Chart{
		Key: []chart.Entry{{Label: "Model", Style: model}, {Label: "Without predictors", Style: guess}},
		Panels: []chart.Panel{{
			Title: "Brier score: lower is better", X: time, Y: chart.Axis{Label: "Brier score", Include: []float64{0}},
			Series: []chart.Series{
				{Points: scores.points("time", "brier"), Style: model},
				{Points: scores.points("time", "null_brier"), Style: guess},
			},
		}, {
			Title: "AUC: higher is better", X: time, Y: chart.Axis{Label: "AUC", Include: []float64{0.5, 1}},
			Guides: []chart.Guide{{At: 0.5, Horizontal: true, Style: referenceStyle}},
			Series: []chart.Series{{Points: scores.points("time", "auc"), Style: model}},
		}},
	}), nil
}
