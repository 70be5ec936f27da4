package formula

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

const (
	maxColumns   = 5_000_000
	maxNameBytes = 1 << 29 // of all the columns' names together
)

// A term is a product of parts, with its place among the columns of X.
type term struct {
	Term
	parts []part
	group *syntax.Node // the call of group that lists it, or nil
}

// finish completes a schema whose steps are ready, if its columns and their
// names stay within the given sizes.
//
// In training those are the package's limits. In loading they are the sizes of what
// was saved, and found has any pairs that its search added.
func (d *draft) finish(columns, nameBytes int, found ...[2]int) (*Schema, error) {
	if err := d.settleShapes(); err != nil {
		return nil, err
	}
	d.dropSmoothedMembers()
	if err := d.layOut(columns); err != nil {
		return nil, err
	}
	if err := d.planSearch(); err != nil {
		return nil, err
	}
	if err := d.addPairs(found, columns); err != nil {
		return nil, err
	}
	if err := d.nameAll(nameBytes); err != nil {
		return nil, err
	}
	// Each text input lists the levels that its factors learned, beside those that the
	// formula mentions.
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

// layOut chooses each factor's coding in each term, and gives the terms their columns,
// of which there may be most. A term's width is the product of its parts' widths; a
// term with no columns is left out.
func (d *draft) layOut(most int) error {
	// A shape has its own coding, which no other term changes.
	isFactor := func(v int32) bool { return d.variables[v].factor != nil && d.variables[v].shape == nil }
	// A baseline hazard takes the place of an intercept, so a Cox model has contrasts too.
	full := d.model.FullCoding(isFactor, d.intercept || d.formula.Form() == Surv)
	columns := 0
	for i, t := range d.model.Terms {
		parts := make([]part, len(t.Variables))
		width := 1
		for k, index := range t.Variables {
			v := d.variables[index]
			parts[k] = part{v, full[i][k] || v.factor != nil && v.factor.coding == oneHot}
			// The cap keeps the product from overflowing.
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

// joinParts spells a product, as in race:smoke.
func joinParts(parts []part, spell func(part) string) string {
	return strings.Join(mapSlice(parts, spell), ":")
}

var errClash = errors.New("formula: two terms or columns would have the name")

// nameAll names the terms and columns, in at most so many bytes. Short names may clash, as in
// x + C(x); the formula's own spelling then tells them apart.
func (d *draft) nameAll(most int) error {
	err := d.name(most, func(v *variable) string { return v.label })
	if errors.Is(err, errClash) {
		err = d.name(most, func(v *variable) string { return v.node.String() })
	}
	return err
}

// name names every term and column, in at most that many bytes. In a product the first
// part varies fastest, so a column's index within its term is a number in mixed radix
// whose digits, from the lowest, are the columns of the parts.
func (d *draft) name(most int, label func(*variable) string) error {
	d.names = nil
	termNames := make([]string, len(d.terms))
	groupNames := map[*syntax.Node]string{}
	size := 0
	for i := range d.terms {
		t := &d.terms[i]
		t.Name = joinParts(t.parts, func(p part) string { return label(p.variable) })
		t.Group, termNames[i] = t.Name, t.Name
		// A group's name is listed once, so that it cannot clash with a term's.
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
			size += len(name)
			if size > most {
				return fmt.Errorf("formula: the names of the design's columns take more than %d bytes", most)
			}
			d.names = append(d.names, name)
		}
	}
	return cmp.Or(distinct(termNames), distinct(d.names))
}

// distinct returns an error that wraps errClash if a name is repeated.
func distinct(names []string) error {
	seen := make(map[string]struct{}, len(names))
	for i, name := range names {
		seen[name] = struct{}{}
		if len(seen) <= i {
			return fmt.Errorf("%w %q; rename a column or a level", errClash, name)
		}
	}
	return nil
}
