package reference

import (
	"flag"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

// applyFormula sets the response, offset, strata and X. It does not expand terms: the case
// names its columns, unless they are just the terms.
func (c *Case) applyFormula(data *table) {
	p := &c.Problem
	response, right, _ := strings.Cut(c.Formula, " ~ ")
	c.applyResponse(data, response)
	right, p.NoIntercept = strings.CutSuffix(right, " - 1")
	var terms []string
	for term := range strings.SplitSeq(right, " + ") {
		if args, ok := call("offset", term); ok {
			p.Offset = data.values(args[0])
		} else if args, ok := call("strata", term); ok {
			p.Stratum, _ = data.labels(args[0])
		} else {
			terms = append(terms, term)
		}
	}
	if c.Columns == nil {
		c.Columns = terms
	}
	x := mat.NewDense(len(data.rows), len(c.Columns), nil)
	for j, name := range c.Columns {
		x.SetCol(j, data.values(name))
	}
	p.X = x
}

// withCauses matches a response whose events compete where a factor has some level.
var withCauses = regexp.MustCompile(`^Surv\((\w+), (\w+) \* ifelse\((\w+) == "(\w+)", 2, 1\)\)$`)

// applyResponse reads Surv([start,] stop, status), cbind(columns), a factor or a
// number, as R spells them.
func (c *Case) applyResponse(data *table, response string) {
	p := &c.Problem
	if args, ok := call("Surv", response); ok {
		if parts := withCauses.FindStringSubmatch(response); parts != nil {
			p.Y = [][]float64{data.values(parts[1])}
			other := data.values(parts[3] + "[" + parts[4] + "]")
			for i, ended := range data.values(parts[2]) {
				p.Event, p.Competing = append(p.Event, ended > other[i]), append(p.Competing, ended*other[i] == 1)
			}
			return
		}
		if len(args) == 3 {
			p.Start, args = data.values(args[0]), args[1:]
		}
		p.Y = [][]float64{data.values(args[0])}
		for _, status := range data.values(args[1]) {
			p.Event = append(p.Event, status == 1)
		}
	} else if args, ok := call("cbind", response); ok {
		for _, name := range args {
			p.Y = append(p.Y, data.values(name))
		}
	} else if data.isFactor(response) {
		var classes int
		c.Labels, classes = data.labels(response)
		p.Y = oracle.Indicators(c.Labels, classes)
	} else {
		p.Y = [][]float64{data.values(response)}
	}
}

// applyFlags reads the command's flags, once X is known.
func (c *Case) applyFlags(data *table) error {
	p, columns := &c.Problem, len(c.Columns)
	flags := flag.NewFlagSet(c.Name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	on := func(name string, apply func(string)) {
		flags.Func(name, "", func(value string) error { apply(value); return nil })
	}
	flags.Func("family", "", func(spelling string) error { return c.applyFamily(data, spelling) })
	flags.Func("penalty", "", c.applyPenalty)
	flags.Float64Var(&p.Penalty.Alpha, "alpha", 1, "")
	flags.Float64Var(&p.Penalty.Sparsity, "sparsity", 0, "")
	flags.Float64Var(&p.Penalty.Concavity, "concavity", 0, "")
	flags.BoolVar(&p.Penalty.GroupResponses, "group-responses", false, "")
	flags.BoolVar(&p.NoStandardize, "no-standardize", false, "")
	flags.BoolVar(&p.NoScaleResponse, "no-scale-response", false, "")
	flags.StringVar(&c.Measure, "measure", "", "")
	on("weights", func(name string) { p.Weights = data.values(name) })
	on("fold-column", func(name string) { c.FoldOf, _ = data.labels(name) })
	on("lower", func(bound string) { p.Lower = slices.Repeat([]float64{data.number(bound)}, columns) })
	on("upper", func(bound string) { p.Upper = slices.Repeat([]float64{data.number(bound)}, columns) })
	on("lambda", func(list string) {
		for value := range strings.SplitSeq(list, ",") {
			c.Lambda = append(c.Lambda, data.number(value))
		}
	})
	on("penalty-factor", func(setting string) {
		if p.Factors == nil {
			p.Factors = slices.Repeat([]float64{1}, columns)
		}
		term, factor, _ := strings.Cut(setting, "=")
		for j, name := range c.Columns {
			if termOf(name) == term {
				p.Factors[j] = data.number(factor)
			}
		}
	})
	return flags.Parse(c.Flags)
}

var families = map[string]oracle.Family{
	"gaussian": oracle.Gaussian, "binomial": oracle.Binomial, "multinomial": oracle.Multinomial,
	"poisson": oracle.Poisson, "gamma": oracle.Gamma, "negbin": oracle.NegativeBinomial, "cox": oracle.Cox,
	"huber": oracle.Huber, "quantile": oracle.Quantile,
	"ordinal":   oracle.Ordinal,
	"fine-gray": oracle.FineGray,
}

// applyFamily reads name[:parameter]. A binomial response that is a factor
// counts its second level as success.
func (c *Case) applyFamily(data *table, spelling string) error {
	p := &c.Problem
	name, parameter, hasParameter := strings.Cut(spelling, ":")
	family, ok := families[name]
	if !ok {
		return fmt.Errorf("unknown family %q", name)
	}
	c.Family, p.Family = spelling, family
	if hasParameter {
		p.Parameter = data.number(parameter)
	}
	p.Estimated = family == oracle.NegativeBinomial && !hasParameter
	if family == oracle.Ordinal {
		var classes int
		c.Labels, classes = data.labels(strings.Fields(c.Formula)[0])
		p.Y = oracle.Indicators(c.Labels, classes)
	}
	if family == oracle.Quantile {
		p.Quantiles = []float64{p.Parameter}
	}
	if family == oracle.Binomial && c.Labels != nil {
		p.Y = p.Y[1:]
	}
	return nil
}

var shapes = map[string]oracle.Shape{"mcp": oracle.MCP, "scad": oracle.SCAD}

// applyPenalty sets the shape, and for a group penalty makes a group of each term's columns.
func (c *Case) applyPenalty(name string) error {
	penalty := &c.Problem.Penalty
	shape, grouped := strings.CutPrefix(name, "group-")
	penalty.Shape = shapes[shape]
	switch {
	case penalty.Shape != oracle.Linear && !grouped:
		return nil
	case penalty.Shape == oracle.Linear && name != "group" && name != "sparse-group":
		return fmt.Errorf("unknown penalty %q", name)
	}
	penalty.Orthonormal = name != "sparse-group"
	var terms []string
	for _, column := range c.Columns {
		term := termOf(column)
		if !slices.Contains(terms, term) {
			terms = append(terms, term)
		}
		penalty.Groups = append(penalty.Groups, slices.Index(terms, term))
	}
	return nil
}

var level = regexp.MustCompile(`\[.*?\]`)

// termOf returns the formula term that a design column comes from.
func termOf(column string) string { return level.ReplaceAllString(column, "") }
