package terms

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// operand expands one side of a product, which must have a term. A product with
// nothing would be nothing, and x * 1 is more likely to be meant as arithmetic.
func (e *expander) operand(n *syntax.Node, at place) *set {
	s := e.expand(n, at)
	if s.len() == 0 {
		e.fail(n, "there is no term here to cross; put arithmetic inside I()")
	}
	return s
}

// products applies a chain of the operators *, /, : and %in% from the left.
func (e *expander) products(n *syntax.Node, at place) *set {
	left := e.operand(n.Args[0], at)
	for i, arg := range n.Args[1:] {
		right := e.operand(arg, at)
		switch n.Ops[i] {
		case ":":
			left = e.cross(n, left, right)
		case "*":
			left = e.cross(n, left, right, left, right)
		case "/":
			left = e.cross(n, setOf(left.merged()), right, left)
		case "%in%":
			left = e.cross(n, left, setOf(right.merged()))
		default:
			return e.fail(arg, "put arithmetic inside I()")
		}
	}
	return left
}

// cross returns the terms of the sets in first, then each of a times each of b.
// That is R's order, which fixes the order of the design's columns.
func (e *expander) cross(n *syntax.Node, a, b *set, first ...*set) *set {
	// Each term of a is copied once for each term of b, and the other way round.
	work := a.len()*b.size + b.len()*a.size
	for _, s := range first {
		work += s.size
	}
	out := setOf()
	if !e.allow(n, work) {
		return out
	}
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
	return out
}

// power returns every product of up to k of the base's terms. A k above their number
// adds nothing, and is lowered to it.
//
// So (a + b + c)^2 is the three terms and their pairs, and x^2 is only x. That is
// seldom meant, and is noted in Powers.
func (e *expander) power(n *syntax.Node, at place) *set {
	exponent := n.Args[1].Bare()
	if exponent.Kind != syntax.Number || exponent.Value < 1 || exponent.Value != math.Trunc(exponent.Value) {
		return e.fail(exponent, "the power of terms must be a whole number from 1; put arithmetic inside I()")
	}
	base := e.operand(n.Args[0], at)
	if base.size == 1 && n.Args[0].Kind != syntax.Dot {
		e.Powers = append(e.Powers, n)
	}
	order := int(min(exponent.Value, float64(base.len())))
	// With m single variables, the last crossing forms m·C(m, k − 1) terms of k variables.
	// If that is too many, there is no need to try the crossings before it.
	if m := float64(base.size); order > 0 && base.size == base.len() {
		if m*float64(order)*combin.GeneralizedBinomial(m, float64(order-1)) > MaxWork {
			e.allow(n, MaxWork+1)
		}
	}
	out := base
	for range order - 1 {
		out = e.cross(n, base, out)
	}
	return out
}
