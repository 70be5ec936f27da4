package terms

import (
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// A Dot says what a dot stands for.
type Dot struct {
	Columns []string
	// Functions are those for which f(.) stands for f of each column that IsNumeric,
	// and for the other columns as they are.
	Functions []string
	IsNumeric func(column string) bool
	// Pairs says that a call of pairs is a search, and no variable.
	Pairs bool
}

// spreads reports whether n is a call such as f(.).
func (d Dot) spreads(n *syntax.Node) bool {
	return slices.Contains(d.Functions, n.Text) && len(n.Args) > 0 && n.Args[0].Kind == syntax.Dot
}

// spread returns a term for each column that the dot in f(.) stands for.
func (e *expander) spread(call *syntax.Node) *set {
	if !e.allow(call, len(e.dot.Columns)) {
		return setOf()
	}
	all := setOf()
	for _, name := range e.dot.Columns {
		column := &syntax.Node{Kind: syntax.Name, Pos: call.Args[0].Pos, Text: name}
		if !e.dot.IsNumeric(name) {
			all.add(e.variable(column))
			continue
		}
		own := *call
		own.Args = slices.Concat([]*syntax.Node{column}, call.Args[1:])
		p := e.variable(&own)
		e.Spread[p[0]] = true
		e.calls[column.String()] = append(e.calls[column.String()], p)
		all.add(p)
	}
	return all
}

// remove takes p from a sum. A column takes with it what f(.) has made of it.
func (e *expander) remove(total *set, p product) {
	total.remove(p)
	e.Removed = append(e.Removed, Term{Variables: p})
	if len(p) == 1 && len(e.calls) > 0 {
		for _, call := range e.calls[e.Variables[p[0]].String()] {
			total.remove(call)
		}
	}
}
