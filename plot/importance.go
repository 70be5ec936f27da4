package plot

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model/explain"
	"github.com/lariat-stats/lariat/internal/text/document"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// A sized thing is a term, or a variable, with a number.
type sized struct {
	name string
	size float64
}

// Importance draws a bar for each of the 30 most important terms.
func Importance(e *lariat.Explanation) (*Figure, error) {
	if e == nil {
		return nil, errorf("the explanation is nil; get one from Result.Explain")
	}
	table := e.Importance()
	var terms []sized
	for i, size := range numbersIn(table, "importance") {
		if size > 0 {
			terms = append(terms, sized{cellIn(table, "term", i), size})
		}
	}
	if terms == nil {
		return nil, notApplicable("no term is known to matter; choose a smaller λ, or give the rows to measure")
	}
	p := chart.Panel{X: chart.Axis{Label: "SD of its part of the linear predictor"}}
	for _, term := range terms[:min(len(terms), mostRows)] {
		addBox(&p, term.name, 0, term.size, chart.Blue)
	}
	c := chart.Chart{Panels: []chart.Panel{p}}
	if len(terms) > mostRows {
		all := document.Plural(len(terms), "term")
		c.Notes = append(c.Notes, fmt.Sprintf("These are the %d most important of %s in the model.", mostRows, all))
	}
	if e.Warnings() != nil {
		c.Notes = append(c.Notes, "Some terms could not be measured, and are left out.")
	}
	return newFigure("Importance of the terms", c), nil
}

// addBox adds a named row that is filled between two values.
func addBox(p *chart.Panel, name string, from, to float64, colour color.Color) {
	const half = 0.32
	y := float64(len(p.Rows))
	p.Rows = append(p.Rows, name)
	p.Boxes = append(p.Boxes, chart.Box{
		From: chart.Point{X: from, Y: y - half}, To: chart.Point{X: to, Y: y + half}, Colour: colour,
	})
}

// Contributions draws how the terms take one row from the baseline to its linear predictor,
// the largest first, in a panel for each output. The table is from
// [lariat.Explanation.Contributions], and row is an index into it.
func Contributions(table *dataframe.Frame, row int) (*Figure, error) {
	if table == nil || !strings.HasPrefix(strings.Join(table.Names(), ""), explain.BaselineColumn) {
		return nil, errorf("the table has no baseline; get it from Explanation.Contributions")
	}
	if row < 0 || row >= table.Len() {
		return nil, errorf("the index of the row is %d, but the table has %s", row, document.Plural(table.Len(), "row"))
	}
	// Each thing has a column for every output in turn, whose name ends in that output's.
	names := table.Names()
	isTerm := func(name string) bool { return !strings.HasPrefix(name, explain.BaselineColumn) }
	outputs := slices.IndexFunc(names, isTerm)
	if outputs < 1 || len(names)%outputs != 0 {
		return nil, errorf("the table lacks some columns; give it as Explanation.Contributions returns it")
	}
	var c chart.Chart
	for k := range outputs {
		suffix := strings.TrimPrefix(names[k], explain.BaselineColumn)
		var steps []sized
		for j := k; j < len(names); j += outputs {
			values := numbersIn(table, names[j])
			if values == nil || math.IsNaN(values[row]) || math.IsInf(values[row], 0) {
				return nil, errorf("row %d lacks a predictor or has no exposure, so it has no contributions", row+1)
			}
			steps = append(steps, sized{strings.TrimSuffix(names[j], suffix), values[row]})
		}
		p := waterfall(steps[0].size, steps[1:len(steps)-1])
		p.Title = strings.TrimSuffix(strings.TrimPrefix(suffix, "["), "]")
		c.Panels = append(c.Panels, p)
	}
	c.Key = []chart.Entry{
		{Label: "Raises it", Style: chart.Style{Colour: chart.Vermilion, Marker: chart.Swatch}},
		{Label: "Lowers it", Style: chart.Style{Colour: chart.Blue, Marker: chart.Swatch}},
	}
	return newFigure(fmt.Sprintf("What makes the prediction for row %d", row+1), c), nil
}

// waterfall starts each step where the one before ended. The smallest of many are taken as one.
func waterfall(baseline float64, steps []sized) chart.Panel {
	const mostSteps = 15
	slices.SortStableFunc(steps, func(a, b sized) int { return cmp.Compare(math.Abs(b.size), math.Abs(a.size)) })
	if len(steps) > mostSteps {
		rest := sized{name: document.Plural(len(steps)-mostSteps+1, "other")}
		for _, step := range steps[mostSteps-1:] {
			rest.size += step.size
		}
		steps = append(steps[:mostSteps-1], rest)
	}
	p := chart.Panel{X: chart.Axis{Label: "Linear predictor"}}
	p.Guides = []chart.Guide{{At: baseline, Style: referenceStyle}}
	ends := chart.Series{Style: chart.Style{Colour: chart.Ink, Marker: chart.Disc}}
	mark := func(name string, at float64) {
		ends.Points = append(ends.Points, chart.Point{X: at, Y: float64(len(p.Rows))})
		p.Rows = append(p.Rows, name+", "+chart.Number(at))
	}
	mark("Baseline", baseline)
	at := baseline
	for _, step := range steps {
		colour := chart.Blue
		if step.size > 0 {
			colour = chart.Vermilion
		}
		addBox(&p, step.name, at, at+step.size, colour)
		at += step.size
	}
	mark("This row", at)
	p.Series = []chart.Series{ends}
	return p
}

// numbersIn returns the numbers of a table's column, or nil if it has no such column.
func numbersIn(table *dataframe.Frame, name string) []float64 {
	c, _ := table.Column(name)
	return c.Floats()
}

// cellIn spells a cell of a table, or returns "" if it has no such column.
func cellIn(table *dataframe.Frame, name string, i int) string {
	c, err := table.Column(name)
	if err != nil {
		return ""
	}
	return c.Cell(i)
}
