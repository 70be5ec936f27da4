// Package terms expands the right side of a formula into a list of terms, by
// the algebra of Wilkinson and Rogers (1973) as R applies it.
package terms

import (
	"slices"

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
	Searches  [][]int32      // the variables that each call of pairs lists
	Removed   []Term         // those that a minus sign names
	Spread    map[int32]bool // the variables that f(.) made
}

// A Term is a product of variables.
type Term struct {
	Variables []int32      // increasing indices into Model.Variables
	Group     *syntax.Node // the call of group that lists the term, or nil
}

// Expand expands the right side of a formula.
func Expand(right *syntax.Node, dot Dot) (*Model, error) {
	e := expander{
		Model: Model{Intercept: true, Spread: map[int32]bool{}},
		dot:   dot,
		index: make(map[string]int32, len(dot.Columns)),
		calls: map[string][]product{},
		group: map[string]*syntax.Node{},
		seen:  map[string]bool{},
	}
	all := e.expand(right, place{})
	if e.err != nil {
		return nil, e.err
	}
	for p := range all.all() {
		e.Terms = append(e.Terms, Term{p, e.group[p.key()]})
	}
	slices.SortStableFunc(e.Terms, func(a, b Term) int { return len(a.Variables) - len(b.Variables) })
	return &e.Model, nil
}

// An expander turns each expression into the set of its terms. With A·B for the products
// of each term of A with each of B, and ΠA for the product of all A's variables:
//
//	A + B     A ∪ B
//	A - B     A without B
//	A:B       A·B
//	A * B     A ∪ B ∪ A·B
//	A / B     A ∪ (ΠA)·B
//	A %in% B  A·(ΠB)
//	A^k       A·A·…·A, k times; a variable times itself is that variable
//
// It keeps its first error, and from then on expands everything to the empty set.
type expander struct {
	Model
	dot   Dot
	calls map[string][]product    // that f(.) made of each column, by its spelling
	index map[string]int32        // of each variable, by its spelling
	group map[string]*syntax.Node // of each grouped product, by its key
	seen  map[string]bool         // offsets, strata and groups, by their spelling
	work  int                     // so far, as MaxWork counts it
	err   error
}

// A place says what encloses an expression.
type place struct {
	removed bool // an odd number of minus signs
	inside  bool // a product or a group
}

// fail records a fault at n, unless there is an earlier one, and returns the empty set.
func (e *expander) fail(n *syntax.Node, format string, args ...any) *set {
	if e.err == nil {
		e.err = n.Errorf(format, args...)
	}
	return setOf()
}

// allow counts work that is about to be done, so that too much is refused at once.
// It reports whether to go on.
func (e *expander) allow(n *syntax.Node, work int) bool {
	e.work += work
	if e.work > MaxWork {
		e.fail(n, "this expands into too many terms (the limit is %d variables in all); "+
			"cross fewer columns or lower the power", MaxWork)
	}
	return e.err == nil
}

// expand returns the terms of n. Whatever is not part of the algebra, such as a call
// or a comparison, is one variable. The intercept, offsets and strata are no terms,
// and are noted in the model instead.
func (e *expander) expand(n *syntax.Node, at place) *set {
	if e.err != nil {
		return setOf()
	}
	switch n.Kind {
	case syntax.Paren:
		return e.expand(n.Args[0], at)
	case syntax.Dot:
		return e.columns(n)
	case syntax.Number:
		if n.Value != 0 && n.Value != 1 {
			return e.fail(n, "only 0 and 1 can be terms; put arithmetic inside I(), or a name in back quotes")
		}
		// Both + 1 and - 0 add the intercept, and the last mention decides.
		e.Intercept = (n.Value == 1) != at.removed
		return setOf()
	case syntax.String:
		return e.fail(n, "a string is not a term; put a column's name in back quotes")
	case syntax.Unary:
		switch n.Text {
		case "+":
			return e.expand(n.Args[0], at)
		case "-":
			// There is nothing to remove it from, but it may be the intercept.
			e.expand(n.Args[0], place{!at.removed, at.inside})
			return setOf()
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
			return e.fail(n, "random effects are not supported; for a logical or, write I(a | b)")
		}
	case syntax.Call:
		if n.Text == "pairs" && e.dot.Pairs {
			return e.search(n, at)
		}
		if e.dot.spreads(n) {
			return e.spread(n)
		}
		switch n.Text {
		case "offset":
			return e.special(&e.Offsets, n, at)
		case "strata":
			return e.special(&e.Strata, n, at)
		case "group":
			return e.grouped(n, place{at.removed, true})
		}
	}
	return setOf(e.variable(n))
}

// columns returns a term for each column that the dot stands for.
func (e *expander) columns(dot *syntax.Node) *set {
	if !e.allow(dot, len(e.dot.Columns)) {
		return setOf()
	}
	columns := make([]product, len(e.dot.Columns))
	for i, name := range e.dot.Columns {
		columns[i] = e.variable(&syntax.Node{Kind: syntax.Name, Pos: dot.Pos, Text: name})
	}
	return setOf(columns...)
}

// variable returns the term of n alone. Expressions with one standard spelling are
// one variable.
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

// isNew reports whether this is the first call with n's spelling. Like a term, a
// repeated call counts once.
func (e *expander) isNew(n *syntax.Node) bool {
	text := n.String()
	seen := e.seen[text]
	e.seen[text] = true
	return !seen
}

// special adds a call of offset or strata to its list, and returns no terms.
func (e *expander) special(list *[]*syntax.Node, n *syntax.Node, at place) *set {
	if at.removed || at.inside {
		return e.fail(n, "%s() can only be added to the other terms, with +", n.Text)
	}
	if e.isNew(n) {
		*list = append(*list, n)
	}
	return setOf()
}

// sum adds and removes terms from left to right, so a - a + a has the term a.
func (e *expander) sum(n *syntax.Node, at place) *set {
	total := e.expand(n.Args[0], at)
	for i, arg := range n.Args[1:] {
		minus := n.Ops[i] == "-"
		s := e.expand(arg, place{at.removed != minus, at.inside})
		if !e.allow(arg, s.size) {
			break
		}
		for p := range s.all() {
			if minus {
				e.remove(total, p)
			} else {
				total.add(p)
			}
		}
	}
	return total
}

// grouped returns the terms that a call of group lists, and marks each as its member.
func (e *expander) grouped(n *syntax.Node, at place) *set {
	if len(n.Args) == 0 {
		return e.fail(n, "group() needs at least one term")
	}
	members := e.sum(&syntax.Node{Args: n.Args, Ops: slices.Repeat([]string{"+"}, len(n.Args)-1)}, at)
	if at.removed || !e.isNew(n) {
		return members
	}
	for p := range members.all() {
		if other := e.group[p.key()]; other != nil {
			return e.fail(n, "this group shares a term with %s; groups cannot overlap", other)
		}
		e.group[p.key()] = n
	}
	return members
}
