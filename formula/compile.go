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
//
// An expression is compiled to a closure over those of its operands, and works a whole
// column at a time. It is checked for NaN only where a model uses it, so that ifelse(x
// > 0, log(x), 0) is allowed. The result of eval may be the frame's own memory, and so
// must be copied before it is changed.
type expr struct {
	node   *syntax.Node
	kind   dataframe.Kind
	column *input // if the expression is just that column
	eval   func(*batch) vector
	number func(*Row) float64 // the same for one row, unless the kind is Text
	text   func(*Row) string  // if it is; "" is missing

	source *input          // if it is that column or a cut of it, and so has the same gaps
	cutter *cutter         // if it is a call of cut
	order  func() ordering // nil if it can declare none
}

// isClasses reports whether e is text or a call of ordered, whose values can only be levels.
func (e expr) isClasses() bool { return e.kind == dataframe.Text || e.ordering().ranked }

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
	required role     // those in which a gap must be filled, or else drops the row
	order    ordering // as the training data declare it
	discrete bool     // it makes a factor, so its mean would be a new level
	levels   []string // Text: those that the model knows
	fill     *fill    // nil unless missing values are imputed
	gaps     bool     // it had some in training, which the model indicates
	asLevel  bool     // those gaps are only ever a level, so the fill is not used
}

func (in *input) isText() bool { return in.kind == dataframe.Text }

// use notes one more use of the column.
func (in *input) use(r role, required bool) {
	in.roles |= r
	if required {
		in.required |= r
	}
}

// A reading is one use of an input in an expression.
type reading struct {
	*input
	required bool
}

// A role is a set of ways in which a column is used.
//
// Roles decide which rows are complete. Training needs every role; a prediction needs
// only predictors and offsets, and strata if the data have them.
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
//
// It keeps its first error, and from then on compiles every expression to NaN.
// So its methods return no errors, and nothing that they make is used if err is set.
type compiler struct {
	*Schema
	kindOf func(name string) (dataframe.Kind, error)
	role   role // of the expression being compiled; none for a constant
	byName map[string]*input
	byCall map[string]*step
	used   []*step // in order of use, with repeats
	err    error

	reads     []reading       // of the variable being compiled
	tolerated map[string]bool // the columns that may have gaps here
}

// newCompiler returns a compiler that fills in s. It asks kindOf once for each column
// that is found, and takes an error to mean that there is no such column.
func newCompiler(s *Schema, kindOf func(string) (dataframe.Kind, error)) *compiler {
	return &compiler{Schema: s, kindOf: kindOf, byName: map[string]*input{}, byCall: map[string]*step{}}
}

// fail records a fault at n, unless there is an earlier one, and returns an
// expression that can stand in for n.
func (c *compiler) fail(n *syntax.Node, format string, args ...any) expr {
	if c.err == nil {
		c.err = n.Errorf(format, args...)
	}
	return repeated(n, dataframe.Number, math.NaN())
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

// input returns the named column, which it adds to the schema on first use, and notes
// its current role. Saved schemas depend on that order.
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
	required := !c.tolerated[name]
	in.use(c.role, required)
	c.reads = append(c.reads, reading{in, required})
	return in, nil
}

// expr compiles an expression of any kind.
func (c *compiler) expr(n *syntax.Node) expr {
	if c.err != nil {
		return repeated(n, dataframe.Number, math.NaN())
	}
	switch n.Kind {
	case syntax.Name:
		return c.name(n)
	case syntax.Number:
		return repeated(n, dataframe.Number, n.Value)
	case syntax.String:
		return expr{node: n, kind: dataframe.Text, eval: func(b *batch) vector {
			return vector{kind: dataframe.Text, codes: make([]int32, len(b.rows)), levels: []string{n.Text}}
		}, text: func(*Row) string { return n.Text }}
	case syntax.Paren:
		return c.expr(n.Args[0])
	case syntax.Unary:
		return c.unary(n)
	case syntax.Chain:
		return c.chain(n)
	case syntax.Call:
		return c.call(n)
	}
	return c.fail(n, "a dot can only be a term on the right of ~")
}

