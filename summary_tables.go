package lariat

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/internal/document"
)

const (
	coefficientsShown = 30
	zerosShownUpTo    = 15 // columns in the design
	pathRowsShown     = 10
	chosenMark        = " *"
)

// choiceTable sets the two rules of cross-validation side by side.
func (r *Result) choiceTable() document.Table {
	t := document.Table{Header: []string{"Rule", "λ", "γ", "Columns", "Explained", "CV " + r.measureName(), "SE"}}
	add := func(rule Rule, c cv.Point) {
		name, s := rule.String(), r.path.Solutions[c.Index]
		if r.chosen.rule == reason(name) {
			name += chosenMark
		}
		if blend, err := s.Blend(c.Gamma); err == nil {
			s = blend
		}
		t.Rows = append(t.Rows, []string{name, document.Number(c.Lambda), labelOf(c.Gamma), document.Count(len(s.Support)),
			document.Percent(s.Explained), document.Number(c.Mean), document.Number(c.SE)})
	}
	add(OneSE, r.validated.OneSE)
	add(Min, r.validated.Min)
	if !r.isRelaxed() {
		t.Header = slices.Delete(t.Header, 2, 3)
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, 2, 3)
		}
	}
	return t
}

// pathTable shows evenly spaced steps of the path, and the chosen one.
func (r *Result) pathTable() document.Table {
	t := document.Table{Header: []string{"Step", "λ", "Columns", "Explained"}}
	if r.selection != nil {
		t.Header = append(t.Header, strings.ToUpper(r.selection.Criterion.String()))
	}
	last := len(r.path.Solutions) - 1
	stride := max(1, (last+pathRowsShown-2)/(pathRowsShown-1))
	for k, s := range r.path.Solutions {
		step := fmt.Sprint(k + 1)
		if s.Lambda == r.chosen.Lambda {
			step += chosenMark
		} else if k%stride != 0 && k != last {
			continue
		}
		if blend, err := s.Blend(r.chosen.gamma); err == nil {
			s = blend
		}
		row := []string{step, document.Number(s.Lambda), document.Count(len(s.Support)), document.Percent(s.Explained)}
		if r.selection != nil {
			row = append(row, fmt.Sprintf("%.1f", r.selection.Value[k]))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (s Summary) coefficientTable() document.Table {
	r, quantities := s.result, s.quantities()
	t := document.Table{Header: []string{"Term"}}
	var columns []int
	columns, t.Footer = s.shownColumns(quantities[1])
	if outputs := r.Outputs(); len(outputs) > 1 {
		t.Header, quantities = append(t.Header, outputs...), quantities[:1]
	} else {
		for _, q := range quantities {
			t.Header = append(t.Header, q.heading)
		}
	}
	add := func(name string, j int) {
		row := []string{name}
		for at, q := range quantities {
			for _, v := range q.of(j) {
				// Beside a coefficient of 0, further numbers are only clutter.
				if row = append(row, ""); !math.IsNaN(v) && (at == 0 || row[1] != "0") {
					row[len(row)-1] = document.Number(v)
				}
			}
		}
		t.Rows = append(t.Rows, row)
	}
	if r.schema.Intercept() {
		add(interceptName, interceptColumn)
	}
	for _, j := range columns {
		add(r.names[j], j)
	}
	return t
}

// shownColumns picks the columns to list, and says which are left out.
func (s Summary) shownColumns(standardised quantity) (columns []int, footer string) {
	p, columns := len(s.result.names), slices.Clone(s.result.chosen.Support)
	if p <= zerosShownUpTo {
		return indices(p), ""
	}
	var omitted []string
	zeros := p - len(columns)
	if !s.All && len(columns) > coefficientsShown {
		size := make(map[int]float64, len(columns))
		for _, j := range columns {
			for _, v := range standardised.of(j) {
				size[j] = max(size[j], math.Abs(v))
			}
		}
		slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(size[b], size[a]) })
		omitted = append(omitted, document.Count(len(columns)-coefficientsShown)+" of smaller standardised size")
		columns = columns[:coefficientsShown]
	}
	if zeros > 0 {
		omitted = append(omitted, document.Count(zeros)+" equal to 0")
	}
	if omitted == nil {
		return columns, ""
	}
	return columns, "Coefficients not shown: " + strings.Join(omitted, "; ") + "."
}
