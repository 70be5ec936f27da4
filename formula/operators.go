package formula

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// An operator works row by row. NaN passes through, except where R's logic
// decides without it: false & NaN is false.
type operator struct {
	kind  dataframe.Kind
	apply func(x, y float64) float64
}

var operators = map[string]operator{
	"+":   {dataframe.Number, func(x, y float64) float64 { return x + y }},
	"-":   {dataframe.Number, func(x, y float64) float64 { return x - y }},
	"*":   {dataframe.Number, func(x, y float64) float64 { return x * y }},
	"/":   {dataframe.Number, func(x, y float64) float64 { return x / y }},
	"^":   {dataframe.Number, power},
	"%%":  {dataframe.Number, modulo},
	"%/%": {dataframe.Number, func(x, y float64) float64 { return math.Round((x - modulo(x, y)) / y) }},
	"<":   comparison(func(x, y float64) bool { return x < y }),
	"<=":  comparison(func(x, y float64) bool { return x <= y }),
	">":   comparison(func(x, y float64) bool { return x > y }),
	">=":  comparison(func(x, y float64) bool { return x >= y }),
	"==":  comparison(func(x, y float64) bool { return x == y }),
	"!=":  comparison(func(x, y float64) bool { return x != y }),
	"&":   {dataframe.Bool, and},
	"|":   {dataframe.Bool, func(x, y float64) float64 { return not(and(not(x), not(y))) }},
}

func comparison(holds func(x, y float64) bool) operator {
	return operator{dataframe.Bool, func(x, y float64) float64 {
		if math.IsNaN(x) || math.IsNaN(y) {
			return math.NaN()
		}
		return indicator(holds(x, y))
	}}
}

func power(x, y float64) float64 {
	if y == 2 {
		return x * x
	}
	return math.Pow(x, y)
}

// modulo takes the sign of y, as in R.
func modulo(x, y float64) float64 {
	r := math.Mod(x, y)
	if r != 0 && (r < 0) != (y < 0) {
		return r + y
	}
	return r
}

func not(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return indicator(x == 0)
}

func and(x, y float64) float64 {
	switch {
	case x == 0 || y == 0:
		return 0
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	}
	return 1
}

// mapped applies f to each value of arg.
func mapped(n *syntax.Node, kind dataframe.Kind, arg expr, f func(float64) float64) expr {
	return expr{node: n, kind: kind, eval: func(b *batch) vector {
		out := make([]float64, len(b.rows))
		for i, x := range arg.eval(b).floats {
			out[i] = f(x)
		}
		return vector{kind: kind, floats: out}
	}}
}

func (c *compiler) unary(n *syntax.Node) (expr, error) {
	arg, err := c.numeric(n.Args[0])
	switch n.Text {
	case "!":
		return mapped(n, dataframe.Bool, arg, not), err
	case "-":
		return mapped(n, dataframe.Number, arg, func(x float64) float64 { return -x }), err
	}
	return mapped(n, dataframe.Number, arg, func(x float64) float64 { return x }), err
}

func (c *compiler) chain(n *syntax.Node) (expr, error) {
	switch {
	case n.Ops[0] == ":":
		return expr{}, n.Errorf("a : cannot be used inside a function; write * to multiply, or c(1, 2, 3) for a list")
	case slices.Contains(n.Ops, "%in%"):
		return c.membership(n)
	case isComparison(n.Ops[0]):
		return c.compare(n)
	}
	args, err := each(n.Args, c.numeric)
	if err != nil {
		return expr{}, err
	}
	return folded(n, args), nil
}

func isComparison(op string) bool {
	return operators[op].kind == dataframe.Bool && op != "&" && op != "|"
}

// folded applies the operators of a chain from the left.
func folded(n *syntax.Node, args []expr) expr {
	kind := operators[n.Ops[0]].kind
	return expr{node: n, kind: kind, eval: func(b *batch) vector {
		out := slices.Clone(args[0].eval(b).floats)
		for k, arg := range args[1:] {
			apply := operators[n.Ops[k]].apply
			for i, y := range arg.eval(b).floats {
				out[i] = apply(out[i], y)
			}
		}
		return vector{kind: kind, floats: out}
	}}
}

func (c *compiler) compare(n *syntax.Node) (expr, error) {
	args, err := each(n.Args, c.expr)
	if err != nil {
		return expr{}, err
	}
	for i, arg := range args {
		if other := args[1-i]; arg.node.Kind == syntax.String {
			k, err := constant{node: arg.node, kind: dataframe.Text, text: arg.node.Text}.as(other.kind)
			if err != nil {
				return expr{}, err
			}
			if other.kind != dataframe.Text {
				args[i] = repeated(arg.node, k.kind, k.value)
			}
			other.mention(k.text)
		}
	}
	if args[0].kind != dataframe.Text && args[1].kind != dataframe.Text {
		return folded(n, args), nil
	}
	if args[0].kind != args[1].kind || n.Ops[0] != "==" && n.Ops[0] != "!=" {
		return expr{}, n.Errorf("text can only be compared with text in quotes or another text column, by == or !=")
	}
	return expr{node: n, kind: dataframe.Bool, eval: func(b *batch) vector {
		x, y := args[0].eval(b), args[1].eval(b)
		out := make([]float64, len(b.rows))
		for i := range out {
			out[i] = math.NaN()
			if x.codes[i] >= 0 && y.codes[i] >= 0 {
				out[i] = indicator((x.levels[x.codes[i]] == y.levels[y.codes[i]]) == (n.Ops[0] == "=="))
			}
		}
		return vector{kind: dataframe.Bool, floats: out}
	}}, nil
}

// mention records levels that the model knows a text column to have.
func (e expr) mention(levels ...string) {
	if e.column != nil && e.kind == dataframe.Text {
		e.column.levels = append(e.column.levels, levels...)
	}
}

func (c *compiler) membership(n *syntax.Node) (expr, error) {
	if len(n.Ops) > 1 {
		return expr{}, n.Errorf("put parentheses around each side of %%in%%")
	}
	arg, err := c.expr(n.Args[0])
	if err != nil {
		return expr{}, err
	}
	right := arguments{compiler: c, given: map[string]*syntax.Node{"set": n.Args[1]}}
	members := map[string]bool{}
	for _, k := range right.list("set", arg.kind) {
		members[k.text] = true
		arg.mention(k.text)
	}
	return expr{node: n, kind: dataframe.Bool, eval: func(b *batch) vector {
		v := arg.eval(b).asText()
		out := make([]float64, len(b.rows))
		for i, code := range v.codes {
			out[i] = math.NaN()
			if code >= 0 {
				out[i] = indicator(members[v.levels[code]])
			}
		}
		return vector{kind: dataframe.Bool, floats: out}
	}}, right.err
}
