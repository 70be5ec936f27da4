// Package terms expands the right side of a formula into a list of terms, by
// the algebra of Wilkinson and Rogers (1973) as R applies it.
package terms

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// MaxWork bounds an expansion: the variables in all the terms that it forms,
// counted before repeats are removed.
const MaxWork = 5_000_000

// A Model is the expanded right side of a formula.
type Model struct {
	Variables []*syntax.Node // in order of first mention, even if later removed
	Terms     []Term         // main effects, then pairs, and so on
	Intercept bool
	Offsets   []*syntax.Node // the calls of offset
	Strata    []*syntax.Node // the calls of strata
	Powers    []*syntax.Node // such as x^2, which look like arithmetic but do nothing
}

// A Term is a product of variables.
type Term struct {
	Variables []int32      // increasing indices into Model.Variables
	Group     *syntax.Node // the call of group that lists the term, or nil
}

// Expand expands right, in which a dot stands for the given columns.
func Expand(right *syntax.Node, dot []string) (*Model, error) {
	e := expander{
		Model: Model{Intercept: true},
		dot:   dot,
		index: make(map[string]int32, len(dot)),
		group: map[string]*syntax.Node{},
		seen:  map[string]bool{},
	}
	all, err := e.expand(right, place{})
	if err != nil {
		return nil, err
	}
	for p := range all.all() {
		e.Terms = append(e.Terms, Term{p, e.group[p.key()]})
	}
	slices.SortStableFunc(e.Terms, func(a, b Term) int { return len(a.Variables) - len(b.Variables) })
	return &e.Model, nil
}

type expander struct {
	Model
	dot   []string
	index map[string]int32        // of each variable, by its spelling
	group map[string]*syntax.Node // of each grouped product, by its key
	seen  map[string]bool         // offsets and strata, by their spelling
	work  int
}

// A place says what encloses an expression.
type place struct {
	removed bool // an odd number of minus signs
	inside  bool // a product or a group
}

// spend is called before the work is done, so that too much is refused at once.
func (e *expander) spend(n *syntax.Node, work int) error {
	if e.work += work; e.work > MaxWork {
		return n.Errorf("this expands into too many terms (the limit is %d variables in all); cross fewer columns or lower the power", MaxWork)
	}
	return nil
}

func (e *expander) expand(n *syntax.Node, at place) (*set, error) {
	switch n.Kind {
	case syntax.Paren:
		return e.expand(n.Args[0], at)
	case syntax.Dot:
		if err := e.spend(n, len(e.dot)); err != nil {
			return nil, err
		}
		columns := make([]product, len(e.dot))
		for i, name := range e.dot {
			columns[i] = e.variable(&syntax.Node{Kind: syntax.Name, Pos: n.Pos, Text: name})
		}
		return setOf(columns...), nil
	case syntax.Number:
		if n.Value != 0 && n.Value != 1 {
			return nil, n.Errorf("only 0 and 1 can be terms; put arithmetic inside I(), or a name in back quotes")
		}
		e.Intercept = (n.Value == 1) != at.removed
		return setOf(), nil
	case syntax.String:
		return nil, n.Errorf("a string is not a term; put a column's name in back quotes")
	case syntax.Unary:
		if n.Text == "+" {
			return e.expand(n.Args[0], at)
		}
		if n.Text == "-" {
			_, err := e.expand(n.Args[0], place{!at.removed, at.inside})
			return setOf(), err
		}
	case syntax.Chain:
		switch n.Ops[0] {
		case "+", "-":
			return e.sum(n, at)
		case "*", "/", ":", "%in%":
			return e.products(n, place{at.removed, true})
		case "^":
			return e.power(n, place{at.removed, true})
		case "|":
			return nil, n.Errorf("random effects are not supported; for a logical or, write I(a | b)")
		}
	case syntax.Call:
		switch n.Text {
		case "offset":
			return setOf(), e.special(&e.Offsets, n, at)
		case "strata":
			return setOf(), e.special(&e.Strata, n, at)
		case "group":
			return e.grouped(n, place{at.removed, true})
		}
	}
	return setOf(e.variable(n)), nil
}

func (e *expander) variable(n *syntax.Node) product {
	text := n.String()
	i, ok := e.index[text]
	if !ok {
		i = int32(len(e.Variables))
		e.index[text] = i
		e.Variables = append(e.Variables, n)
	}
	return product{i}
}

