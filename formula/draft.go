package formula

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/terms"
)

// A draft is a schema whose steps have yet to learn, or to be loaded. Its columns are
// not known until they have, since a factor's width depends on its levels.
type draft struct {
	*Schema
	model     *terms.Model
	variables []*variable // nil where no term uses one
}

// compile checks f against the kinds of the columns. Training and loading both start
// here, so a loaded schema has the same inputs and steps, in the same order.
func (f *Formula) compile(
	opts Options, dot, builtIn []string, kindOf func(string) (dataframe.Kind, error),
) (*draft, error) {
	if opts.Missing > Indicate {
		return nil, fmt.Errorf("formula: %v is not Drop, Refuse or Impute, nor Indicate", opts.Missing)
	}
	if opts.Pool < 0 {
		return nil, fmt.Errorf("formula: Pool is %d; give a number of rows, or 0 to pool nothing", opts.Pool)
	}
	opts.Reserved = slices.Clone(opts.Reserved)
	opts.Weights = "" // they matter only to learning, so a schema does not keep them
	s := &Schema{formula: f, opts: opts, dot: dot, builtIn: builtIn}
	c := newCompiler(s, kindOf)
	c.compileResponse()
	model, err := f.expand(c.dotOf(dot), opts.Matrix)
	if err != nil {
		return nil, cmp.Or(c.err, err)
	}
	// A partial likelihood does not change with a constant, so it has no intercept to fit.
	s.intercept = model.Intercept && f.Form() != Surv
	d := &draft{Schema: s, model: model, variables: c.compileVariables(model)}
	s.opts.Monotone = nil
	c.compileOffsets(model.Offsets)
	c.compileStrata(model.Strata)
	c.role = asReserved
	for _, name := range opts.Reserved {
		in, err := c.input(name)
		c.err = cmp.Or(c.err, err)
		s.reserved = append(s.reserved, in)
	}
	// A column that is anything more than a predictor must be observed.
	for _, in := range s.inputs {
		if opts.Missing >= Impute && in.required == asPredictor {
			in.fill = new(fill)
		}
	}
	return d, c.err
}

// dotOf says what a dot stands for. A saved schema does not know the kind of a column that
// the formula removes. It is taken for a number, which - x and - s(x) both remove.
func (c *compiler) dotOf(columns []string) terms.Dot {
	registered := func(name string) bool { return !slices.Contains(c.builtIn, name) }
	isNumeric := func(name string) bool {
		kind, err := c.kindOf(name)
		return err != nil || kind == dataframe.Number || kind == dataframe.Time
	}
	functions := slices.DeleteFunc(slices.Clone(spreadFunctions), registered)
	return terms.Dot{Columns: columns, Functions: functions, IsNumeric: isNumeric, Pairs: !registered("pairs")}
}

// expand returns the terms of the right side. If the dot stands for the caller's
// matrix, that must be the only term, and the result has none.
func (f *Formula) expand(dot terms.Dot, matrix bool) (*terms.Model, error) {
	if !matrix {
		return terms.Expand(f.right, dot)
	}
	// Two stand-ins for the matrix's columns show up any product of them.
	standIns := []string{"matrix column 1", "matrix column 2"}
	model, err := terms.Expand(f.right, terms.Dot{Columns: standIns})
	if err != nil {
		return nil, err
	}
	isAlone := func(t terms.Term, name string) bool {
		return len(t.Variables) == 1 && t.Group == nil && model.Variables[t.Variables[0]].Text == name
	}
	if len(model.Variables) != len(standIns) || !slices.EqualFunc(model.Terms, standIns, isAlone) {
		return nil, f.right.Errorf("with a matrix, the right side must be a dot, " +
			"with at most offset(), strata() and - 1; put other predictors in the matrix")
	}
	model.Variables, model.Terms = nil, nil
	return model, nil
}

// compileVariables compiles each variable that some term uses, once. One that was only
// removed, as in . - x, stays nil, so that a gap in it drops no row.
func (c *compiler) compileVariables(model *terms.Model) []*variable {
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
				c.fail(n, "%s is the response, so it cannot be a predictor too", n)
			}
			variables[i] = c.variable(n)
		}
	}
	return variables
}
