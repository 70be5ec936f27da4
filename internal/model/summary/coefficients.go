package summary

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// intercepts names the intercept, or an ordinal model's thresholds. Among the indices of columns, −1, −2
// and so on stand for them.
func (r Result) intercepts() (names []string, columns []int) {
	if r.IsOrdinal() {
		names = r.ParameterNames()
	} else if r.Schema.Intercept() {
		names = []string{model.InterceptName}
	}
	for k := range names {
		columns = append(columns, -1-k)
	}
	return names, columns
}

// A quantity is one thing that the summary says of each coefficient.
type quantity struct {
	key, heading string
	of           func(column int) []float64 // for each output; NaN where it has no meaning
}

// quantities returns the coefficient β, then β times its column's standard deviation,
// then exp(β) if that is a ratio and is asked for. The intercept has only the first.
func (r Result) quantities() []quantity {
	derive := func(f func(coef float64, column int) float64) func(int) []float64 {
		return func(j int) []float64 {
			if j < 0 {
				return numeric.NaNs(len(r.Chosen.Intercept))
			}
			values := fitted.CoefficientsOf(r.Chosen.Solution, j)
			for k, coef := range values {
				values[k] = f(coef, j)
			}
			return values
		}
	}
	all := []quantity{
		{"coefficient", "Coefficient", func(j int) []float64 {
			switch {
			case j < 0 && r.IsOrdinal():
				return []float64{r.Chosen.Parameters[-1-j]}
			case j < 0:
				return r.Chosen.Intercept
			}
			return fitted.CoefficientsOf(r.Chosen.Solution, j)
		}},
		{"standardised", "Standardised", derive(func(coef float64, j int) float64 { return coef * r.Path.Scale[j] })},
	}
	if name := r.Describe().Ratio; r.Ratios && name != "" {
		ratio := ratioOf(r.Spec)
		of := derive(func(coef float64, j int) float64 { return ratio(r.Names[j], coef) })
		all = append(all, quantity{"ratio", name, of})
	}
	return all
}

// ratioOf returns a function that gives exp(v) for a named column, or NaN for one column of a curve.
func ratioOf(s *model.Spec) func(column string, v float64) float64 {
	curves := s.CurveColumns()
	return func(column string, v float64) float64 {
		if curves[column] {
			return math.NaN()
		}
		return math.Exp(v)
	}
}

// Frame returns every quantity for any intercept and each column.
func (r Result) Frame() *dataframe.Frame { return r.frame(r.quantities()) }

// Coefficients is [Result.Frame] with the coefficients alone.
func (r Result) Coefficients() *dataframe.Frame { return r.frame(r.quantities()[:1]) }

// frame returns a column of terms, and one for each quantity and output.
func (r Result) frame(quantities []quantity) *dataframe.Frame {
	terms, columns := r.intercepts()
	terms, columns = append(terms, r.Names...), append(columns, numeric.Sequence(len(r.Names))...)
	frame := []dataframe.Column{dataframe.Strings("term", terms)}
	for _, q := range quantities {
		values := make([]float64, len(columns)*len(r.Chosen.Slopes))
		for i, j := range columns {
			for k, v := range q.of(j) {
				values[k*len(columns)+i] = v
			}
		}
		frame = append(frame, r.ByOutput(q.key, values)...)
	}
	return frameOf(frame)
}

// coefficientTable has a column for each quantity, or with several outputs for each of those.
func (r Result) coefficientTable() document.Table {
	quantities := r.quantities()
	t := document.Table{Header: []string{"Term"}}
	var columns []int
	columns, t.Footer = r.shownColumns(quantities[1])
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
				row = append(row, "")
				if !math.IsNaN(v) && (at == 0 || row[1] != "0") {
					row[len(row)-1] = document.Number(v)
				}
			}
		}
		t.Rows = append(t.Rows, row)
	}
	names, intercepts := r.intercepts()
	for k, j := range intercepts {
		add(names[k], j)
	}
	for _, j := range columns {
		add(r.Names[j], j)
	}
	return t
}

// shownColumns picks the columns to list, and says which are left out. A narrow design
// shows all. A wide one drops the zeros, and then the smallest on the standardised scale.
func (r Result) shownColumns(standardised quantity) (columns []int, footer string) {
	all, columns := r.withoutShapes(numeric.Sequence(len(r.Names))), r.withoutShapes(slices.Clone(r.Chosen.Support))
	if len(all) <= zerosShownUpTo {
		return all, ""
	}
	var omitted []string
	zeros := len(all) - len(columns)
	if !r.All && len(columns) > coefficientsShown {
		// With several outputs, a column's size is its largest over them.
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
