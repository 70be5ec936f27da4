package formula

import (
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

const (
	maxDegree = 25  // of a polynomial or spline
	maxDF     = 200 // columns or knots of a spline
)

// A transform is a call of scale, poly, bs or ns.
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

func (c *compiler) transform(n *syntax.Node) (*transform, error) {
	if c.role == 0 {
		return nil, n.Errorf("expected a constant, found %s()", n.Text)
	}
	a, err := c.bind(n, basisParams[n.Text]...)
	if err != nil {
		return nil, err
	}
	mark := len(c.used)
	arg, err := c.numeric(a.given["x"])
	if err != nil {
		return nil, err
	}
	t := &transform{arg: arg}
	switch n.Text {
	case "scale":
		t.Basis = basis.NewScale(a.statistic("center", 0), a.statistic("scale", 1))
	case "poly":
		t.Basis = basis.NewPoly(a.whole("degree", 1, 1, maxDegree), a.flag("raw"))
	default:
		t.Basis, err = basis.NewSpline(basis.SplineOptions{
			Natural:   n.Text == "ns",
			Degree:    a.whole("degree", 3, 1, maxDegree),
			DF:        a.whole("df", 0, 1, maxDF),
			Intercept: a.flag("intercept"),
			Knots:     a.knots("knots", arg.kind),
			Boundary:  a.knots("Boundary.knots", arg.kind),
		})
	}
	if a.err != nil {
		return nil, a.err
	}
	if err != nil {
		return nil, n.Errorf("%w", err)
	}
	return addStep(c, n, n.String(), arg, mark, t), nil
}

// basisParams are in R's order.
var basisParams = map[string][]string{
	"scale": {"x", "center", "scale"},
	"poly":  {"x", "degree", "raw"},
	"bs":    {"x", "df", "knots", "degree", "intercept", "Boundary.knots"},
	"ns":    {"x", "df", "knots", "intercept", "Boundary.knots"},
}

// statistic reads an argument of scale: nil to learn it, or the number to use.
func (a *arguments) statistic(param string, ifFalse float64) *float64 {
	switch k, ok := a.single(param); {
	case !ok || k.kind == dataframe.Bool && k.value != 0:
		return nil
	case k.kind == dataframe.Bool:
		return &ifFalse
	case k.kind == dataframe.Text || param == "scale" && k.value == 0:
		a.fail(param, "%s must be TRUE, FALSE or a number, and a scale cannot be 0", param)
		return nil
	default:
		return &k.value
	}
}

func (a *arguments) knots(param string, kind dataframe.Kind) []float64 {
	list := a.list(param, kind)
	if list == nil {
		return nil
	}
	if len(list) > maxDF {
		a.fail(param, "a spline can have at most %d knots", maxDF)
	}
	knots := make([]float64, len(list))
	for i, k := range list {
		knots[i] = k.value
	}
	return knots
}

func (c *compiler) scale(n *syntax.Node) (expr, error) {
	t, err := c.transform(n)
	return expr{node: n, kind: dataframe.Number, eval: func(b *batch) vector {
		return vector{kind: dataframe.Number, floats: t.Apply(t.arg.eval(b).floats)[0]}
	}}, err
}
