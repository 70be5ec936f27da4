package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// The limits and marks of the tables.
const (
	coefficientsShown = 30
	zerosShownUpTo    = 15 // columns in the design
	pathRowsShown     = 10
	chosenMark        = " *"
)

// choiceTable sets the two rules of cross-validation side by side.
func (r Result) choiceTable() document.Table {
	t := document.Table{Header: []string{"Rule", "λ", "γ", "Columns", "Explained", "CV " + r.measureName(), "SE"}}
	add := func(rule fitted.Reason, c cv.Point) {
		name, s := string(rule), r.Path.Solutions[c.Index]
		if r.Chosen.Rule == rule {
			name += chosenMark
		}
		if blend, err := s.Blend(c.Gamma); err == nil {
			s = blend
		}
		t.Rows = append(t.Rows, []string{
			name, document.Number(c.Lambda), model.Label(c.Gamma), document.Count(len(s.Support)),
			document.Percent(s.Explained), document.Number(c.Mean), document.Number(c.SE),
		})
	}
	add(fitted.ByOneSE, r.Validated.OneSE)
	add(fitted.ByMin, r.Validated.Min)
	// γ is always 1 then, so its column says nothing.
	if !r.IsRelaxed() {
		t.Header = slices.Delete(t.Header, 2, 3)
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, 2, 3)
		}
	}
	return t
}

// pathTable shows evenly spaced steps of the path, and the chosen one.
func (r Result) pathTable() document.Table {
	t := document.Table{Header: []string{"Step", "λ", "Columns", "Explained"}}
	if r.Selection != nil {
		t.Header = append(t.Header, strings.ToUpper(r.Selection.Criterion.String()))
	}
	last := len(r.Path.Solutions) - 1
	// The stride is ⌈last/(pathRowsShown − 1)⌉, so that the first and last steps are among the
	// rows.
	stride := max(1, (last+pathRowsShown-2)/(pathRowsShown-1))
	for k, s := range r.Path.Solutions {
		step := fmt.Sprint(k + 1)
		if s.Lambda == r.Chosen.Lambda {
			step += chosenMark
		} else if k%stride != 0 && k != last {
			continue
		}
		if blend, err := s.Blend(r.Chosen.Gamma); err == nil {
			s = blend
		}
		row := []string{step, document.Number(s.Lambda), document.Count(len(s.Support)), document.Percent(s.Explained)}
		if r.Selection != nil {
			row = append(row, fmt.Sprintf("%.1f", r.Selection.Value[k]))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
