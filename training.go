package lariat

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
)

// A training is a model bound to its data, ready for the solver.
type training struct {
	*spec
	model   Model
	frame   *dataframe.Frame
	design  *formula.Design
	problem glmpath.Problem
	rows    []int      // the index in the frame of each row of the problem
	options cv.Options // only Path is set, unless the model is cross-validated
}

// prepare is [Model.bind] for what studies the terms, and so needs some.
func (m Model) prepare(df *dataframe.Frame) (*training, error) {
	t, err := m.bind(df)
	if err == nil && len(t.names) == 0 {
		return nil, badOption("Formula", "it has no predictors; add one after the ~, or a dot for all the other columns")
	}
	return t, err
}

// bind is the step from a model and a frame to a problem.
func (m Model) bind(df *dataframe.Frame) (*training, error) {
	if df == nil {
		return nil, errNoFrame
	}
	f, err := formula.Parse(m.Formula)
	if err != nil {
		return nil, err
	}
	if err := checkMatrixRows(m.Matrix, df); err != nil {
		return nil, err
	}
	if err := m.checkReserved(df); err != nil {
		return nil, err
	}
	schema, err := f.Learn(df, m.formulaOptions())
	if err != nil {
		return nil, err
	}
	t := &training{model: m, frame: df, options: cv.Options{Path: m.Path}}
	if t.design, err = schema.Build(df, formula.BuildOptions{}); err != nil {
		return nil, err
	}
	if t.rows = t.design.Rows; len(t.rows) == 0 {
		return nil, errNoRows
	}
	out, err := m.learnOutcome(schema, t.design.Response)
	if err != nil {
		return nil, err
	}
	if t.spec, err = m.specify(schema, out); err != nil {
		return nil, err
	}
	if t.problem, err = m.problem(t.spec); err != nil {
		return nil, err
	}
	if err := t.fill(&t.problem, t.design); err != nil {
		return nil, err
	}
	t.counts.add(t.design, t.problem)
	t.warnings = slices.Clone(t.design.Warnings)
	if m.Family == nil && f.Form() == formula.Cbind && len(t.responses) > 1 && looksLikeCounts(t.design.Response) {
		t.warnings = append(t.warnings, "the columns of cbind() were fitted as Gaussian responses; if they are counts of outcomes, name the binomial or multinomial family")
	}
	if m.Matrix != nil {
		t.useMatrix(m.Matrix)
	}
	return t, nil
}

// fill sets the X, Y, weights and offset of prob from a design that has rows,
// and checks that the family accepts them.
func (s *spec) fill(prob *glmpath.Problem, d *formula.Design) (err error) {
	prob.X = predictors(d)
	if prob.Y, err = s.response(d); err != nil {
		return err
	}
	if s.weights != "" {
		w := reserved(d, s.weights)
		if prob.Weights = w.Floats(); prob.Weights == nil {
			return badOption("Weights", "the column %s is text; weights must be numbers", w.Name())
		}
		if i := slices.IndexFunc(prob.Weights, func(w float64) bool { return w < 0 }); i >= 0 {
			return badRow(d.Rows[i], s.weights, "the weight is %g; weights must be 0 or more", prob.Weights[i])
		}
	}
	loss, err := s.family.Loss(prob.Y, prob.Weights)
	if err != nil {
		return s.explainRows(err, d.Rows)
	}
	if k := len(d.Offset); k > 0 && k != loss.Outputs() {
		return badOption("Formula", "the model has %d linear predictors but the offset has %d; give a column for each, as in offset(cbind(a, b))", loss.Outputs(), k)
	}
	prob.Offset = flatten(d.Offset)
	return nil
}

// predictors returns a design's X, which has no columns under y ~ 1.
func predictors(d *formula.Design) mat.Matrix {
	if d.X != nil {
		return d.X
	}
	none, _ := matrix.ColMajor(len(d.Rows), 0, nil) // the shape suits the data
	return none
}

// add counts the rows of a design, from which prob was filled.
func (c *rowCounts) add(d *formula.Design, prob glmpath.Problem) {
	c.dropped += d.Dropped
	c.imputed += d.Imputed
	events, labels := prob.Y.Events(), prob.Y.Labels()
	for i := range d.Rows {
		if prob.Weights != nil && prob.Weights[i] == 0 {
			c.weightless++
			continue
		}
		c.used++
		if events != nil && events[i] || labels != nil && labels[i] == 1 {
			c.events++
		}
	}
}

// useMatrix makes x the problem's X. Since x may be too large to copy, a dropped
// row stays in the problem, with no weight and the first kept row's response.
func (t *training) useMatrix(x mat.Matrix) {
	prob, n, kept := &t.problem, t.frame.Len(), t.design.Rows
	prob.X = x
	if len(kept) == n {
		return
	}
	if prob.Weights == nil {
		prob.Weights = slices.Repeat([]float64{1}, len(kept))
	}
	source := spread(indices(len(kept)), kept, n, 0)
	prob.Y, t.rows = prob.Y.Subset(source), indices(n)
	prob.Weights, prob.Offset = spread(prob.Weights, kept, n, 0), spread(prob.Offset, kept, n, 0)
}

// checkReserved says which field of m names a column that df lacks.
func (m Model) checkReserved(df *dataframe.Frame) error {
	for _, c := range []struct{ field, name string }{{"Weights", m.Weights}, {"FoldColumn", m.FoldColumn}, {"GroupColumn", m.GroupColumn}} {
		if c.name == "" {
			continue
		}
		if _, err := df.Column(c.name); err != nil {
			return badOption(c.field, "the data have %v", err)
		}
	}
	return nil
}

func checkMatrixRows(x mat.Matrix, df *dataframe.Frame) error {
	if x == nil {
		return nil
	}
	if n, _ := x.Dims(); n != df.Len() {
		return badOption("Matrix", "it has %d rows but the data have %d; they must match row for row", n, df.Len())
	}
	return nil
}

// reserved returns one of the columns that a design's schema set aside.
func reserved(d *formula.Design, name string) dataframe.Column {
	return d.Reserved[slices.IndexFunc(d.Reserved, func(c dataframe.Column) bool { return c.Name() == name })]
}

// isBuiltIn reports whether f can be made again from its name.
func isBuiltIn(f family.Family) bool {
	parsed, err := family.Parse(nameOf(f))
	return err == nil && parsed == f
}

func flatten(columns [][]float64) []float64 {
	if len(columns) == 0 {
		return nil
	}
	return slices.Concat(columns...)
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// spread puts columns that have a value for each of rows, laid end to end, into
// columns of length n that hold blank elsewhere.
func spread[T any](values []T, rows []int, n int, blank T) []T {
	if values == nil || len(rows) == n {
		return values
	}
	full := slices.Repeat([]T{blank}, len(values)/len(rows)*n)
	for at, v := range values {
		full[at/len(rows)*n+rows[at%len(rows)]] = v
	}
	return full
}

// gather is the inverse of spread.
func gather[T any](full []T, rows []int, n int) []T {
	if full == nil || len(rows) == n {
		return full
	}
	values := make([]T, 0, len(full)/n*len(rows))
	for column := range slices.Chunk(full, n) {
		for _, i := range rows {
			values = append(values, column[i])
		}
	}
	return values
}
