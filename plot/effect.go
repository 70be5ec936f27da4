package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

const (
	mostLines = 7 // of an interaction, that get a colour and a name
	fewValues = 3 // of a number, as of one that is 0 or 1, which are drawn as points
)

// An effectPoint is a row of an effect's frame.
type effectPoint struct {
	label      string
	value      float64 // of a number
	effect     float64
	height     float64 // the ratio, or else the effect
	percentile float64 // 50 if it is not known
	rows       float64 // NaN if they are not known
	base       bool
	from, to   float64 // the ends of a band of numbers; NaN where it has none
}

// isMissing reports whether p stands for the rows that lack the number.
func (p effectPoint) isMissing() bool { return math.IsNaN(p.value) }

// An effectLine is the points that differ only in the first variable.
type effectLine struct {
	name   string
	points []effectPoint
}

// Effect draws a number's effect as a curve, or its bands as stairs, and a factor's level by level,
// with a line or a colour for each value of any other variable, and a panel for each output. Ratios are
// on a logarithmic axis. A curve is dotted below the 5th percentile and above the 95th.
func Effect(f *lariat.Effect) (*Figure, error) {
	if f == nil || f.Variables == nil {
		return nil, errorf("the effect is empty; get one from Explanation.Effect")
	}
	table := f.Frame()
	values, _ := table.Column("value")
	heights, neutral := chart.Axis{Label: "Effect on the linear predictor"}, 0.0
	if f.Ratio != "" {
		heights, neutral = chart.Axis{Label: f.Ratio, Log: true}, 1
	}
	var c chart.Chart
	outputs, lines := effectLines(table, f.Variables)
	for k, output := range outputs {
		p := chart.Panel{Title: output, Guides: []chart.Guide{{At: neutral, Style: referenceStyle}}}
		along, draw := values, drawCurves
		if from, err := table.Column("from"); err == nil && slices.ContainsFunc(from.Floats(), numeric.Finite) {
			along, draw = from, drawBands
		}
		if along.Kind() == dataframe.Number || along.Kind() == dataframe.Time {
			p.X, p.Y = chart.Axis{Label: f.Variables[0], Dates: along.Kind() == dataframe.Time}, heights
			p.Guides[0].Horizontal = true
		} else {
			p.X, draw = heights, drawLevels
		}
		c.Key, c.Notes = draw(&p, lines[k])
		c.Panels = append(c.Panels, p)
	}
	for _, note := range f.Notes {
		c.Notes = append(c.Notes, sentence(note))
	}
	return newFigure("Effect of "+strings.Join(f.Variables, " by "), c), nil
}

// sentence gives a note a capital and a full stop.
func sentence(note string) string {
	if note == "" {
		return ""
	}
	return strings.ToUpper(note[:1]) + note[1:] + "."
}

// effectLines reads an effect's frame into the lines of each output.
func effectLines(table *dataframe.Frame, variables []string) (outputs []string, lines [][]effectLine) {
	or := func(values []float64, i int, otherwise float64) float64 {
		if values == nil {
			return otherwise
		}
		return values[i]
	}
	values, effects, ratios := numbersIn(table, "value"), numbersIn(table, "effect"), numbersIn(table, "ratio")
	percentiles, rows, base := numbersIn(table, "percentile"), numbersIn(table, "rows"), numbersIn(table, "base")
	from, to := numbersIn(table, "from"), numbersIn(table, "to")
	for i := range table.Len() {
		if output := cellIn(table, "output", i); i == 0 || output != outputs[len(outputs)-1] {
			outputs, lines = append(outputs, output), append(lines, nil)
		}
		var by []string
		for a, key := range table.Names()[1:len(variables)] {
			by = append(by, variables[1+a]+" "+cmp.Or(cellIn(table, key, i), "missing"))
		}
		own, name := &lines[len(lines)-1], strings.Join(by, ", ")
		if len(*own) == 0 || (*own)[len(*own)-1].name != name {
			*own = append(*own, effectLine{name: name})
		}
		line := &(*own)[len(*own)-1]
		line.points = append(line.points, effectPoint{
			label: cellIn(table, "value", i), value: or(values, i, 0),
			effect: effects[i], height: or(ratios, i, effects[i]),
			percentile: or(percentiles, i, 50), rows: or(rows, i, math.NaN()), base: base[i] == 1,
			from: or(from, i, math.NaN()), to: or(to, i, math.NaN()),
		})
	}
	return outputs, lines
}