func (e *expander) special(list *[]*syntax.Node, n *syntax.Node, at place) error {
	if at.removed || at.inside {
		return n.Errorf("%s() can only be added to the other terms, with +", n.Text)
	}
	if text := n.String(); !e.seen[text] {
		e.seen[text] = true
		*list = append(*list, n)
	}
	return nil
}

func (e *expander) sum(n *syntax.Node, at place) (*set, error) {
	total, err := e.expand(n.Args[0], at)
	if err != nil {
		return nil, err
	}
	for i, arg := range n.Args[1:] {
		minus := n.Ops[i] == "-"
		s, err := e.expand(arg, place{at.removed != minus, at.inside})
		if err != nil {
			return nil, err
		}
		if err := e.spend(arg, s.size); err != nil {
			return nil, err
		}
		for p := range s.all() {
			if minus {
				total.remove(p)
			} else {
				total.add(p)
			}
		}
	}
	return total, nil
}

// operand expands one side of a product.
func (e *expander) operand(n *syntax.Node, at place) (*set, error) {
	s, err := e.expand(n, at)
	if err == nil && s.len() == 0 {
		return nil, n.Errorf("there is no term here to cross; put arithmetic inside I()")
	}
	return s, err
}

func (e *expander) products(n *syntax.Node, at place) (*set, error) {
	left, err := e.operand(n.Args[0], at)
	if err != nil {
		return nil, err
	}
	for i, arg := range n.Args[1:] {
		right, err := e.operand(arg, at)
		if err != nil {
			return nil, err
		}
		var parts []*set // to go before the products
		switch n.Ops[i] {
		case "*":
			parts = []*set{left, right}
		case "/":
			parts, left = []*set{left}, setOf(left.merged())
		case "%in%":
			right = setOf(right.merged())
		case "%%", "%/%":
			return nil, arg.Errorf("put arithmetic inside I()")
		}
		if left, err = e.cross(n, left, right, parts...); err != nil {
			return nil, err
		}
	}
	return left, nil
}

// cross returns the terms of the sets in first, then each of a times each of b.
func (e *expander) cross(n *syntax.Node, a, b *set, first ...*set) (*set, error) {
	work := a.len()*b.size + b.len()*a.size
	for _, s := range first {
		work += s.size
	}
	if err := e.spend(n, work); err != nil {
		return nil, err
	}
	out := setOf()
	for _, s := range first {
		for p := range s.all() {
			out.add(p)
		}
	}
	inner := slices.Collect(b.all())
	for p := range a.all() {
		for _, q := range inner {
			out.add(p.times(q))
		}
	}
	return out, nil
}

func (e *expander) power(n *syntax.Node, at place) (*set, error) {
	exponent := n.Args[1].Bare()
	if exponent.Kind != syntax.Number || exponent.Value < 1 || exponent.Value != math.Trunc(exponent.Value) {
		return nil, exponent.Errorf("the power of terms must be a whole number from 1; put arithmetic inside I()")
	}
	base, err := e.operand(n.Args[0], at)
	if err != nil {
		return nil, err
	}
	if base.size == 1 && n.Args[0].Kind != syntax.Dot {
		e.Powers = append(e.Powers, n)
	}
	order := int(min(exponent.Value, float64(base.len())))
	if base.size == base.len() {
		// The last crossing of single variables has a known cost, which saves trying the others.
		if last := float64(base.size*order) * combin.GeneralizedBinomial(float64(base.size), float64(order-1)); last > MaxWork {
			return nil, e.spend(n, MaxWork+1)
		}
	}
	out := base
	for range order - 1 {
		if out, err = e.cross(n, base, out); err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (e *expander) grouped(n *syntax.Node, at place) (*set, error) {
	if len(n.Args) == 0 {
		return nil, n.Errorf("group() needs at least one term")
	}
	members, err := e.sum(&syntax.Node{Args: n.Args, Ops: slices.Repeat([]string{"+"}, len(n.Args)-1)}, at)
	if err != nil || at.removed {
		return members, err
	}
	text := n.String()
	if e.seen[text] {
		return members, nil
	}
	e.seen[text] = true
	for p := range members.all() {
		if other := e.group[p.key()]; other != nil {
			return nil, n.Errorf("this group shares a term with %s; groups cannot overlap", other)
		}
		e.group[p.key()] = n
	}
	return members, nil
}
