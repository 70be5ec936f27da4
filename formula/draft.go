package formula

import (
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/terms"
)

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
	c := newCompiler(s, kindOf)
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
	standIns := []string{"matrix column 1", "matrix column 2"}
	model, err := terms.Expand(f.right, standIns)
	if err != nil {
		return nil, err
	}
	isAlone := func(t terms.Term, name string) bool {
		return len(t.Variables) == 1 && t.Group == nil && model.Variables[t.Variables[0]].Text == name
	}
	if len(model.Variables) != len(standIns) || !slices.EqualFunc(model.Terms, standIns, isAlone) {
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
