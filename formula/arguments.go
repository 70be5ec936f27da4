package formula

import (
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// arguments are those of one call, by name. Reading them keeps the first error.
type arguments struct {
	*compiler
	given map[string]*syntax.Node
	err   error
}

// bind matches a call's arguments to parameters as R does: by name, and then
// by position. The first parameter is required.
func (c *compiler) bind(call *syntax.Node, params ...string) (*arguments, error) {
	given := map[string]*syntax.Node{}
	for _, arg := range call.Args {
		switch {
		case arg.Key == "":
		case !slices.Contains(params, arg.Key):
			return nil, arg.Errorf("%s has no argument %q; it takes %s", call.Text, arg.Key, strings.Join(params, ", "))
		case given[arg.Key] != nil:
			return nil, arg.Errorf("%s is given twice", arg.Key)
		default:
			given[arg.Key] = arg
		}
	}
	for _, arg := range call.Args {
		if arg.Key == "" {
			free := slices.IndexFunc(params, func(p string) bool { return given[p] == nil })
			if free < 0 {
				return nil, arg.Errorf("too many arguments; %s takes %s", call.Text, strings.Join(params, ", "))
			}
			given[params[free]] = arg
		}
	}
	if given[params[0]] == nil {
		return nil, call.Errorf("%s needs a column", call.Text)
	}
	return &arguments{compiler: c, given: given}, nil
}

// only returns the argument of a call that takes just one.
func (c *compiler) only(call *syntax.Node) (*syntax.Node, error) {
	if _, err := c.bind(call, "x"); err != nil {
		return nil, err
	}
	return call.Args[0], nil
}

// A constant is a value written in the formula.
type constant struct {
	node  *syntax.Node
	kind  dataframe.Kind
	value float64 // every kind but Text
	text  string
}

// as returns the constant as a value of another kind, so that "2024-01-31" can
// stand for a date and "2" for a number.
func (k constant) as(kind dataframe.Kind) (constant, error) {
	if kind == dataframe.Text {
		return k, nil
	}
	if k.kind == dataframe.Text {
		var ok bool
		if k.value, ok = parseValue(kind, k.text); !ok {
			return k, k.node.Errorf("%q is not a %s", k.text, kind)
		}
	}
	k.kind, k.text = kind, formatValue(kind, k.value)
	return k, nil
}

// constants evaluates a single constant, or a list of them written c(...).
func (c *compiler) constants(n *syntax.Node) ([]constant, error) {
	nodes := []*syntax.Node{n}
	if n.Bare().IsCall("c") {
		nodes = n.Bare().Args
	}
	defer func(r role) { c.role = r }(c.role)
	c.role = 0
	exprs, err := each(nodes, c.expr)
	if err != nil {
		return nil, err
	}
	list := make([]constant, len(exprs))
	for i, e := range exprs {
		v := e.eval(&batch{rows: []int{0}})
		if v.isMissing(0) || firstNonFinite(v.floats) >= 0 {
			return nil, nodes[i].Errorf("%s is not a finite number", nodes[i])
		}
		text := v.asText()
		list[i] = constant{node: nodes[i], kind: v.kind, text: text.levels[text.codes[0]]}
		if !v.isText() {
			list[i].value = v.floats[0]
		}
	}
	return list, nil
}

func (a *arguments) fail(param, format string, args ...any) {
	if a.err == nil {
		a.err = a.given[param].Errorf(format, args...)
	}
}

// list returns the values of a parameter as the given kind, or nil if it is absent.
func (a *arguments) list(param string, kind dataframe.Kind) []constant {
	if a.given[param] == nil || a.err != nil {
		return nil
	}
	list, err := a.constants(a.given[param])
	for i := 0; err == nil && i < len(list); i++ {
		list[i], err = list[i].as(kind)
	}
	if a.err = err; err != nil {
		return nil
	}
	return list
}

// single returns the one value of a parameter as written, and whether it has one.
func (a *arguments) single(param string) (constant, bool) {
	list := a.list(param, dataframe.Text)
	if list != nil && len(list) != 1 {
		a.fail(param, "%s must be a single value", param)
	}
	if len(list) != 1 {
		return constant{}, false
	}
	return list[0], true
}

func (a *arguments) whole(param string, absent, least, most int) int {
	k, ok := a.single(param)
	if !ok {
		return absent
	}
	if k.kind != dataframe.Number || k.value != math.Trunc(k.value) || k.value < float64(least) || k.value > float64(most) {
		a.fail(param, "%s must be a whole number from %d to %d", param, least, most)
		return absent
	}
	return int(k.value)
}

func (a *arguments) flag(param string) bool {
	k, ok := a.single(param)
	if ok && k.kind != dataframe.Bool {
		a.fail(param, "%s must be TRUE or FALSE", param)
	}
	return k.value != 0
}
