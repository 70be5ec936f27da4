package model

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/identity"
	"github.com/lariat-stats/lariat/internal/text/suggest"
	"github.com/lariat-stats/lariat/penalty"
)

// A Spec is all that is known of a model before it is solved, apart from the
// rows themselves. It is saved with the result.
type Spec struct {
	Schema *formula.Schema
	Outcome
	ColumnMeans
	Names    []string // of the columns of X
	Weights  string   // the name of their column, if any
	Settings []string // departures from the usual objective, in words
	Counts   RowCounts
	Warnings []string
	Notes    []string // what is worth a thought, but is no fault

	ClassWeights []float64 // by class, of the training rows; nil if there are none

	FirstIndex *int // of the LIBSVM file that X came from, if it did

	// These serve [Spec.AdviseOnFamily] and [Spec.WarnOfDropped], and are not saved.
	Inferred bool // no family was named
	Range    Range
	Lacking  Lacking
}

// RowCounts say what became of the training rows.
type RowCounts struct {
	Used       int // rows of positive weight
	Dropped    int // rows that lack a value
	Weightless int // rows of weight 0 or of exposure 0
	Imputed    int // cells
	Events     int // of a Cox model, or of a binomial one with a class in each row
}

// Add counts the rows of a training design, which has the response y.
func (c *RowCounts) Add(d *formula.Design, y family.Response) {
	c.Used += len(d.Rows)
	c.Dropped += d.Dropped
	c.Weightless += d.Weightless + len(d.Unexposed)
	c.Imputed += d.Imputed
	events, labels := y.Events(), y.Labels()
	for i := range d.Rows {
		if events != nil && events[i] || labels != nil && labels[i] == 1 {
			c.Events++
		}
	}
}

// Specify joins m to what was learned from its data. It returns the spec, whose
// counts and warnings the caller fills in, and the problem without its rows.
func (m Definition) Specify(schema *formula.Schema, out Outcome) (*Spec, glmpath.Problem, error) {
	names, err := m.columnNames(schema)
	err = cmp.Or(err, m.CheckClassWeights(out))
	if err != nil {
		return nil, glmpath.Problem{}, err
	}
	s := &Spec{Schema: schema, Outcome: out, Names: names, Weights: m.Weights, Settings: m.settings()}
	s.Inferred, s.FirstIndex = identity.IsNil(m.Family), firstIndexOf(m.Matrix)
	prob := glmpath.Problem{
		Names:           names,
		Family:          out.Family,
		NoIntercept:     !schema.Intercept(),
		Adaptive:        m.Adaptive,
		NoStandardize:   m.NoStandardize,
		NoScaleResponse: m.NoScaleResponse,
		GroupResponses:  m.GroupResponses,
		Random:          s.shrunkColumns(),
		Overcomplete:    s.SteppedTerms() != nil,
	}
	var faults [4]error
	prob.Penalty, faults[0] = s.withGroups(penalty.Resolve(m.Penalty))
	if faults[0] == nil {
		prob.Penalty, faults[0] = s.withShapes(prob.Penalty)
	}
	prob.PenaltyFactor, faults[1] = s.byColumn("PenaltyFactor", m.PenaltyFactor, 1)
	prob.Lower, faults[2] = s.byColumn("Lower", m.Lower, math.Inf(-1))
	prob.Upper, faults[3] = s.byColumn("Upper", m.Upper, math.Inf(1))
	err = cmp.Or(faults[:]...)
	if err == nil {
		err = s.holdMonotone(m, &prob)
	}
	return s, prob, err
}

// columnNames returns the names of the columns of X: the schema's, or else those
// given for a matrix, its own, or V1, V2 and so on.
func (m Definition) columnNames(schema *formula.Schema) ([]string, error) {
	if m.Matrix == nil {
		if m.MatrixNames != nil {
			return nil, BadOption("MatrixNames", "there is no Matrix to name")
		}
		return schema.Names(), nil
	}
	_, p := m.Matrix.Dims()
	names := m.MatrixNames
	if names == nil {
		names = MatrixNames(m.Matrix)
	}
	if names == nil {
		names = Numbered("V", p)
	}
	if len(names) != p || !Distinct(names) {
		return nil, BadOption("MatrixNames", "give a different name for each of the matrix's %d columns", p)
	}
	return slices.Clone(names), nil
}

// MatrixNames returns the names that a matrix gives its own columns, or nil.
func MatrixNames(x mat.Matrix) []string {
	if named, ok := x.(interface{ Names() []string }); ok {
		return named.Names()
	}
	return nil
}

// HasOwnNames reports whether the columns of an outside matrix were named.
func (s *Spec) HasOwnNames() bool {
	return s.Schema.Options().Matrix && !slices.Equal(s.Names, Numbered("V", len(s.Names)))
}

// byColumn spreads values given by term over the columns of X. A column that no
// name covers gets that of ".", or else the usual one. No names give nil.
func (s *Spec) byColumn(field string, byName map[string]float64, usual float64) ([]float64, error) {
	if len(byName) == 0 {
		return nil, nil
	}
	type entry struct {
		columns []int
		value   float64
		breadth int
	}
	var entries []entry
	find := s.Finder()
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		if name == "." {
			usual = byName[name]
			continue
		}
		columns, err := find(name)
		if err != nil {
			return nil, BadOption(field, "%s", Unprefixed(err))
		}
		// A variable is broader than a term that has the same columns.
		e := entry{columns, byName[name], 2 * len(columns)}
		if s.IsVariable(name) {
			e.breadth++
		}
		entries = append(entries, e)
	}
	// The narrower name comes later, and so prevails.
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(b.breadth, a.breadth) })
	values := slices.Repeat([]float64{usual}, len(s.Names))
	for _, e := range entries {
		for _, j := range e.columns {
			values[j] = e.value
		}
	}
	return values, nil
}

// IsVariable reports whether name is that of a column of the data, but of no term.
func (s *Spec) IsVariable(name string) bool {
	name = strings.Trim(name, "` ")
	isTerm := func(t formula.Term) bool { return strings.Trim(t.Name, "`") == name }
	return !s.Schema.Options().Matrix && !slices.ContainsFunc(s.Schema.Terms(), isTerm) &&
		slices.ContainsFunc(s.Schema.Inputs(), func(in formula.Input) bool { return in.Name == name })
}

// Finder returns a function that gives the columns of X that a name stands for.
func (s *Spec) Finder() func(name string) ([]int, error) {
	if !s.Schema.Options().Matrix {
		return s.Schema.Find
	}
	index := IndexOf(s.Names)
	return func(name string) ([]int, error) {
		if j, ok := index[name]; ok {
			return []int{j}, nil
		}
		return nil, Errorf("the matrix has no column %q%s", name, suggest.Hint(name, s.Names))
	}
}
