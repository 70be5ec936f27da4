package model

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/solver/footprint"
	"github.com/lariat-stats/lariat/matrix"
)

// A Training is a model bound to its data, ready for the solver.
type Training struct {
	*Spec
	Definition Definition
	Frame      *dataframe.Frame
	Design     *formula.Design
	Problem    glmpath.Problem
	Rows       []int      // the index in the frame of each row of the problem
	Options    cv.Options // only Path is set, unless the model is cross-validated

	search *search // nil unless there are pairs to search
}

// Bind is the step from a frame, through its design, to a problem.
func (m Definition) Bind(df *dataframe.Frame) (*Training, error) {
	asRead := df
	df = m.Merger().Merge(df)
	schema, design, err := m.design(df)
	if err != nil {
		return nil, err
	}
	out, err := m.LearnOutcome(schema, m.ResolveFamily(schema, design), design.Response)
	if err != nil {
		return nil, err
	}
	t := &Training{Definition: m, Frame: df, Design: design, Rows: design.Rows, Options: cv.Options{Path: m.Path}}
	t.Spec, t.Problem, err = m.Specify(schema, out)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(t.CheckExposure(design), t.Fill(&t.Problem, design)); err != nil {
		return nil, err
	}
	t.Counts.Add(design, t.Problem.Y)
	t.AddMeans(design, t.Problem.Y, t.Problem.Weights)
	t.Warnings, t.Lacking = append(ReadingWarnings(schema, asRead.Warnings()), design.Warnings...), design.Lacking
	t.Notes = append(m.PenaltyNotes(design.Notes), IndexNotes(schema, df)...)
	t.WarnOfDropped()
	t.WarnOfSpellings(df, design.Rows)
	if m.WeighsClasses() {
		var totals ClassTotals
		totals.Add(t.Problem.Y, t.Problem.Weights)
		t.LearnClassWeights(m, totals)
		t.Problem.Weights = t.WeighClasses(t.Problem.Y, t.Problem.Weights)
	}
	t.Range = RangeOf(t.Describe(), t.Problem.Y)
	t.AdviseOnFamily()
	t.adviseOnCauses(t.Problem.Y.Events(), t.Problem.Y.Competing())
	if m.Matrix != nil {
		t.useMatrix(m.Matrix)
	}
	var leaks Leaks
	if err := leaks.Add(t.Problem, t.responseSource()...); err != nil {
		return nil, err
	}
	t.WarnOfLeaks(leaks.Columns(), t.Problem.PenaltyFactor)
	return t, t.posePairs()
}

// InProblem returns the problem's index of each of some rows of the frame, which it must have.
func (t *Training) InProblem(rows []int) []int {
	return Map(rows, func(row int) int {
		i, _ := slices.BinarySearch(t.Rows, row)
		return i
	})
}

// design learns the formula's schema from df, and builds a design that has rows.
func (m Definition) design(df *dataframe.Frame) (*formula.Schema, *formula.Design, error) {
	if df == nil {
		return nil, nil, ErrNoFrame
	}
	f, err := formula.Parse(m.Formula)
	err = cmp.Or(err, CheckMatrixRows(m.Matrix, df), m.checkReserved(df))
	if err != nil {
		return nil, nil, err
	}
	schema, err := f.Learn(df, m.FormulaOptions())
	if err != nil {
		return nil, nil, m.ExplainNoWeight(err)
	}
	design, err := schema.Build(df, formula.BuildOptions{Weights: m.Weights})
	if err == nil && len(design.Rows) == 0 {
		err = ErrNoRows
	}
	return schema, design, err
}

// ExplainNoWeight puts the fault of [formula.ErrNoWeight] on m's weights, if it has any.
func (m Definition) ExplainNoWeight(err error) error {
	if errors.Is(err, formula.ErrNoWeight) && m.Weights != "" {
		return BadOption("Weights", "no row has any weight; give at least one a positive weight")
	}
	return err
}

// CheckExposure refuses a design that left out rows for an offset of −∞, unless that
// makes their mean 0, and a response of 0 means that nothing happened.
func (s *Spec) CheckExposure(d *formula.Design) error {
	if d.Unexposed == nil {
		return nil
	}
	mean := []float64{math.Inf(-1)}
	s.Family.Mean(mean)
	// A family that was not given to Load has the mean NaN, and predicts only the link.
	if math.Abs(mean[0]) > 0 || s.Labelled && s.Classes[0] != "0" && s.Classes[0] != "false" {
		return BadRow(d.Unexposed[0], "the offset", "it is -Inf, which a %s model cannot use; "+
			"drop the row, or if it is the logarithm of an exposure, use a family of counts such as poisson",
			s.FamilyName())
	}
	return nil
}

