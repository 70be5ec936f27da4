package formula

import (
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// arguments are those of one call, by name. A method that reads one reports any
// fault to the compiler, and then answers as if the argument were absent.
type arguments struct {
	*compiler
	given map[string]*syntax.Node
}

// bind matches a call's arguments to parameters as R does: by name, and then
// by position. The first parameter is required, and is never nil in the result.
//
// So in bs(x, degree = 2, 5) the 5 is df, the first parameter still free. Unlike R, it
// matches no abbreviated names.
func (c *compiler) bind(call *syntax.Node, params ...string) arguments {
	given := map[string]*syntax.Node{}
	for _, arg := range call.Args {
		switch {
		case arg.Key == "":
		case !slices.Contains(params, arg.Key):
			c.fail(arg, "%s has no argument %q; it takes %s", call.Text, arg.Key, strings.Join(params, ", "))
		case given[arg.Key] != nil:
			c.fail(arg, "%s is given twice", arg.Key)
		default:
			given[arg.Key] = arg
		}
	}
	for _, arg := range call.Args {
		switch free := slices.IndexFunc(params, func(p string) bool { return given[p] == nil }); {
		case arg.Key != "":
		case free < 0:
			c.fail(arg, "too many arguments; %s takes %s", call.Text, strings.Join(params, ", "))
		default:
			given[params[free]] = arg
		}
	}
	if given[params[0]] == nil {
		given[params[0]] = c.fail(call, "%s needs a column", call.Text).node
	}
	return arguments{c, given}
}

// only returns the argument of a call that takes just one.
func (c *compiler) only(call *syntax.Node) *syntax.Node { return c.bind(call, "x").given["x"] }

// refuseNames is for a call whose arguments go by position alone.
func (c *compiler) refuseNames(call *syntax.Node) {
	for _, arg := range call.Args {
		if arg.Key != "" {
			c.fail(arg, "%s has no argument %q", call.Text, arg.Key)
		}
	}
}

// A constant is a value written in the formula.
type constant struct {
	node  *syntax.Node
	kind  dataframe.Kind
	value float64 // for every kind but Text
	text  string  // as a factor would spell the level
}

// convert returns k as a value of another kind, so that "2024-01-31" can stand
// for a date and "2" for a number. Asking for Text leaves k as it was written.
func (c *compiler) convert(k constant, kind dataframe.Kind) constant {
	if kind == dataframe.Text {
		return k
	}
	if k.kind == dataframe.Text {
		var ok bool
		k.value, ok = parseValue(kind, k.text)
		if !ok {
			c.fail(k.node, "%q is not a %s", k.text, kind)
		}
	}
	k.kind, k.text = kind, formatValue(kind, k.value)
	return k
}

// constants evaluates a single constant, or a list of them written c(...), as values
// of the given kind. It returns nil only if n is nil or the compiler has failed.
//
// Any expression without a column will do, such as 2*pi or log(10). It is compiled and
// evaluated like the rest of the formula, so the two cannot disagree.
func (c *compiler) constants(n *syntax.Node, kind dataframe.Kind) []constant {
	if n == nil {
		return nil
	}
	nodes := []*syntax.Node{n}
	if n.Bare().IsCall("c") {
		nodes = n.Bare().Args
	}
	// With no role, a name cannot be a column, so one row with no inputs is enough.
	defer func(r role) { c.role = r }(c.role)
	c.role = 0
	list := make([]constant, len(nodes))
	for i, node := range nodes {
		e := c.expr(node)
		if c.err != nil {
			return nil
		}
		v := e.eval(&batch{rows: []int{0}})
		if v.isMissing(0) || firstNonFinite(v.floats) >= 0 {
			c.fail(node, "%s is not a finite number", node)
			return nil
		}
		text := v.asText()
		k := constant{node: node, kind: v.kind, text: text.levels[text.codes[0]]}
		if !v.isText() {
			k.value = v.floats[0]
		}
		list[i] = c.convert(k, kind)
	}
	return list
}

// single returns the one value of a parameter as written, and whether it has one.
func (a arguments) single(param string) (constant, bool) {
	list := a.constants(a.given[param], dataframe.Text)
	if len(list) == 1 {
		return list[0], true
	}
	if list != nil {
		a.fail(a.given[param], "%s must be a single value", param)
	}
	return constant{}, false
}

// whole returns a parameter that is a whole number from 1 to most, or else absent.
func (a arguments) whole(param string, absent, most int) int {
	k, ok := a.single(param)
	if !ok {
		return absent
	}
	if k.kind != dataframe.Number || k.value != math.Trunc(k.value) || k.value < 1 || k.value > float64(most) {
		a.fail(k.node, "%s must be a whole number from 1 to %d", param, most)
		return absent
	}
	return int(k.value)
}

// flag returns a logical parameter, which is false if absent.
func (a arguments) flag(param string) bool {
	k, ok := a.single(param)
	if ok && k.kind != dataframe.Bool {
		a.fail(k.node, "%s must be TRUE or FALSE", param)
	}
	return k.value != 0
}
