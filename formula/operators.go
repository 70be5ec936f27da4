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

// operators holds the binary operators on numbers. As in R, x %/% y is the whole
// number for which x = y·(x %/% y) + x %% y. Or follows from and by De Morgan's law.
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

// comparison returns the operator that is 1 where holds is true, and NaN where either
// side is.
func comparison(holds func(x, y float64) bool) operator {
	return operator{dataframe.Bool, func(x, y float64) float64 {
		if math.IsNaN(x) || math.IsNaN(y) {
			return math.NaN()
		}
		return indicator(holds(x, y))
	}}
}

// power is x^y. Squares are most of its use, and a product is far faster than
// math.Pow.
func power(x, y float64) float64 {
	if y == 2 {
		return x * x
	}
	return math.Pow(x, y)
}

// modulo takes the sign of y, as in R.
//
// math.Mod takes the sign of x, so −1 %% 3 would be −1 and not 2.
func modulo(x, y float64) float64 {
	r := math.Mod(x, y)
	if r != 0 && (r < 0) != (y < 0) {
		return r + y
	}
	return r
}

// not is negation in three-valued logic, in which NaN is unknown.
func not(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return indicator(x == 0)
}

// and is false if either side is, even if the other is unknown.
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
		return vector{kind: kind, floats: mapSlice(arg.eval(b).floats, f)}
	}, number: func(r *Row) float64 { return f(arg.number(r)) }}
}

// unary compiles !x, -x or +x. The last turns a logical value or a date into a number.
func (c *compiler) unary(n *syntax.Node) expr {
	arg := c.numeric(n.Args[0])
	switch n.Text {
	case "!":
		return mapped(n, dataframe.Bool, arg, not)
	case "-":
		return mapped(n, dataframe.Number, arg, func(x float64) float64 { return -x })
	}
	return mapped(n, dataframe.Number, arg, func(x float64) float64 { return x })
}

// chain compiles operators of equal precedence, which therefore give the same kind.
func (c *compiler) chain(n *syntax.Node) expr {
	switch {
	case n.Ops[0] == ":":
		return c.fail(n, "a : cannot be used inside a function; write * to multiply, or c(1, 2, 3) for a list")
	case slices.Contains(n.Ops, "%in%"):
		return c.membership(n)
	case isComparison(n.Ops[0]):
		return c.compare(n)
	case n.Ops[0] == "&" || n.Ops[0] == "|":
		defer c.tolerate(n)()
	}
	return folded(n, mapSlice(n.Args, c.numeric))
}

// isComparison reports whether op makes a logical value of two numbers or two texts.
func isComparison(op string) bool {
	return operators[op].kind == dataframe.Bool && op != "&" && op != "|"
}

// folded applies the operators of a chain from the left.
//
// It makes one copy of the first operand, and folds each of the others into it.
func folded(n *syntax.Node, args []expr) expr {
	kind := operators[n.Ops[0]].kind
	ops := mapSlice(n.Ops, func(op string) operator { return operators[op] })
	return expr{node: n, kind: kind, eval: func(b *batch) vector {
		out := slices.Clone(args[0].eval(b).floats)
		for k, arg := range args[1:] {
			apply := ops[k].apply
			for i, y := range arg.eval(b).floats {
				out[i] = apply(out[i], y)
			}
		}
		return vector{kind: kind, floats: out}
	}, number: func(r *Row) float64 {
		x := args[0].number(r)
		for k, op := range ops {
			x = op.apply(x, args[k+1].number(r))
		}
		return x
	}}
}

// compare compiles a comparison, which has two sides. A string takes the kind of the
// other side, as in day >= "2024-01-31". Text has no order, so it is only equal or not.
func (c *compiler) compare(n *syntax.Node) expr {
	args := mapSlice(n.Args, c.expr)
	for i, arg := range args {
		if arg.node.Kind != syntax.String {
			continue
		}
		other := args[1-i]
		k := c.convert(constant{node: arg.node, kind: dataframe.Text, text: arg.node.Text}, other.kind)
		if other.kind != dataframe.Text {
			args[i] = repeated(arg.node, k.kind, k.value)
		}
		other.mention(k.text)
	}
	if args[0].kind != dataframe.Text && args[1].kind != dataframe.Text {
		return folded(n, args)
	}
	if args[0].kind != args[1].kind || n.Ops[0] != "==" && n.Ops[0] != "!=" {
		return c.fail(n, "text can only be compared with text in quotes or another text column, by == or !=")
	}
	equal := n.Ops[0] == "=="
	holds := func(x, y string) float64 {
		if x == "" || y == "" {
			return math.NaN()
		}
		return indicator((x == y) == equal)
	}
	return expr{node: n, kind: dataframe.Bool, eval: func(b *batch) vector {
		// The two sides have levels of their own, so their codes cannot be compared.
		x, y := args[0].eval(b), args[1].eval(b)
		out := make([]float64, len(b.rows))
		for i := range out {
			out[i] = holds(x.level(i), y.level(i))
		}
		return vector{kind: dataframe.Bool, floats: out}
	}, number: func(r *Row) float64 { return holds(args[0].text(r), args[1].text(r)) }}
}

// mention records levels that the model knows a text column to have. With them, new
// data that were read as numbers can be given the training spellings.
func (e expr) mention(levels ...string) {
	if e.column != nil && e.column.kind == dataframe.Text {
		e.column.levels = append(e.column.levels, levels...)
	}
}

// membership compiles x %in% c(...). Unlike R's, its result is undefined where x is.
func (c *compiler) membership(n *syntax.Node) expr {
	if len(n.Ops) > 1 {
		return c.fail(n, "put parentheses around each side of %%in%%")
	}
	arg := c.expr(n.Args[0])
	members := mapSlice(c.constants(n.Args[1], arg.kind), func(k constant) string { return k.text })
	arg.mention(members...)
	if arg.kind != dataframe.Text {
		keys := keysOf(arg.kind, members)
		return mapped(n, dataframe.Bool, arg, func(x float64) float64 {
			if math.IsNaN(x) {
				return x
			}
			_, found := keys[keyOf(arg.kind, x)]
			return indicator(found)
		})
	}
	places := placesOf(members)
	return tested(n, dataframe.Bool, arg, func(level string) float64 {
		if level == "" {
			return math.NaN()
		}
		_, found := places[level]
		return indicator(found)
	})
}

// tested applies f to each value of the text arg, with "" for one that is missing.
func tested(n *syntax.Node, kind dataframe.Kind, arg expr, f func(level string) float64) expr {
	return expr{node: n, kind: kind, eval: func(b *batch) vector {
		v := arg.eval(b)
		results := mapSlice(append([]string{""}, v.levels...), f)
		return vector{kind: kind, floats: mapSlice(v.codes, func(code int32) float64 { return results[code+1] })}
	}, number: func(r *Row) float64 { return f(arg.text(r)) }}
}
