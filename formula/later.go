package formula

import (
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// laterFunctions came after the first release, whose programs may have registered the same
// names. A registered function keeps its meaning. So a schema lists those of these that it
// takes as built in, and a saved one means the same whatever its reader has registered.
var laterFunctions = []string{"cut", "is.na", "ordered", "pairs", "s", "steps", "shrink"}

// laterCalls returns the later functions that f calls and that are not registered.
func (f *Formula) laterCalls() (names []string) {
	registry.RLock()
	defer registry.RUnlock()
	for _, name := range laterFunctions {
		called := false
		visit := func(n *syntax.Node) { called = called || n.IsCall(name) }
		f.left.Walk(visit)
		f.right.Walk(visit)
		if _, registered := registry.functions[name]; called && !registered {
			names = append(names, name)
		}
	}
	return names
}

// callsBuiltIn reports whether n calls the named one of laterFunctions, in its built-in meaning.
func (s *Schema) callsBuiltIn(n *syntax.Node, name string) bool {
	return n.IsCall(name) && slices.Contains(s.builtIn, name)
}
