package formula

import (
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

const (
	maxDegree = 25  // of a polynomial or spline
	maxDF     = 200 // columns or knots of a spline
)

// A transform is a call of scale, poly, bs or ns. It adapts a basis to [learner].
type transform struct {
	basis.Basis
	arg expr
}

func (t *transform) ready() bool            { return t.Ready() }
func (t *transform) endPass() error         { return t.EndPass() }
func (t *transform) save() savedStep        { return savedStep{State: t.State()} }
func (t *transform) load(s savedStep) error { return t.Restore(s.State) }

func (t *transform) observe(v vector) error {
	t.Observe(v.floats)
	return nil
}

// basisParams are in R's order, so that positional arguments mean the same.
var basisParams = map[string][]string{
	"scale": {"x", "center", "scale"},
	"poly":  {"x", "degree", "raw"},
	"bs":    {"x", "df", "knots", "degree", "intercept", "Boundary.knots"},
	"ns":    {"x", "df", "knots", "intercept", "Boundary.knots"},
}

// transform compiles a call of one of basisParams, as a step that will learn from x.
func (c *compiler) transform(n *syntax.Node) *transform {
	if c.role == 0 {
		c.fail(n, "expected a constant, found %s()", n.Text)
	}
	a := c.bind(n, basisParams[n.Text]...)
	mark := len(c.used)
	t := &transform{arg: c.numeric(a.given["x"])}
	switch n.Text {
	case "scale":
		t.Basis = basis.NewScale(a.statistic("center", 0), a.statistic("scale", 1))
	case "poly":
		t.Basis = basis.NewPoly(a.whole("degree", 1, maxDegree), a.flag("raw"))
	default:
		t.Basis = a.spline(n, t.arg.kind)
	}
	// The basis is shared by equal calls, but only one of them may tolerate gaps in x.
	shared := addStep(c, n, n.String(), t.arg, mark, t)
	if n.Text == "scale" {
		return &transform{Basis: shared.Basis, arg: t.arg}
	}
	return shared
}

// spline reads the arguments of bs or ns. The knots are of x's kind, so they may be dates.
func (a arguments) spline(call *syntax.Node, kind dataframe.Kind) basis.Basis {
	spline, err := basis.NewSpline(basis.SplineOptions{
		Natural:   call.Text == "ns",
		Degree:    a.whole("degree", 3, maxDegree),
		DF:        a.whole("df", 0, maxDF),
		Intercept: a.flag("intercept"),
		Knots:     a.knots("knots", kind),
		Boundary:  a.knots("Boundary.knots", kind),
	})
	if err != nil {
		a.fail(call, "%w", err)
	}
	return spline
}

// statistic reads an argument of scale: nil to learn it, or the number to use.
// FALSE stands for ifFalse, which leaves x as it is.
func (a arguments) statistic(param string, ifFalse float64) *float64 {
	switch k, ok := a.single(param); {
	case !ok || k.kind == dataframe.Bool && k.value != 0:
		return nil
	case k.kind == dataframe.Bool:
		return &ifFalse
	case k.kind == dataframe.Text || param == "scale" && k.value == 0:
		a.fail(k.node, "%s must be TRUE, FALSE or a number, and a scale cannot be 0", param)
		return nil
	default:
		return &k.value
	}
}

// knots returns nil if the parameter is absent, and an empty list for c().
func (a arguments) knots(param string, kind dataframe.Kind) []float64 {
	list := a.constants(a.given[param], kind)
	if len(list) > maxDF {
		a.fail(a.given[param], "a spline can have at most %d knots", maxDF)
	}
	if list == nil || a.err != nil {
		return nil
	}
	return mapSlice(list, func(k constant) float64 { return k.value })
}

// scale compiles the one transform that has a single column, and so can stand
// inside any expression.
func (c *compiler) scale(n *syntax.Node) expr {
	t := c.transform(n)
	return t.column(n, t.arg)
}

// column returns the expression n, which is the basis's one column at arg.
func (t *transform) column(n *syntax.Node, arg expr) expr {
	return expr{node: n, kind: dataframe.Number, eval: func(b *batch) vector {
		return vector{kind: dataframe.Number, floats: t.Apply(arg.eval(b).floats)[0]}
	}, number: func(r *Row) float64 {
		x := arg.number(r)
		r.stack = slices.Grow(r.stack, t.Room())
		return t.At(x, r.stack[len(r.stack):][:t.Room()])[0]
	}}
}
