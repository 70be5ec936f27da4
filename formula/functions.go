package formula

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/internal/suggest"
)

// A function maps one row's numeric arguments to a number.
type function struct {
	least, most int // arguments
	apply       func(args []float64) float64
}

// elementary are the built-in functions of one number.
var elementary = map[string]func(float64) float64{
	"log": math.Log, "log1p": math.Log1p, "log2": math.Log2, "log10": math.Log10,
	"exp": math.Exp, "expm1": math.Expm1, "sqrt": math.Sqrt, "abs": math.Abs,
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "tanh": math.Tanh, "asinh": math.Asinh,
	"floor": math.Floor, "ceiling": math.Ceil, "round": math.RoundToEven,
	"as.numeric": func(x float64) float64 { return x },
}

// places says where each function that is not an ordinary one may stand.
var places = map[string]string{
	"C": asTerm, "factor": asTerm, "as.factor": asTerm, "poly": asTerm, "bs": asTerm, "ns": asTerm,
	"offset": asTerm, "strata": asTerm, "group": asTerm,
	"Surv": "as the response", "cbind": "as the response or in offset()",
	"c": "for levels, for knots or after %in%",
	"I": "", "ifelse": "", "scale": "",
}

const asTerm = "as a term of its own"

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
// the same function. A name cannot be registered twice.
func Register(name string, arguments int, f func(args []float64) float64) error {
	if !syntax.IsPlainName(name) || arguments < 1 || f == nil {
		return fmt.Errorf("formula: cannot register %q: a function needs a plain name, at least one argument and a body", name)
	}
	registry.Lock()
	defer registry.Unlock()
	if slices.Contains(functionNames(), name) {
		return fmt.Errorf("formula: cannot register %q: the name is taken", name)
	}
	registry.functions[name] = function{arguments, arguments, f}
	return nil
}

// functionNames needs the registry to be locked.
func functionNames() []string {
	names := slices.Collect(maps.Keys(registry.functions))
	names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(elementary)), maps.Keys(places))
	slices.Sort(names)
	return names
}

func lookUp(call *syntax.Node) (function, error) {
	registry.RLock()
	defer registry.RUnlock()
	if f, ok := registry.functions[call.Text]; ok {
		return f, nil
	}
	if place, ok := places[call.Text]; ok {
		return function{}, call.Errorf("%s() can only be used %s", call.Text, place)
	}
	hint := suggest.Hint(call.Text, functionNames())
	if call.Text == "relevel" {
		hint = `; write C(x, ref = "level")`
	}
	return function{}, call.Errorf("%w %q is built in or registered%s", ErrNoFunction, call.Text, hint)
}

func (c *compiler) call(n *syntax.Node) (expr, error) {
	switch {
	case n.Text == "ifelse":
		return c.ifelse(n)
	case n.Text == "scale":
		return c.scale(n)
	case n.Text == "log" && len(n.Args) > 1:
		a, err := c.bind(n, "x", "base")
		if err != nil {
			return expr{}, err
		}
		return c.rowwise(n, []*syntax.Node{a.given["x"], a.given["base"]}, logBase)
	case n.Text == "I":
		arg, err := c.only(n)
		if err != nil {
			return expr{}, err
		}
		e, err := c.expr(arg)
		return expr{node: n, kind: e.kind, eval: e.eval}, err
	case elementary[n.Text] != nil:
		arg, err := c.only(n)
		if err != nil {
			return expr{}, err
		}
		e, err := c.numeric(arg)
		return mapped(n, dataframe.Number, e, elementary[n.Text]), err
	}
	f, err := lookUp(n)
	if err != nil {
		return expr{}, err
	}
	if len(n.Args) < f.least || len(n.Args) > f.most {
		return expr{}, n.Errorf("%s is given %d arguments, but takes %d", n.Text, len(n.Args), f.least)
	}
	if err := unnamed(n); err != nil {
		return expr{}, err
	}
	return c.rowwise(n, n.Args, f.apply)
}

func unnamed(call *syntax.Node) error {
	for _, arg := range call.Args {
		if arg.Key != "" {
			return arg.Errorf("%s has no argument %q", call.Text, arg.Key)
		}
	}
	return nil
}

func logBase(args []float64) float64 { return math.Log(args[0]) / math.Log(args[1]) }

func (c *compiler) rowwise(n *syntax.Node, nodes []*syntax.Node, f func([]float64) float64) (expr, error) {
	args, err := each(nodes, c.numeric)
	return expr{node: n, kind: dataframe.Number, eval: func(b *batch) vector {
		columns := make([][]float64, len(args))
		for k, arg := range args {
			columns[k] = arg.eval(b).floats
		}
		out, row := make([]float64, len(b.rows)), make([]float64, len(args))
		for i := range out {
			for k, column := range columns {
				row[k] = column[i]
			}
			out[i] = f(row)
		}
		return vector{kind: dataframe.Number, floats: out}
	}}, err
}

func (c *compiler) ifelse(n *syntax.Node) (expr, error) {
	a, err := c.bind(n, "test", "yes", "no")
	if err != nil {
		return expr{}, err
	}
	if len(a.given) < 3 {
		return expr{}, n.Errorf("ifelse takes test, yes, no")
	}
	args, err := each([]*syntax.Node{a.given["test"], a.given["yes"], a.given["no"]}, c.expr)
	if err != nil {
		return expr{}, err
	}
	kind := args[1].kind
	if args[0].kind == dataframe.Text || (kind == dataframe.Text) != (args[2].kind == dataframe.Text) {
		return expr{}, n.Errorf("ifelse needs a logical test, and then two numbers or two texts")
	}
	if kind != args[2].kind {
		kind = dataframe.Number
	}
	return expr{node: n, kind: kind, eval: func(b *batch) vector {
		test, yes, no := args[0].eval(b).floats, args[1].eval(b), args[2].eval(b)
		if kind != dataframe.Text {
			return vector{kind: kind, floats: choose(test, yes.floats, no.floats, math.NaN())}
		}
		shifted := slices.Clone(no.codes)
		for i, code := range shifted {
			if code >= 0 {
				shifted[i] += int32(len(yes.levels))
			}
		}
		return vector{kind: kind, codes: choose(test, yes.codes, shifted, -1), levels: slices.Concat(yes.levels, no.levels)}
	}}, nil
}

func choose[T any](test []float64, yes, no []T, undefined T) []T {
	out := slices.Clone(yes)
	for i, t := range test {
		if t == 0 {
			out[i] = no[i]
		} else if math.IsNaN(t) {
			out[i] = undefined
		}
	}
	return out
}
