package formula

import (
	"errors"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// An expr is an expression whose names and kinds have been checked. Evaluating
// it cannot fail: an undefined value is NaN.
type expr struct {
	node   *syntax.Node
	kind   dataframe.Kind
	column *input // if the expression is just that column
	eval   func(*batch) vector
}

// label is the expression's name in results, where a column needs no quotes.
func (e expr) label() string {
	if e.column != nil {
		return e.column.name
	}
	return e.node.String()
}

// An input is a column of the data that the model reads.
type input struct {
	name     string
	index    int
	kind     dataframe.Kind
	roles    role
	discrete bool     // it makes a factor, so its mean would be a new level
	levels   []string // Text: those that the model knows
	fill     *fill    // nil unless missing values are imputed
}

// A role is a set of ways in which a column is used.
type role uint8

const (
	asPredictor role = 1 << iota
	asOffset
	asStratum
	asResponse
	asReserved
	anyRole = 1<<iota - 1
)

// A compiler checks a formula against the kinds of the data's columns, and
// fills in a schema with all that needs no learning.
type compiler struct {
	*Schema
	kindOf func(name string) (dataframe.Kind, error)
	role   role // of the expression being compiled; none for a constant
	byName map[string]*input
	byCall map[string]*step
	used   []*step // in order of use, with repeats
}

func newCompiler(s *Schema, kindOf func(string) (dataframe.Kind, error)) *compiler {
	return &compiler{Schema: s, kindOf: kindOf, byName: map[string]*input{}, byCall: map[string]*step{}}
}

// constants are what these names mean if the data have no such column.
var constants = map[string]struct {
	kind  dataframe.Kind
	value float64
}{
	"TRUE": {dataframe.Bool, 1}, "T": {dataframe.Bool, 1}, "true": {dataframe.Bool, 1},
	"FALSE": {dataframe.Bool, 0}, "F": {dataframe.Bool, 0}, "false": {dataframe.Bool, 0},
	"pi": {dataframe.Number, math.Pi},
}

func (c *compiler) input(name string) (*input, error) {
	in := c.byName[name]
	if in == nil {
		kind, err := c.kindOf(name)
		if err != nil {
			return nil, err
		}
		in = &input{name: name, index: len(c.inputs), kind: kind}
		c.byName[name] = in
		c.inputs = append(c.inputs, in)
	}
	in.roles |= c.role
	return in, nil
}

func (c *compiler) expr(n *syntax.Node) (expr, error) {
	switch n.Kind {
	case syntax.Name:
		return c.name(n)
	case syntax.Number:
		return repeated(n, dataframe.Number, n.Value), nil
	case syntax.String:
		return expr{node: n, kind: dataframe.Text, eval: func(b *batch) vector {
			return vector{kind: dataframe.Text, codes: make([]int32, len(b.rows)), levels: []string{n.Text}}
		}}, nil
	case syntax.Paren:
		return c.expr(n.Args[0])
	case syntax.Unary:
		return c.unary(n)
	case syntax.Chain:
		return c.chain(n)
	case syntax.Call:
		return c.call(n)
	}
	return expr{}, n.Errorf("a dot can only be a term on the right of ~")
}

var errNotConstant = errors.New("expected a constant, found a name; put text in quotes")

func (c *compiler) name(n *syntax.Node) (expr, error) {
	err := errNotConstant
	if c.role != 0 {
		var in *input
		if in, err = c.input(n.Text); err == nil {
			return expr{n, in.kind, in, func(b *batch) vector { return b.input(in.index) }}, nil
		}
	}
	if k, ok := constants[n.Text]; ok {
		return repeated(n, k.kind, k.value), nil
	}
	return expr{}, n.Errorf("%w", err)
}

func repeated(n *syntax.Node, kind dataframe.Kind, x float64) expr {
	return expr{node: n, kind: kind, eval: func(b *batch) vector {
		return vector{kind: kind, floats: slices.Repeat([]float64{x}, len(b.rows))}
	}}
}

// numeric compiles an expression that must not be text.
func (c *compiler) numeric(n *syntax.Node) (expr, error) {
	e, err := c.expr(n)
	if err == nil && e.kind == dataframe.Text {
		return expr{}, n.Errorf("%s is text, but a number is needed here", n)
	}
	return e, err
}

// each compiles a list of expressions.
func each(nodes []*syntax.Node, compile func(*syntax.Node) (expr, error)) ([]expr, error) {
	list := make([]expr, len(nodes))
	for i, n := range nodes {
		var err error
		if list[i], err = compile(n); err != nil {
			return nil, err
		}
	}
	return list, nil
}

// A step is a part of the formula that learns from the training data.
type step struct {
	learner
	call  string
	arg   expr
	needs []*step // within arg
	node  *syntax.Node
}

// A learner sees its argument's values in one or more passes.
type learner interface {
	ready() bool
	observe(vector) error
	endPass() error
	save() savedStep
	load(savedStep) error
}

// addStep registers l to learn from arg, in which the steps c.used[mark:]
// occur. If the same call has been seen before, it returns that one's learner.
func addStep[L learner](c *compiler, n *syntax.Node, call string, arg expr, mark int, l L) L {
	s := c.byCall[call]
	if s == nil {
		s = &step{l, call, arg, slices.Clone(c.used[mark:]), n}
		c.byCall[call] = s
		c.steps = append(c.steps, s)
	}
	c.used = append(c.used[:mark], s)
	return s.learner.(L)
}
