package formula

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A riser is a [shape] that can be held monotone in its argument.
type riser interface {
	// rising returns how many of its first columns never fall as its argument rises, or 0
	// if that would not make it monotone. The others must not depend on the argument's value.
	rising() int
}

// Rising returns the columns of X that make a term increasing if their coefficients are all 0 or
// more, and decreasing if they are 0 or less. The name is the term's, or that of the argument of
// s or steps; a smooth term must be among [Options.Monotone]. The error says why no signs
// could make the model monotone.
func (s *Schema) Rising(name string) ([]int, error) {
	at := slices.IndexFunc(s.terms, func(t term) bool { return len(t.parts) == 1 && t.parts[0].answersTo(name) })
	if at < 0 {
		columns, err := s.Find(name)
		if err != nil {
			return nil, err
		}
		holder := s.terms[slices.IndexFunc(s.terms, func(t term) bool { return t.End > columns[0] })]
		return nil, fmt.Errorf("%s is not a term by itself, but enters through %s; "+
			"name a term that is one number, or write it as s(x) or steps(x)", name, holder.Name)
	}
	t := s.terms[at]
	count, err := t.parts[0].risingColumns()
	if err != nil {
		return nil, err
	}
	for _, r := range t.parts[0].reads {
		if other := s.otherUse(r.input, at); other != "" {
			return nil, fmt.Errorf("%s also enters through %s, so a monotone %s would not make the model monotone; "+
				"leave one of them out", r.name, other, t.Name)
		}
	}
	return numeric.Sequence(t.Start + count)[t.Start:], nil
}

// answersTo reports whether a name stands for the variable, or for the argument of a shape.
func (v *variable) answersTo(name string) bool {
	if v.shape != nil {
		if arg, _ := v.shape.scant(); spells(name, arg.node) {
			return true
		}
	}
	return name == v.label || spells(name, v.node)
}

// spells reports whether a name is that of a column, or parses as the expression n.
func spells(name string, n *syntax.Node) bool {
	if n.Kind == syntax.Name {
		return strings.Trim(name, "` ") == n.Text
	}
	_, parsed, err := syntax.Parse("~" + name)
	return err == nil && parsed.String() == n.String()
}

// risingColumns counts the first columns of a main effect that a monotone term must bound.
func (p part) risingColumns() (int, error) {
	if r, ok := p.shape.(riser); ok && r.rising() > 0 {
		return r.rising(), nil
	}
	switch f := p.factor; {
	case p.basis != nil:
		return 0, fmt.Errorf("no signs of its coefficients make %s monotone; write it as s(%s)",
			p.label, p.basis.arg.node)
	case f == nil:
		return 1, nil
	case p.shape == nil && p.number.kind == dataframe.Bool && !p.full && p.width() == 1:
		return 1, nil
	case p.shape == nil && f.arg.ordering().ranked:
		return 0, fmt.Errorf("%s has a coefficient for each level; to keep them in order, write it as steps(%s)",
			p.label, p.node)
	}
	return 0, fmt.Errorf("%s is a factor whose levels have no order; "+
		"write it as steps(ordered(x, levels = c(...))), or if it holds numbers as steps(x)", p.label)
}

// otherUse names a part of the formula, beside one term, that depends on an input's value.
func (s *Schema) otherUse(in *input, term int) string {
	switch {
	case in.roles&asOffset != 0:
		return "the offset"
	case in.roles&asStratum != 0:
		return "the strata"
	}
	depends := func(p part) bool {
		isGap := p.node.IsCall("is.na") && (p.isTest || s.opts.Missing == Indicate)
		return !isGap && slices.ContainsFunc(p.reads, func(r reading) bool { return r.input == in })
	}
	if s.search != nil && slices.ContainsFunc(s.search.parts, depends) {
		return "pairs()"
	}
	for i, t := range s.terms {
		if i != term && slices.ContainsFunc(t.parts, depends) {
			return t.Name
		}
	}
	return ""
}