// drawCurves adds the lines to p. Of too many to name, it draws all in grey but the first few.
func drawCurves(p *chart.Panel, lines []effectLine) (key []chart.Entry, notes []string) {
	thin := false
	for k, line := range lines {
		var curve []chart.Point
		from, to, style := 0, 0, chart.Nth(k)
		for _, point := range line.points {
			at := chart.Point{X: point.value, Y: point.height}
			if point.isMissing() {
				if len(lines) == 1 {
					missing := chart.Style{Colour: chart.Vermilion, Line: chart.Dashed}
					p.Guides = append(p.Guides, chart.Guide{At: at.Y, Horizontal: true, Style: missing})
					key = append(key, chart.Entry{Label: "Where it is missing", Style: missing})
				}
				continue
			}
			if point.base {
				p.Series = append(p.Series, chart.Series{Points: []chart.Point{at}, Style: baseStyle})
				key = append(key, chart.Entry{Label: "Base, " + point.label, Style: baseStyle})
			}
			curve = append(curve, at)
			if point.percentile < 5 {
				from = len(curve)
			}
			if point.percentile < 95 {
				to = len(curve)
			}
		}
		if k >= mostLines {
			p.Backdrop = append(p.Backdrop, curve)
			continue
		}
		to = min(to+1, len(curve))
		if len(curve) <= fewValues {
			from, to, style.Marker = 0, len(curve), chart.Disc
		}
		p.Series = append(p.Series, chart.Series{Points: curve[from:to], Style: style})
		if line.name != "" {
			key = append(key, chart.Entry{Label: line.name, Style: style})
		}
		style.Line, thin = chart.Dotted, thin || from > 0 || to < len(curve)
		p.Series = append(p.Series, chart.Series{Points: curve, Style: style})
	}
	if thin {
		key = append(key, chart.Entry{Label: "Few rows", Style: chart.Style{Colour: chart.Blue, Line: chart.Dotted}})
	}
	if len(lines) > mostLines {
		notes = append(notes, fmt.Sprintf("The other %s lines are grey.", document.Count(len(lines)-mostLines)))
	}
	return key, notes
}

var baseStyle = chart.Style{Colour: chart.Ink, Marker: chart.Ring}

// drawLevels adds a row to p for each level, with a point for each line that has rows there.
func drawLevels(p *chart.Panel, lines []effectLine) (key []chart.Entry, notes []string) {
	levels, rows := shownLevels(lines)
	for _, i := range levels {
		name := lines[0].points[i].label
		if !math.IsNaN(rows[i]) {
			name += " (" + document.Count(int(rows[i])) + ")"
		}
		p.Rows = append(p.Rows, name)
	}
	for k, line := range lines {
		series := chart.Series{Style: chart.Style{Colour: chart.Nth(k).Colour, Marker: chart.Disc}}
		if k >= mostLines {
			series.Style = chart.Style{Colour: chart.Pale, Marker: chart.Dot}
		} else if line.name != "" {
			key = append(key, chart.Entry{Label: line.name, Style: series.Style})
		}
		// The points of one level are set a little apart, so that equal ones all show.
		shift := 0.5*(float64(k)+0.5)/float64(len(lines)) - 0.25
		for y, i := range levels {
			point := line.points[i]
			at := chart.Point{X: point.height, Y: float64(y) + shift}
			switch {
			case point.base && len(lines) == 1:
				p.Series = append(p.Series, chart.Series{Points: []chart.Point{at}, Style: baseStyle})
				key = append(key, chart.Entry{Label: "Base, " + point.label, Style: baseStyle})
			case point.rows != 0:
				series.Points = append(series.Points, at)
			}
		}
		p.Series = append(p.Series, series)
	}
	if !math.IsNaN(rows[0]) {
		notes = append(notes, "Each level's rows are in brackets.")
	}
	if len(levels) < len(rows) {
		all := document.Plural(len(rows), "level")
		notes = append(notes, fmt.Sprintf("These are the %d largest of %s.", mostRows, all))
	}
	return key, notes
}

// shownLevels returns the indices of the levels to draw, and the rows of every level. They
// keep the model's order, which may mean something, unless they are too many to read so.
func shownLevels(lines []effectLine) (levels []int, rows []float64) {
	const inOrder = 12
	first := lines[0].points
	rows = make([]float64, len(first))
	for _, line := range lines {
		for i, point := range line.points {
			rows[i] += point.rows
		}
	}
	for i := range first {
		levels = append(levels, i)
	}
	if len(levels) > inOrder {
		slices.SortStableFunc(levels, func(i, j int) int { return cmp.Compare(rows[j], rows[i]) })
		levels = levels[:min(len(levels), mostRows)]
		slices.SortStableFunc(levels, func(i, j int) int { return cmp.Compare(first[j].height, first[i].height) })
	}
	return levels, rows
}
