package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// A function maps one row's numeric arguments to a number.
type function struct {
	least, most int // arguments
	apply       func(args []float64) float64
}

// elementary are the built-in functions of one number. Rounding takes a half to the
// even neighbour, as R's does.
var elementary = map[string]func(float64) float64{
	"log": math.Log, "log1p": math.Log1p, "log2": math.Log2, "log10": math.Log10,
	"exp": math.Exp, "expm1": math.Expm1, "sqrt": math.Sqrt, "abs": math.Abs,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "tanh": math.Tanh, "asinh": math.Asinh,
	"floor": math.Floor, "ceiling": math.Ceil, "round": math.RoundToEven,
	"as.numeric": func(x float64) float64 { return x },
}

// places says where each function that is not an ordinary one may stand. Those with no
// place stand anywhere, and are listed so that their names cannot be registered.
var places = map[string]string{
	"C": asTerm, "factor": asTerm, "as.factor": asTerm, "poly": asTerm, "bs": asTerm, "ns": asTerm,
	"offset": asTerm, "strata": asTerm, "group": asTerm,
	"Surv": "as the response", "cbind": "as the response or in offset()",
	"c": "for levels, for knots or after %in%",
	"I": "", "ifelse": "", "scale": "",
}

const asTerm = "as a term of its own"

// registry holds the functions of several numbers: two built in, and those of
// [Register].
var registry = struct {
	sync.RWMutex
	functions map[string]function
}{functions: map[string]function{
	"pmin": {1, math.MaxInt, slices.Min[[]float64]},
	"pmax": {1, math.MaxInt, slices.Max[[]float64]},
}}

// Register makes f available to every formula under the given name. It is
// called for each row with that many arguments, perhaps from several goroutines
// at once, and must neither keep the slice nor depend on anything else. A saved
// schema holds only the name, so a program that loads one must first register
// the same function. A name cannot be registered twice. A function registered
// as cut, is.na, ordered, s, steps, shrink or pairs takes the place of the built-in one.
func Register(name string, arguments int, f func(args []float64) float64) error {
	if !syntax.IsPlainName(name) || arguments < 1 || f == nil {
		return fmt.Errorf("formula: cannot register %q: "+
			"a function needs a plain name, at least one argument and a body", name)
	}
	registry.Lock()
	defer registry.Unlock()
	if slices.Contains(functionNames(), name) {
		return fmt.Errorf("formula: cannot register %q: the name is taken", name)
	}
	registry.functions[name] = function{arguments, arguments, f}
	return nil
}

// functionNames returns every name that is taken, sorted. The caller locks the
// registry.
func functionNames() []string {
	names := slices.Collect(maps.Keys(registry.functions))
	names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(elementary)), maps.Keys(places))
	slices.Sort(names)
	return names
}

// lookUp returns the registered function that a call names. If there is none, the
// fault says where that name may stand, or suggests another.
func (c *compiler) lookUp(call *syntax.Node) function {
	registry.RLock()
	defer registry.RUnlock()
	f, registered := registry.functions[call.Text]
	switch {
	case registered:
	case slices.Contains(spreadFunctions, call.Text) || call.Text == "shrink" || call.Text == "pairs":
		c.fail(call, "%s() can only be used %s", call.Text, asTerm)
	case places[call.Text] != "":
		c.fail(call, "%s() can only be used %s", call.Text, places[call.Text])
	case call.Text == "relevel":
		c.fail(call, `%w "relevel" is built in or registered; write C(x, ref = "level")`, ErrNoFunction)
	default:
		others := slices.DeleteFunc(slices.Clone(laterFunctions), func(name string) bool { return name == call.Text })
		hint := suggest.Hint(call.Text, append(functionNames(), others...))
		c.fail(call, "%w %q is built in or registered%s", ErrNoFunction, call.Text, hint)
	}
	return f
}

