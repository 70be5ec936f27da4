package terms

import (
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// search returns the terms that a call of pairs lists, and notes them as its members.
func (e *expander) search(n *syntax.Node, at place) *set {
	switch {
	case at.removed || at.inside:
		return e.fail(n, "pairs() can only be added to the other terms, with +")
	case len(n.Args) == 0:
		return e.fail(n, "pairs() needs the variables to pair, as in pairs(a + b + c) or pairs(.)")
	}
	members := e.sum(&syntax.Node{Args: n.Args, Ops: slices.Repeat([]string{"+"}, len(n.Args)-1)}, place{inside: true})
	var variables []int32
	for p := range members.all() {
		if len(p) > 1 {
			return e.fail(n, "pairs() takes single variables, joined by +; add a product outside it")
		}
		variables = append(variables, p[0])
	}
	e.Searches = append(e.Searches, variables)
	return members
}
