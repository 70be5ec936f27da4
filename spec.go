package lariat

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/suggest"
	"github.com/lariat-stats/lariat/penalty"
)

// A spec is all that is known of a model before it is solved, apart from the
// rows themselves. It is saved with the result.
type spec struct {
	schema *formula.Schema
	outcome
	names    []string // of the columns of X
	weights  string   // the name of their column, if any
	settings []string // departures from the usual objective, in words
	counts   rowCounts
	warnings []string
}

type rowCounts struct {
	used       int // rows of positive weight
	dropped    int // rows that lack a value
	weightless int
	imputed    int // cells
	events     int // of a Cox model, or of a binomial one with a class in each row
}

// formulaOptions returns the options with which to learn m's schema.
func (m Model) formulaOptions() formula.Options {
	opts := formula.Options{Missing: m.Missing, Matrix: m.Matrix != nil}
	for _, name := range []string{m.Weights, m.FoldColumn, m.GroupColumn} {
		if name != "" && !slices.Contains(opts.Reserved, name) {
			opts.Reserved = append(opts.Reserved, name)
		}
	}
	return opts
}

// specify joins m to what was learned from its data. The caller fills in the
// counts and warnings.
func (m Model) specify(schema *formula.Schema, out outcome) (*spec, error) {
	s := &spec{schema: schema, outcome: out, names: schema.Names(), weights: m.Weights, settings: m.settings()}
	switch {
	case m.Matrix != nil:
		_, p := m.Matrix.Dims()
		if s.names = slices.Clone(m.MatrixNames); s.names == nil {
			s.names = slices.Clone(namesOf(m.Matrix))
		}
		if s.names == nil {
			s.names = numbered("V", p)
		}
		if len(s.names) != p || !distinct(s.names) {
			return nil, badOption("MatrixNames", "give a different name for each of the matrix's %d columns", p)
		}
	case m.MatrixNames != nil:
		return nil, badOption("MatrixNames", "there is no Matrix to name")
	}
	return s, nil
}

// namesOf returns the names that a matrix gives its own columns, or nil.
func namesOf(x mat.Matrix) []string {
	if named, ok := x.(interface{ Names() []string }); ok {
		return named.Names()
	}
	return nil
}

// hasOwnNames reports whether the columns of an outside matrix were named.
func (s *spec) hasOwnNames() bool {
	return s.schema.Options().Matrix && !slices.Equal(s.names, numbered("V", len(s.names)))
}

const adaptiveSetting = "adaptive"

func (m Model) settings() (words []string) {
	add := func(applies bool, word string) {
		if applies {
			words = append(words, word)
		}
	}
	add(m.Adaptive, adaptiveSetting)
	add(m.GroupResponses, "responses grouped")
	add(len(m.PenaltyFactor) > 0, "penalty factors")
	add(len(m.Lower)+len(m.Upper) > 0, "bounds")
	add(m.NoStandardize, "columns not standardised")
	add(m.NoScaleResponse, "response not scaled")
	return words
}

// problem returns m in the solver's terms, without X, Y, weights or offset.
func (m Model) problem(s *spec) (prob glmpath.Problem, err error) {
	prob = glmpath.Problem{
		Family:          s.family,
		NoIntercept:     !s.schema.Intercept(),
		Adaptive:        m.Adaptive,
		NoStandardize:   m.NoStandardize,
		NoScaleResponse: m.NoScaleResponse,
		GroupResponses:  m.GroupResponses,
	}
	if prob.Penalty, err = s.withGroups(m.Penalty); err != nil {
		return prob, err
	}
	if prob.PenaltyFactor, err = s.byColumn("PenaltyFactor", m.PenaltyFactor, 1); err != nil {
		return prob, err
	}
	if prob.Lower, err = s.byColumn("Lower", m.Lower, math.Inf(-1)); err != nil {
		return prob, err
	}
	prob.Upper, err = s.byColumn("Upper", m.Upper, math.Inf(1))
	return prob, err
}

// withGroups makes the formula's terms the groups of a penalty that lists none.
func (s *spec) withGroups(pen penalty.Penalty) (penalty.Penalty, error) {
	if grouped, ok := pen.(penalty.Grouped); !ok || grouped.Groups() != nil {
		return pen, nil
	}
	if s.schema.Options().Matrix {
		return nil, badOption("Penalty", "a matrix has no terms to serve as groups; give each column's group")
	}
	switch pen := pen.(type) {
	case penalty.Group:
		pen.Of = s.schema.Groups()
		return pen, nil
	case penalty.GroupElasticNet:
		pen.Of = s.schema.Groups()
		return pen, nil
	case penalty.SparseGroup:
		pen.Of = s.schema.Groups()
		return pen, nil
	}
	return termGroups{pen, s.schema.Groups()}, nil
}

// termGroups gives groups to a penalty from outside the module.
type termGroups struct {
	penalty.Penalty
	of []int
}

func (p termGroups) Groups() []int  { return p.of }
func (p termGroups) String() string { return nameOf(p.Penalty) }

// byColumn spreads values given by term over the columns of X.
func (s *spec) byColumn(field string, byName map[string]float64, usual float64) ([]float64, error) {
	if len(byName) == 0 {
		return nil, nil
	}
	type entry struct {
		columns []int
		value   float64
	}
	var entries []entry
	find := s.finder()
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		if name == "." {
			usual = byName[name]
			continue
		}
		columns, err := find(name)
		if err != nil {
			return nil, badOption(field, "%s", unprefixed(err))
		}
		entries = append(entries, entry{columns, byName[name]})
	}
	// The narrower name comes later, and so prevails.
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(len(b.columns), len(a.columns)) })
	values := slices.Repeat([]float64{usual}, len(s.names))
	for _, e := range entries {
		for _, j := range e.columns {
			values[j] = e.value
		}
	}
	return values, nil
}

// finder returns a function that gives the columns of X that a name stands for.
func (s *spec) finder() func(name string) ([]int, error) {
	if !s.schema.Options().Matrix {
		return s.schema.Find
	}
	index := indexOf(s.names)
	return func(name string) ([]int, error) {
		if j, ok := index[name]; ok {
			return []int{j}, nil
		}
		return nil, errorf("the matrix has no column %q%s", name, suggest.Hint(name, s.names))
	}
}

func indexOf(names []string) map[string]int {
	index := make(map[string]int, len(names))
	for j, name := range names {
		index[name] = j
	}
	return index
}

func distinct(names []string) bool {
	return len(indexOf(names)) == len(names) && !slices.Contains(names, "")
}

func numbered(prefix string, n int) []string {
	names := make([]string, n)
	for j := range names {
		names[j] = prefix + strconv.Itoa(j+1)
	}
	return names
}