// call compiles a call that gives one value for each row.
func (c *compiler) call(n *syntax.Node) expr {
	switch {
	case n.Text == "ifelse":
		return c.ifelse(n)
	case c.callsBuiltIn(n, "is.na"):
		return c.isNA(n)
	case c.callsBuiltIn(n, "cut"):
		return c.cut(n)
	case c.callsBuiltIn(n, "ordered"):
		return c.ordered(n)
	case n.Text == "scale":
		return c.scale(n)
	case n.Text == "log" && len(n.Args) > 1:
		given := c.bind(n, "x", "base").given
		return c.rowwise(n, []*syntax.Node{given["x"], given["base"]}, logBase)
	case n.Text == "I":
		e := c.expr(c.only(n))
		return expr{node: n, kind: e.kind, eval: e.eval, number: e.number, text: e.text}
	case elementary[n.Text] != nil:
		return mapped(n, dataframe.Number, c.numeric(c.only(n)), elementary[n.Text])
	}
	f := c.lookUp(n)
	if len(n.Args) < f.least || len(n.Args) > f.most {
		c.fail(n, "%s is given %d arguments, but takes %d", n.Text, len(n.Args), f.least)
	}
	c.refuseNames(n)
	return c.rowwise(n, n.Args, f.apply)
}

// logBase is log(x, base).
func logBase(args []float64) float64 { return math.Log(args[0]) / math.Log(args[1]) }

// rowwise compiles the call n, which applies f to each row of the given arguments.
func (c *compiler) rowwise(n *syntax.Node, nodes []*syntax.Node, f func([]float64) float64) expr {
	args := mapSlice(nodes, c.numeric)
	return expr{node: n, kind: dataframe.Number, eval: func(b *batch) vector {
		columns := mapSlice(args, func(arg expr) []float64 { return arg.eval(b).floats })
		// One slice carries every row's arguments, which is why f may not keep it.
		out, row := make([]float64, len(b.rows)), make([]float64, len(args))
		for i := range out {
			for k, column := range columns {
				row[k] = column[i]
			}
			out[i] = f(row)
		}
		return vector{kind: dataframe.Number, floats: out}
	}, number: func(r *Row) float64 {
		top := len(r.stack)
		for k := range args {
			x := args[k].number(r) // which may use the stack above this call's arguments
			r.stack = append(r.stack, x)
		}
		y := f(r.stack[top:])
		r.stack = r.stack[:top]
		return y
	}}
}

// ifelse compiles a choice between two texts or two numbers. The result keeps their
// kind if they share it, so that a choice of logical values is still a factor.
func (c *compiler) ifelse(n *syntax.Node) expr {
	given := c.bind(n, "test", "yes", "no").given
	if len(given) < 3 {
		return c.fail(n, "ifelse takes test, yes, no")
	}
	defer c.tolerate(given["test"])()
	args := mapSlice([]*syntax.Node{given["test"], given["yes"], given["no"]}, c.expr)
	kind := args[1].kind
	if args[0].kind == dataframe.Text || (kind == dataframe.Text) != (args[2].kind == dataframe.Text) {
		return c.fail(n, "ifelse needs a logical test, and then two numbers or two texts")
	}
	if kind != args[2].kind {
		kind = dataframe.Number
	}
	return expr{node: n, kind: kind, eval: func(b *batch) vector {
		// Both branches are evaluated in every row; a NaN in the one not taken is discarded.
		test, yes, no := args[0].eval(b).floats, args[1].eval(b), args[2].eval(b)
		if kind != dataframe.Text {
			return vector{kind: kind, floats: choose(test, yes.floats, no.floats, math.NaN())}
		}
		// The levels of no follow those of yes, so its codes move up.
		shifted := slices.Clone(no.codes)
		for i, code := range shifted {
			if code >= 0 {
				shifted[i] += int32(len(yes.levels))
			}
		}
		levels := slices.Concat(yes.levels, no.levels)
		return vector{kind: kind, codes: choose(test, yes.codes, shifted, -1), levels: levels}
	}, number: func(r *Row) float64 {
		return pick(args[0].number(r), args[1].number(r), args[2].number(r), math.NaN())
	}, text: func(r *Row) string {
		return pick(args[0].number(r), args[1].text(r), args[2].text(r), "")
	}}
}

// pick returns no if test is 0, undefined if it is NaN, and otherwise yes.
func pick[T any](test float64, yes, no, undefined T) T {
	switch {
	case test == 0:
		return no
	case math.IsNaN(test):
		return undefined
	}
	return yes
}

// choose picks in each row.
func choose[T any](test []float64, yes, no []T, undefined T) []T {
	out := make([]T, len(test))
	for i, t := range test {
		out[i] = pick(t, yes[i], no[i], undefined)
	}
	return out
}
