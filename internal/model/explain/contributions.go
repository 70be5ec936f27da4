package explain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/profile"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// The columns of contributions that are not terms.
const (
	BaselineColumn = "(baseline)"
	OffsetColumn   = "(offset)"
	LinkColumn     = "(link)"
)

// Contributions returns, for each row of df, the baseline, each term's own part, any offset,
// and the linear predictor that they add up to.
func (e *Explanation) Contributions(df *dataframe.Frame, o fitted.NewRows) (*dataframe.Frame, error) {
	if numeric.FirstNonFinite(e.baseline) >= 0 {
		return nil, e.needsRows("contributions")
	}
	rows, err := e.fit.Evaluate(df, o)
	if err != nil {
		return nil, err
	}
	link := rows.Link()
	length, n := len(link)/e.outputs(), len(rows.Rows)
	if err := memory.Check(8 * float64(len(link)) * float64(len(e.parts))); err != nil {
		return nil, model.Errorf("the contributions of %d terms to %d rows %w; give fewer rows",
			len(e.parts), length, err)
	}
	var evaluate profile.Evaluator
	if o.Matrix != nil {
		evaluate = e.matrixEvaluator(o.Matrix, rows.Rows)
	} else {
		evaluate = e.fit.Schema.Evaluator(df, rows.Rows, e.fit.WithUnseen(formula.BuildOptions{Predict: true}, o))
	}
	names, columns := []string{BaselineColumn}, [][]float64{repeatEach(e.baseline, n)}
	for _, t := range e.terms.All {
		p := e.parts[t]
		if p == nil {
			continue
		}
		values := repeatEach(p.mean, n)
		floats.Scale(-1, values)
		if err := addPieces(values, p.pieces, evaluate.Once(), n); err != nil {
			return nil, err
		}
		name := t.Name
		if name == BaselineColumn || name == OffsetColumn || name == LinkColumn {
			name = "`" + name + "`"
		}
		names, columns = append(names, name), append(columns, values)
	}
	offset := slices.Concat(rows.Offset...)
	fillUnknown(columns, model.Gather(link, rows.Rows, length), offset)
	if offset != nil {
		names, columns = append(names, OffsetColumn), append(columns, offset)
	}
	var all []dataframe.Column
	for c, values := range columns {
		spread := numeric.NaNs(len(link))
		if n > 0 {
			spread = model.Spread(values, rows.Rows, length, math.NaN())
		}
		all = append(all, e.fit.ByOutput(names[c], spread)...)
	}
	return dataframe.New(append(all, e.fit.ByOutput(LinkColumn, link)...)...)
}

// repeatEach returns n copies of each value, one value after another.
func repeatEach(values []float64, n int) []float64 {
	repeated := make([]float64, len(values)*n)
	for at := range repeated {
		repeated[at] = values[at/n]
	}
	return repeated
}

// addPieces adds the pieces' values in n rows to dst, which has one output after another.
// A row in which a factor has no level gets NaN.
func addPieces(dst []float64, pieces []piece, evaluate profile.Evaluator, n int) error {
	for _, p := range pieces {
		cells, err := evaluate.Cells(p.Factors, n)
		if err != nil {
			return err
		}
		for lo := 0; lo < n; lo += profile.Block {
			hi := min(lo+profile.Block, n)
			numbers, err := evaluate.Product(p.Numbers, lo, hi)
			if err != nil {
				return err
			}
			for k, coef := range p.coef {
				for i, cell := range cells[lo:hi] {
					dst[k*n+lo+i] += valueAt(coef, int(cell), numbers, i)
				}
			}
		}
	}
	return nil
}

// valueAt returns a term's value in row i of its numbers, which lies in the given cell.
func valueAt(coef []float64, cell int, numbers [][]float64, i int) (value float64) {
	switch {
	case cell < 0:
		return math.NaN()
	case numbers == nil:
		return coef[cell]
	}
	for d, column := range numbers {
		value += coef[cell*len(numbers)+d] * column[i]
	}
	return value
}

// fillUnknown settles the parts of a level that the model does not know. The simplest term
// with that factor, which comes first, gets all that the prediction made of them.
func fillUnknown(columns [][]float64, link, offset []float64) {
	for at, rest := range link {
		if offset != nil {
			rest -= offset[at]
		}
		var first *float64
		for _, values := range columns {
			switch {
			case !math.IsNaN(values[at]):
				rest -= values[at]
			case first == nil:
				first = &values[at]
			default:
				values[at] = 0
			}
		}
		if first != nil {
			*first = 0
			if numeric.Finite(rest) {
				*first = rest
			}
		}
	}
}

// matrixEvaluator evaluates a column of x, as a variable, in the given rows.
func (e *Explanation) matrixEvaluator(x mat.Matrix, rows []int) profile.Evaluator {
	n, _ := x.Dims()
	index := model.IndexOf(e.fit.Names)
	return func(v formula.Variable) (formula.Values, error) {
		return storage.Guard(x, func() (formula.Values, error) {
			column := make([]float64, n)
			profile.NonZeros(x, index[v.Name], func(i int, value float64) { column[i] = value })
			return formula.Values{Columns: [][]float64{model.Gather(column, rows, n)}}, nil
		})
	}
}

// rowsInWords says which rows the parts were measured over.
func (e *Explanation) rowsInWords() string {
	if e.given {
		return "the given rows"
	}
	return "the training rows"
}
