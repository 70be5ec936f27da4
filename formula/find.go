package formula

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// Find returns the columns of X that belong to a term, a group or one column,
// as a user would name it: "C(race):smoke" and "smoke : race" find the same
// term. A variable that is no term finds those made from it alone, as age does
// ns(age, 3) and log(age). The error lists a variable's terms, or suggests the nearest name.
func (s *Schema) Find(name string) ([]int, error) {
	// An exact name comes first, since a column's may not parse, or may parse as another.
	if columns := s.columnsWhere(func(t term) bool { return t.Name == name || t.Group == name }); columns != nil {
		return columns, nil
	}
	if j := slices.Index(s.names, name); j >= 0 {
		return []int{j}, nil
	}
	if _, n, err := syntax.Parse("~" + name); err == nil {
		if columns := s.columnsWhere(spelledBy(n)); columns != nil {
			return columns, nil
		}
	}
	variable := strings.Trim(name, "` ")
	alone := func(t term) bool { return slices.Equal(s.inputsOf(t), []string{variable}) }
	if columns := s.columnsWhere(alone); columns != nil {
		return columns, nil
	}
	var using []string
	for _, t := range s.terms {
		if slices.Contains(s.inputsOf(t), variable) {
			using = append(using, t.Name)
		}
	}
	if using != nil {
		return nil, fmt.Errorf("the formula has %s only with other variables; name one of the terms %s",
			variable, someOf(using))
	}
	known := append(mapSlice(s.terms, func(t term) string { return t.Name }), s.names...)
	return nil, fmt.Errorf("the formula has no term or column %q%s", name, suggest.Hint(name, known))
}

// columnsWhere returns the columns of the terms that match, or nil.
func (s *Schema) columnsWhere(matches func(term) bool) (columns []int) {
	for _, t := range s.terms {
		if !matches(t) {
			continue
		}
		for j := t.Start; j < t.End; j++ {
			columns = append(columns, j)
		}
	}
	return columns
}

// spelledBy returns a test for the terms that n names: those of a group, or the product
// of n's variables in any order. A factor answers to its call and to its short label.
func spelledBy(n *syntax.Node) func(term) bool {
	whole := n.String()
	words := []string{whole}
	if n.Kind == syntax.Chain && n.Ops[0] == ":" {
		words = mapSlice(n.Args, (*syntax.Node).String)
	}
	absent := func(p part) bool { return !slices.Contains(words, p.node.String()) && !slices.Contains(words, p.label) }
	return func(t term) bool {
		return t.Group == whole || len(t.parts) == len(words) && !slices.ContainsFunc(t.parts, absent)
	}
}

// inputsOf returns the columns of the data that a term reads, each once.
func (s *Schema) inputsOf(t term) (names []string) {
	for _, p := range t.parts {
		p.node.Walk(func(n *syntax.Node) {
			if n.Kind == syntax.Name && !slices.Contains(names, n.Text) {
				names = append(names, n.Text)
			}
		})
	}
	if len(names) == 1 {
		return names
	}
	// The others are constants, such as pi and TRUE.
	return slices.DeleteFunc(names, func(name string) bool {
		return !slices.ContainsFunc(s.inputs, func(in *input) bool { return in.name == name })
	})
}
