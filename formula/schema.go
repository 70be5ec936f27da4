package formula

import (
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
)

// A Schema is a formula with all that it learned from training data. It fixes
// the columns of every design built from it. A schema comes from
// [Formula.Learn], [Formula.LearnChunks] or JSON. Its methods return new slices.
type Schema struct {
	formula *Formula
	opts    Options
	dot     []string // the columns that the dot stands for
	builtIn []string // those of laterFunctions that the formula calls
	whole   *Schema  // the one that this is a part of, or nil; see [Schema.Using]

	// These come from compiling the formula.
	inputs    []*input
	reserved  []*input
	steps     []*step
	response  []expr
	classes   *factor  // if the response is one
	offsets   [][]expr // the columns of each
	exposures []expr   // the offsets that may be the logarithm of an exposure
	strata    *factor

	// These are laid out once the steps are ready.
	intercept bool
	terms     []term
	names     []string // of the columns of X
	search    *search  // nil unless the formula calls pairs
	found     [][2]int // the pairs that have become the last terms
	warnings  []string // about the training data; not saved
	notes     []string // likewise
}

// Formula returns the formula that the schema was learned for.
func (s *Schema) Formula() *Formula { return s.formula }

// Options returns the options that the schema was learned with.
func (s *Schema) Options() Options {
	opts := s.opts
	opts.Reserved = slices.Clone(opts.Reserved)
	return opts
}

// Intercept reports whether the model has an intercept. X never has a column
// for it. A Surv model has none, but its factors are coded as if it had.
func (s *Schema) Intercept() bool { return s.intercept }

// Names returns the names of the columns of X, such as "age", "region[north]",
// "x:region[north]" and "poly(x, 2)[1]". They are distinct.
func (s *Schema) Names() []string { return slices.Clone(s.names) }

// A Term is a run of columns of X that come from one term of the formula.
type Term struct {
	Name       string // such as "race:smoke"
	Group      string // Name, or the call of group that lists the term
	Start, End int    // the columns from Start up to but not including End
}

// Terms returns the terms that have columns, in the order of those columns.
func (s *Schema) Terms() []Term {
	return mapSlice(s.terms, func(t term) Term { return t.Term })
}

// Groups returns the group of each column of X. Groups are numbered from 0 in
// order of their first column. Each term is one, unless group() joins it to others.
func (s *Schema) Groups() []int {
	groups := make([]int, 0, len(s.names))
	index := map[string]int{}
	for _, t := range s.entire().terms {
		if _, ok := index[t.Group]; !ok {
			index[t.Group] = len(index)
		}
		groups = append(groups, slices.Repeat([]int{index[t.Group]}, t.End-t.Start)...)
	}
	return groups
}

// Classes returns the levels of a response that is text or a call of C, factor or
// ordered, in the model's order. For any other response it returns nil.
func (s *Schema) Classes() []string { return levelsOf(s.classes) }

// Strata returns the names of the strata, which [Design.Strata] indexes, or nil
// if the formula has none.
func (s *Schema) Strata() []string { return levelsOf(s.strata) }

// levelsOf returns a copy of the levels of f, which may be nil.
func levelsOf(f *factor) []string {
	if f == nil {
		return nil
	}
	return slices.Clone(f.levels)
}

// An Input is a column of the data that a schema reads.
type Input struct {
	Name    string
	Kind    dataframe.Kind // in the training data
	Levels  []string       // of a Text column: those that the model knows, sorted
	Predict bool           // needed to predict, as a response, stratum or weight is not
}

// Inputs returns the columns that the schema reads, in order of first use.
func (s *Schema) Inputs() []Input {
	read := slices.DeleteFunc(slices.Clone(s.inputs), func(in *input) bool { return in.roles == 0 })
	return mapSlice(read, func(in *input) Input {
		return Input{in.name, in.kind, slices.Clone(in.levels), in.roles&(asPredictor|asOffset) != 0}
	})
}
