package formula

import (
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/formula/internal/terms"
)

// A Schema is a formula with all that it learned from training data. It fixes
// the columns of every design built from it. A schema comes from
// [Formula.Learn], [Formula.LearnChunks] or JSON. Its methods return new slices.
type Schema struct {
	formula *Formula
	opts    Options
	dot     []string // the columns that the dot stands for

	inputs   []*input
	reserved []*input
	steps    []*step
	response []expr
	classes  *factor  // if the response is one
	offsets  [][]expr // the columns of each
	strata   *factor

	intercept bool
	terms     []term
	names     []string // of the columns of X
	warnings  []string // about the training data; not saved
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
	list := make([]Term, len(s.terms))
	for i, t := range s.terms {
		list[i] = t.Term
	}
	return list
}

// Groups returns the group of each column of X. Groups are numbered from 0 in
// order of their first column. Each term is one, unless group() joins it to others.
func (s *Schema) Groups() []int {
	groups := make([]int, 0, len(s.names))
	index := map[string]int{}
	for _, t := range s.terms {
		if _, ok := index[t.Group]; !ok {
			index[t.Group] = len(index)
		}
		groups = append(groups, slices.Repeat([]int{index[t.Group]}, t.End-t.Start)...)
	}
	return groups
}

// Classes returns the levels of a response that is text or a call of C or
// factor, in the model's order. For any other response it returns nil.
func (s *Schema) Classes() []string { return levelsOf(s.classes) }

// Strata returns the names of the strata, which [Design.Strata] indexes, or nil
// if the formula has none.
func (s *Schema) Strata() []string { return levelsOf(s.strata) }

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
	list := make([]Input, len(s.inputs))
	for i, in := range s.inputs {
		list[i] = Input{in.name, in.kind, slices.Clone(in.levels), in.roles&(asPredictor|asOffset) != 0}
	}
	return list
}

// A draft is a schema whose steps have yet to learn, or to be loaded.
type draft struct {
	*Schema
	model     *terms.Model
	variables []*variable // nil where no term uses one
}

func (f *Formula) compile(opts Options, dot []string, kindOf func(string) (dataframe.Kind, error)) (*draft, error) {
	if opts.Missing > Impute {
		return nil, fmt.Errorf("formula: %v is not Drop, Refuse or Impute", opts.Missing)
	}
	opts.Reserved = slices.Clone(opts.Reserved)
	s := &Schema{formula: f, opts: opts, dot: dot}
	c := &compiler{Schema: s, kindOf: kindOf, byName: map[string]*input{}, byCall: map[string]*step{}}
	if err := c.compileResponse(); err != nil {
		return nil, err
	}
	model, err := f.expand(dot, opts.Matrix)
	if err != nil {
		return nil, err
	}
	s.intercept = model.Intercept && f.Form() != Surv
	d := &draft{Schema: s, model: model}
	if d.variables, err = c.compileVariables(model); err != nil {
		return nil, err
	}
	if err := c.compileOffsets(model.Offsets); err != nil {
		return nil, err
	}
	if err := c.compileStrata(model.Strata); err != nil {
		return nil, err
	}
	c.role = asReserved
	for _, name := range opts.Reserved {
		in, err := c.input(name)
		if err != nil {
			return nil, err
		}
		s.reserved = append(s.reserved, in)
	}
	for _, in := range s.inputs {
		if opts.Missing == Impute && in.roles == asPredictor {
			in.fill = new(fill)
		}
	}
	return d, nil
}

func (f *Formula) expand(dot []string, matrix bool) (*terms.Model, error) {
	if !matrix {
		return terms.Expand(f.right, dot)
	}
	// Two stand-ins for the matrix's columns show up any product of them.
	model, err := terms.Expand(f.right, []string{"\x001", "\x002"})
	if err != nil {
		return nil, err
	}
	names := 0
	for _, v := range model.Variables {
		if v.Kind == syntax.Name && v.Text[0] == 0 {
			names++
		}
	}
	if names != 2 || len(model.Variables) != 2 || len(model.Terms) != 2 || len(model.Terms[1].Variables) != 1 || model.Terms[0].Group != nil {
		return nil, f.right.Errorf("with a matrix, the right side must be a dot, with at most offset(), strata() and - 1; put other predictors in the matrix")
	}
	model.Variables, model.Terms = nil, nil
	return model, nil
}

func (c *compiler) compileVariables(model *terms.Model) ([]*variable, error) {
	c.role = asPredictor
	response := ""
	if c.formula.left != nil {
		response = c.formula.left.Bare().String()
	}
	variables := make([]*variable, len(model.Variables))
	for _, t := range model.Terms {
		for _, i := range t.Variables {
			if variables[i] != nil {
				continue
			}
			n := model.Variables[i]
			if n.String() == response {
				return nil, n.Errorf("%s is the response, so it cannot be a predictor too", n)
			}
			var err error
			if variables[i], err = c.variable(n); err != nil {
				return nil, err
			}
		}
	}
	return variables, nil
}