// checkReserved says which field of m names a column that df lacks.
func (m Definition) checkReserved(df *dataframe.Frame) error {
	for _, c := range []struct{ field, name string }{
		{"Weights", m.Weights}, {"FoldColumn", m.FoldColumn}, {"GroupColumn", m.GroupColumn},
	} {
		if _, err := df.Column(c.name); err != nil && c.name != "" {
			return BadOption(c.field, "the data have %v", err)
		}
	}
	return nil
}

// CheckMatrixRows refuses a matrix, if there is one, that does not match df row for row.
func CheckMatrixRows(x mat.Matrix, df *dataframe.Frame) error {
	if x == nil {
		return nil
	}
	if n, _ := x.Dims(); n != df.Len() {
		return BadOption("Matrix", "it has %d rows but the data have %d; they must match row for row", n, df.Len())
	}
	return nil
}

// Fill sets the X, Y, weights and offset of prob from a design that has rows,
// and checks that the family accepts them.
func (s *Spec) Fill(prob *glmpath.Problem, d *formula.Design) (err error) {
	prob.X = Predictors(d)
	prob.Y, err = s.response(d)
	if err != nil {
		return err
	}
	if s.Weights != "" {
		w := Reserved(d, s.Weights)
		prob.Weights = w.Floats()
		if prob.Weights == nil {
			return BadOption("Weights", "the column %s is text; weights must be numbers", w.Name())
		}
		if i := slices.IndexFunc(prob.Weights, func(w float64) bool { return w < 0 }); i >= 0 {
			return BadRow(d.Rows[i], s.Weights, "the weight is %g; weights must be 0 or more", prob.Weights[i])
		}
	}
	if err := s.checkClassesFit(prob.Y); err != nil {
		return err
	}
	// The family judges the response here, where a fault can still be traced to the frame's
	// row.
	loss, err := s.Family.Loss(prob.Y, prob.Weights)
	if err != nil {
		return s.ExplainRows(err, d.Rows)
	}
	s.ShareOffset(d)
	if k := len(d.Offset); k > 0 && k != loss.Outputs() {
		return BadOption("Formula", "the model has %d linear predictors but the offset has %d; "+
			"give a column for each, as in offset(cbind(a, b))", loss.Outputs(), k)
	}
	prob.Offset = slices.Concat(d.Offset...)
	return nil
}

// checkClassesFit refuses more classes than a loss, which has two values for each in
// each row, can be bound to. Package glmpath judges the whole of a fit.
func (s *Spec) checkClassesFit(y family.Response) error {
	d := s.Describe()
	if d.Response != family.ManyClasses || memory.Check(16*float64(y.Len())*float64(y.Width())) == nil {
		return nil
	}
	return Errorf("%s: %d classes on %d rows %v; merge the rare classes, use fewer rows, "+
		"or if the response is a quantity choose another family",
		s.responseName(), y.Width(), y.Len(), memory.Check(footprint.Rows(d, y.Len(), len(s.Names), y.Width())))
}

// Predictors returns a design's X, which has no columns under y ~ 1.
func Predictors(d *formula.Design) mat.Matrix {
	if d.X != nil {
		return d.X
	}
	none, _ := matrix.ColMajor(len(d.Rows), 0, nil) // the shape suits the data
	return none
}

// Reserved returns one of the columns that a design's schema set aside.
func Reserved(d *formula.Design, name string) dataframe.Column {
	return d.Reserved[slices.IndexFunc(d.Reserved, func(c dataframe.Column) bool { return c.Name() == name })]
}

// useMatrix makes x the problem's X. Since x may be too large to copy, a dropped
// row stays in the problem, with no weight and the first kept row's response.
func (t *Training) useMatrix(x mat.Matrix) {
	prob, n, kept := &t.Problem, t.Frame.Len(), t.Design.Rows
	prob.X = x
	if len(kept) == n {
		return
	}
	if prob.Weights == nil {
		prob.Weights = slices.Repeat([]float64{1}, len(kept))
	}
	// source maps each row of the frame to the kept row whose response it takes.
	source := Spread(numeric.Sequence(len(kept)), kept, n, 0)
	prob.Y, t.Rows = prob.Y.Subset(source), numeric.Sequence(n)
	prob.Weights, prob.Offset = Spread(prob.Weights, kept, n, 0), Spread(prob.Offset, kept, n, 0)
}
