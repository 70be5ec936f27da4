package plot

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

var expectedStyle = chart.Style{Colour: chart.Vermilion, Line: chart.Dashed, Marker: chart.Diamond}

// Lift draws the actual and the expected mean in each group of [lariat.Validation.Lift].
func Lift(v *lariat.Validation, groups int) (*Figure, error) {
	parts, err := partsOf(v, "output", func(v *lariat.Validation) (*dataframe.Frame, error) { return v.Lift(groups) })
	if err != nil {
		return nil, err
	}
	c := chart.Chart{Key: []chart.Entry{
		{Label: "Actual, with a 95% interval", Style: actualStyle}, {Label: "Expected", Style: expectedStyle},
	}}
	for _, output := range parts {
		// Each group stands at the middle of its share of the exposure.
		exposure := output.numbers("exposure")
		middle, total := floats.CumSum(make([]float64, len(exposure)), exposure), floats.Sum(exposure)
		for k := range middle {
			middle[k] = 100 * (middle[k] - exposure[k]/2) / total
		}
		c.Panels = append(c.Panels, chart.Panel{
			Title: output.label,
			X:     chart.Axis{Label: "Percentile of the prediction", Include: []float64{0, 100}},
			Y:     chart.Axis{Label: meanLabel(v, output)},
			Bars:  output.bars(middle),
			Series: []chart.Series{
				{Points: pointsOf(middle, output.numbers("actual_mean")), Style: actualStyle},
				{Points: pointsOf(middle, output.numbers("expected_mean")), Style: expectedStyle},
			},
		})
	}
	return newFigure("Lift"+ofRows(v), c), nil
}

// ActualExpected draws the actual and the expected mean for each value or range of a column, as
// [lariat.Validation.ActualExpected] gives them. Of many values it keeps the 30 with the most exposure.
func ActualExpected(v *lariat.Validation, column string, groups int) (*Figure, error) {
	parts, err := partsOf(v, "output", func(v *lariat.Validation) (*dataframe.Frame, error) {
		return v.ActualExpected(column, groups)
	})
	if err != nil {
		return nil, err
	}
	actual := chart.Series{Style: chart.Style{Colour: chart.Blue, Marker: chart.Disc}}
	expected := chart.Series{Style: chart.Style{Colour: chart.Vermilion, Marker: chart.Diamond}}
	c := chart.Chart{
		Key:   []chart.Entry{{Label: "Actual", Style: actual.Style}, {Label: "Expected", Style: expected.Style}},
		Notes: []string{"Beside each value is its share of the weight or exposure. Any bars are 95% intervals."},
	}
	values, _ := parts[0].table.Column("value") // The table always has it.
	for _, output := range parts {
		exposure := output.numbers("exposure")
		shown, total := numeric.Sequence(len(exposure)), floats.Sum(exposure)
		slices.SortStableFunc(shown, func(i, j int) int { return cmp.Compare(exposure[j], exposure[i]) })
		if len(shown) > mostRows {
			c.Notes = append(c.Notes[:1], fmt.Sprintf("These are the %d largest of %s.",
				mostRows, document.Plural(len(shown), "value")))
		}
		p := chart.Panel{Title: output.label, X: chart.Axis{Label: meanLabel(v, output)}}
		actual.Points, expected.Points = nil, nil
		for row, i := range slices.Sorted(slices.Values(shown[:min(len(shown), mostRows)])) {
			at := func(name string) chart.Point { return chart.Point{X: output.numbers(name)[i], Y: float64(row)} }
			p.Rows = append(p.Rows, values.Cell(output.start+i)+" ("+document.Percent(exposure[i]/total)+")")
			actual.Points = append(actual.Points, at("actual_mean"))
			expected.Points = append(expected.Points, at("expected_mean"))
			if slices.Contains(output.table.Names(), "lower") && at("lower").X <= at("upper").X {
				p.Bars = append(p.Bars, chart.Bar{From: at("lower"), To: at("upper"), Colour: chart.Blue})
			}
		}
		p.Series = []chart.Series{actual, expected}
		c.Panels = append(c.Panels, p)
	}
	return newFigure("Actual and expected by "+column+ofRows(v), c), nil
}

// meanLabel names the means in a table of groups.
func meanLabel(v *lariat.Validation, groups part) string {
	switch {
	case describe(v.Result()).Response == family.EventTimes:
		return "Events per row"
	case v.Scores().Confusion != nil:
		return "Share in the class"
	case hasOffset(v.Result()) && !slices.Equal(groups.numbers("rows"), groups.numbers("exposure")):
		return "Mean per unit of exposure or weight"
	}
	return "Mean response"
}

func hasOffset(res *lariat.Result) bool {
	return strings.Contains(res.Schema().Formula().String(), "offset(")
}

// Lorenz draws [lariat.Validation.Lorenz]. The further it sags, the better the model tells
// low rates from high ones.
func Lorenz(v *lariat.Validation) (*Figure, error) {
	parts, err := partsOf(v, "", (*lariat.Validation).Lorenz)
	if err != nil {
		return nil, err
	}
	curve := append([]chart.Point{{}}, parts[0].points("exposure", "actual")...)
	title := fmt.Sprintf("Gini %.3f", 1-2*areaUnder(curve))
	if v.Scores().Confusion != nil {
		title = fmt.Sprintf("Gini (2·AUC − 1) %.3f", v.Scores().Measures[cv.Gini])
	}
	p := chart.Panel{
		Title:  title,
		X:      chart.Axis{Label: "Share of exposure, lowest predictions first"},
		Y:      chart.Axis{Label: "Share of the actual total"},
		Series: []chart.Series{{Points: curve, Style: chart.Nth(0)}, diagonal(0, 1)},
	}
	return squared(newFigure("Lorenz curve"+ofRows(v), chart.Chart{Panels: []chart.Panel{p}})), nil
}
