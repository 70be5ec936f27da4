package formula

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/internal/suggest"
)

const (
	maxColumns   = 5_000_000
	maxNameBytes = 1 << 29 // of all the columns' names together
)

type term struct {
	Term
	parts []part
	group *syntax.Node
}

// finish completes a schema whose steps are ready, if its columns and their
// names stay within the given sizes.
func (d *draft) finish(columns, nameBytes int) (*Schema, error) {
	if err := d.layOut(columns); err != nil {
		return nil, err
	}
	// Short names may clash, as in x + C(x); the formula's own spelling tells them apart.
	err := d.name(nameBytes, func(v *variable) string { return v.label })
	if errors.Is(err, errClash) {
		err = d.name(nameBytes, func(v *variable) string { return v.node.String() })
	}
	if err != nil {
		return nil, err
	}
	for _, s := range d.steps {
		if f, ok := s.learner.(*factor); ok {
			f.arg.mention(f.levels...)
		}
	}
	for _, in := range d.inputs {
		slices.Sort(in.levels)
		in.levels = slices.Compact(in.levels)
	}
	return d.Schema, nil
}

func (d *draft) layOut(most int) error {
	isFactor := func(v int32) bool { return d.variables[v].factor != nil }
	full := d.model.FullCoding(isFactor, d.intercept || d.formula.Form() == Surv)
	columns := 0
	for i, t := range d.model.Terms {
		parts := make([]part, len(t.Variables))
		width := 1
		for k, index := range t.Variables {
			v := d.variables[index]
			parts[k] = part{v, full[i][k] || v.factor != nil && v.factor.coding == oneHot}
			width = min(width*parts[k].width(), most+1)
		}
		if columns+width > most {
			return parts[0].node.Errorf("with the term %s, the design has more than %d columns",
				joinParts(parts, func(p part) string { return p.label }), most)
		}
		if width > 0 {
			d.terms = append(d.terms, term{Term{Start: columns, End: columns + width}, parts, t.Group})
			columns += width
		}
	}
	return nil
}

func joinParts(parts []part, spell func(part) string) string {
	words := make([]string, len(parts))
	for i, p := range parts {
		words[i] = spell(p)
	}
	return strings.Join(words, ":")
}

var errClash = errors.New("formula: two terms or columns would have the name")

// name names every term and column. In a product the first part varies fastest.
func (d *draft) name(most int, label func(*variable) string) error {
	d.names = nil
	termNames := make([]string, len(d.terms))
	groupNames := map[*syntax.Node]string{}
	size := 0
	for i := range d.terms {
		t := &d.terms[i]
		t.Name = joinParts(t.parts, func(p part) string { return label(p.variable) })
		t.Group, termNames[i] = t.Name, t.Name
		if t.group != nil {
			if groupNames[t.group] == "" {
				groupNames[t.group] = t.group.String()
				termNames = append(termNames, groupNames[t.group])
			}
			t.Group = groupNames[t.group]
		}
		for k := range t.End - t.Start {
			name := joinParts(t.parts, func(p part) string {
				suffix := p.suffix(k % p.width())
				k /= p.width()
				return label(p.variable) + suffix
			})
			if size += len(name); size > most {
				return fmt.Errorf("formula: the names of the design's columns take more than %d bytes", most)
			}
			d.names = append(d.names, name)
		}
	}
	return cmp.Or(distinct(termNames), distinct(d.names))
}

func distinct(names []string) error {
	seen := make(map[string]struct{}, len(names))
	for i, name := range names {
		if seen[name] = struct{}{}; len(seen) <= i {
			return fmt.Errorf("%w %q; rename a column or a level", errClash, name)
		}
	}
	return nil
}

// Find returns the columns of X that belong to a term, a group or one column,
// as a user would name it: "C(race):smoke" and "smoke : race" find the same
// term. The error suggests the nearest name.
func (s *Schema) Find(name string) ([]int, error) {
	var columns []int
	collect := func(matches func(*term) bool) bool {
		for i := range s.terms {
			if t := &s.terms[i]; matches(t) {
				for j := t.Start; j < t.End; j++ {
					columns = append(columns, j)
				}
			}
		}
		return columns != nil
	}
	if collect(func(t *term) bool { return t.Name == name || t.Group == name }) {
		return columns, nil
	}
	if j := slices.Index(s.names, name); j >= 0 {
		return []int{j}, nil
	}
	if _, n, err := syntax.Parse("~" + name); err == nil && collect(spelledBy(n)) {
		return columns, nil
	}
	var known []string
	for _, t := range s.terms {
		known = append(known, t.Name)
	}
	return nil, fmt.Errorf("the formula has no term or column %q%s", name, suggest.Hint(name, append(known, s.names...)))
}

func spelledBy(n *syntax.Node) func(*term) bool {
	whole := n.String()
	words := []string{whole}
	if n.Kind == syntax.Chain && n.Ops[0] == ":" {
		words = nil
		for _, arg := range n.Args {
			words = append(words, arg.String())
		}
	}
	return func(t *term) bool {
		return t.Group == whole || len(t.parts) == len(words) && !slices.ContainsFunc(t.parts, func(p part) bool {
			return !slices.Contains(words, p.node.String()) && !slices.Contains(words, p.label)
		})
	}
}