var errNotConstant = errors.New("expected a constant, found a name; put text in quotes")

// name compiles a column or, failing that, a named constant. A column comes first,
// so that data may have one called T or pi.
func (c *compiler) name(n *syntax.Node) expr {
	err := errNotConstant
	if c.role != 0 {
		var in *input
		in, err = c.input(n.Text)
		if err == nil {
			return columnOf(n, in, !c.tolerated[n.Text])
		}
	}
	if k, ok := constants[n.Text]; ok {
		return repeated(n, k.kind, k.value)
	}
	return c.fail(n, "%w", err)
}

// columnOf returns the expression that is an input, with its gaps filled or as they are.
func columnOf(n *syntax.Node, in *input, filled bool) expr {
	e := expr{node: n, kind: in.kind, column: in, source: in, order: func() ordering { return in.order }}
	e.eval = func(b *batch) vector {
		if filled {
			return b.input(in.index)
		}
		return b.observed(in.index)
	}
	e.number = func(r *Row) float64 {
		x := r.numbers[in.index]
		if math.IsNaN(x) && filled && in.fill != nil {
			return in.fill.Value
		}
		return x
	}
	e.text = func(r *Row) string {
		level := r.texts[in.index]
		if level == "" && filled && in.fill != nil {
			return in.fill.Level
		}
		return level
	}
	return e
}

// repeated returns the expression that is x in every row.
func repeated(n *syntax.Node, kind dataframe.Kind, x float64) expr {
	return expr{node: n, kind: kind, eval: func(b *batch) vector {
		return vector{kind: kind, floats: slices.Repeat([]float64{x}, len(b.rows))}
	}, number: func(*Row) float64 { return x }}
}

// numeric compiles an expression that must not be text. Logical values count as
// 0 and 1, and dates as days.
func (c *compiler) numeric(n *syntax.Node) expr {
	e := c.expr(n)
	if e.kind == dataframe.Text {
		return c.fail(n, "%s is text, but a number is needed here", n)
	}
	return e
}

// A step is a part of the formula that learns from the training data.
//
// Steps form a tree through needs. In bs(scale(x), 5), the spline's argument cannot be
// evaluated until scale is ready, so the two learn in successive passes.
type step struct {
	learner
	call  string       // its standard spelling, which identifies it
	arg   expr         // what it learns from
	needs []*step      // within arg; they must be ready first
	node  *syntax.Node // where its errors point
	role  role         // of the expressions that it is in
	gappy bool         // arg may have gaps, which it does not learn from

	unfilled bool // nor does it learn from the values that fill them
}

// A learner sees its argument's values in one or more passes.
type learner interface {
	// ready reports whether it needs no more passes.
	ready() bool
	// observe takes the next chunk of a pass, in which no value is missing or infinite.
	observe(vector) error
	// endPass follows the last chunk of each pass.
	endPass() error
	// save returns what it has learned, and load restores that in place of any pass.
	save() savedStep
	load(savedStep) error
}

// addStep registers l to learn from arg, in which the steps c.used[mark:]
// occur. If the same call has been seen before, it returns that one's learner.
//
// The caller takes mark = len(c.used) before it compiles arg. The steps after the mark
// are then replaced by this one, so that an enclosing step needs only those directly
// within it. Sharing learners makes poly(x, 2) in several terms one basis, saved once.
func addStep[L learner](c *compiler, n *syntax.Node, call string, arg expr, mark int, l L) L {
	s := c.byCall[call]
	if s == nil {
		s = &step{learner: l, call: call, arg: arg, needs: slices.Clone(c.used[mark:]), node: n}
		s.gappy = len(c.tolerated) > 0
		c.byCall[call] = s
		c.steps = append(c.steps, s)
	}
	s.role |= c.role
	c.used = append(c.used[:mark], s)
	return s.learner.(L)
}
