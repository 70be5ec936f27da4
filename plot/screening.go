package plot

import (
	"context"
	"errors"
	"slices"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/plot/internal/chart"
	"github.com/lariat-stats/lariat/screen"
)

// Screening fits the model once with each rule, and draws how many columns the
// rule kept at each λ, above the number in the model. By default the rules are all
// of [screen.Rules] that apply.
func Screening(ctx context.Context, m lariat.Model, df *dataframe.Frame, rules ...screen.Rule) (*Figure, error) {
	all := len(rules) == 0
	if all {
		rules = screen.Rules()
	}
	if slices.Contains(rules, nil) {
		return nil, errorf("a screening rule is nil; give rules from package screen")
	}
	p := chart.Panel{X: lambdaAxis, Y: chart.Axis{Label: "Columns", Log: true}}
	// Rules often end on the same count, so only a key can tell their lines apart.
	var key []chart.Entry
	add := func(name string, path *glmpath.Path, counts []int, style chart.Style) {
		p.Series = append(p.Series, chart.Series{Points: pointsOf(path.Lambda(), counts), Style: style})
		key = append(key, chart.Entry{Label: name, Style: style})
	}
	var path *glmpath.Path
	for _, rule := range rules {
		m.Path.Screen = rule
		res, err := m.Fit(ctx, df)
		if refusal, ok := errors.AsType[*lariat.InputError](err); ok && all && refusal.Field == "Screen" {
			continue
		}
		if err != nil {
			return nil, err
		}
		path = res.Path()
		kept := along(path, func(s glmpath.Solution) int { return s.Screening.Kept })
		add(rule.String(), path, kept, chart.Nth(len(key)))
	}
	add("In the model", path, sizesOf(path), chart.Style{Colour: chart.Grey, Marker: chart.Dot})
	return newFigure("Columns kept by each screening rule", chart.Chart{Panels: []chart.Panel{p}, Key: key}), nil
}
