package plot

import (
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// fifths draws what happened beside what was predicted, in five groups of rising prediction.
func fifths(v *lariat.Validation) (*Figure, error) {
	res := v.Result()
	table, label := fifthsOf(v)
	if table == nil || table.Len() < 2 || slices.Contains(table.Names(), "output") {
		return nil, notApplicable("the predictions do not fall into groups")
	}
	actual, expected := numbersIn(table, "actual_mean"), numbersIn(table, "expected_mean")
	if actual == nil {
		actual, expected = numbersIn(table, "actual"), numbersIn(table, "expected")
	}
	onAxis := func(mean float64) float64 { return mean }
	if res.Classes() != nil || describe(res).Response == family.EventTimes {
		onAxis = func(share float64) float64 { return 100 * share }
	} else if y := logarithmOf(res); y.Of != "" {
		onAxis, label = y.Inverse, "Typical "+y.Of
	}
	p := chart.Panel{X: chart.Axis{Label: label}}
	predicted := chart.Series{Style: chart.Style{Colour: chart.Ink, Marker: chart.Diamond}}
	for i := range slices.Backward(actual) {
		name := map[int]string{0: "Lowest", len(actual) - 1: "Highest"}[i]
		predicted.Points = append(predicted.Points, chart.Point{X: onAxis(expected[i]), Y: float64(len(p.Rows))})
		if !numeric.Finite(actual[i]) {
			p.Rows = append(p.Rows, name)
			continue
		}
		addBox(&p, name, 0, onAxis(actual[i]), chart.Shades[3])
	}
	p.Series = []chart.Series{predicted}
	fig := newFigure("Cases in groups, from the highest prediction to the lowest", chart.Chart{
		Panels: []chart.Panel{p},
		Key: []chart.Entry{
			{Label: "What happened", Style: chart.Style{Colour: chart.Shades[3], Marker: chart.Swatch}},
			{Label: "What it predicted", Style: predicted.Style},
		},
	})
	fig.Height = 2.5
	return fig, nil
}

// fifthsOf returns the table for [fifths] and what its means are, or nil if the model has none.
// A survival model is judged at the first of its times, or else at about the median event time.
func fifthsOf(v *lariat.Validation) (table *dataframe.Frame, label string) {
	res := v.Result()
	if describe(res).Response != family.EventTimes {
		table, _ = v.Lift(5)
		switch {
		case res.Classes() != nil:
			return table, "Per cent with the outcome"
		case hasOffset(res):
			return table, "Mean " + res.Outputs()[0] + ", for each unit of any exposure"
		}
		return table, "Mean " + res.Outputs()[0]
	}
	times, err := v.AtTimes()
	if err != nil || times.Len() == 0 {
		return nil, ""
	}
	horizon := numbersIn(times, "time")[times.Len()/2]
	if len(v.Times) > 0 {
		horizon = v.Times[0]
	}
	table, _ = v.CalibrationAt(horizon, 5)
	return table, "Per cent with the event by time " + chart.Number(horizon)
}

// intervalInWords gives the 90% prediction interval of a middling row and, unless they are those that
// set it, how often the rows' intervals held their response. It is empty for a model that has none.
func intervalInWords(v *lariat.Validation) string {
	table, err := v.Coverage(0.9, 1)
	if err != nil || table.Len() > 1 {
		return ""
	}
	transform := v.Result().Schema().Formula().Transforms()[0]
	spell := func(column string) string { return plain(transform.Inverse(numbersIn(table, column)[0]), 3) }
	words := fmt.Sprintf("Where it predicts %s, its 90%% range is %s to %s.",
		spell("predicted"), spell("lower"), spell("upper"))
	if v.OutOfFold() {
		return words
	}
	return words + " Such ranges held the truth in " + percent(numbersIn(table, "covered")[0]) + " of the rows."
}
