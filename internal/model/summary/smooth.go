package summary

import (
	"slices"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// The shapes that a smooth term can take, from the simplest.
const (
	absent = "absent"
	linear = "linear"
	curved = "curved"
)

// shapeOf says what the chosen model made of a smooth term for one output. The slope is that of a line.
func (r Result) shapeOf(t formula.Term, output int) (shape string, slope float64) {
	shape, support := absent, r.Chosen.Support
	for at, _ := slices.BinarySearch(support, t.Start); at < len(support) && support[at] < t.End; at++ {
		switch coef := r.Chosen.Slopes[output][at]; {
		case coef == 0:
		case support[at] == t.Start:
			shape, slope = linear, coef
		default:
			return curved, 0
		}
	}
	return shape, slope
}

// describeSmooths adds a table of the smooth terms, if there are any, with a column for each output.
// Among many, it leaves out those that are absent.
func (r Result) describeSmooths(d *document.Document) {
	terms := r.SmoothTerms()
	if len(terms) == 0 {
		return
	}
	t := document.Table{Header: []string{"Smooth term", "Shape"}}
	if outputs := r.Outputs(); len(outputs) > 1 {
		t.Header = append(t.Header[:1], outputs...)
	}
	for _, term := range terms {
		row := []string{term.Name}
		for k := range r.Chosen.Slopes {
			shape, slope := r.shapeOf(term, k)
			if shape == linear {
				shape += ", slope " + document.Number(slope)
			}
			row = append(row, shape)
		}
		isPresent := slices.ContainsFunc(row[1:], func(shape string) bool { return shape != absent })
		if isPresent || len(terms) <= zerosShownUpTo || r.All {
			t.Rows = append(t.Rows, row)
		}
	}
	if hidden := len(terms) - len(t.Rows); hidden > 0 {
		t.Footer = "Not shown: " + document.Plural(hidden, "absent term") + "."
	}
	d.Tables = append(d.Tables, t)
}

// A smoothJSON has a smooth term's shape for each output.
type smoothJSON struct {
	Term  string   `json:"term"`
	Shape []string `json:"shape"`
}

func (r Result) smoothsJSON() (smooths []smoothJSON) {
	for _, t := range r.SmoothTerms() {
		shapes := make([]string, len(r.Chosen.Slopes))
		for k := range shapes {
			shapes[k], _ = r.shapeOf(t, k)
		}
		smooths = append(smooths, smoothJSON{t.Name, shapes})
	}
	return smooths
}

// withoutShapes takes out of a list the columns of the terms that have a table of their own. Shrunk levels
// stay if all coefficients are asked for.
func (r Result) withoutShapes(columns []int) []int {
	terms, hidden := append(r.SmoothTerms(), r.SteppedTerms()...), map[int]bool{}
	if !r.All {
		terms = append(terms, r.ShrunkTerms()...)
	}
	for _, t := range terms {
		for j := t.Start; j < t.End; j++ {
			hidden[j] = true
		}
	}
	return slices.DeleteFunc(columns, func(j int) bool { return hidden[j] })
}
