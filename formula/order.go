package formula

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

// An ordering is a declared order of levels, from a column, ordered() or cut().
type ordering struct {
	levels []string // nil to sort them as usual
	ranked bool     // they run from low to high, and are not merely listed
	closed bool     // any other value is a mistake
}

// ordering returns the order that e declares, if any. It is known once e's steps are ready.
func (e expr) ordering() ordering {
	if e.order == nil {
		return ordering{}
	}
	return e.order()
}

// declare takes in the order of one chunk's column. A level that earlier chunks did not
// declare comes after theirs.
func (o *ordering) declare(c dataframe.Column) {
	o.ranked = o.ranked || c.IsOrdered()
	if c.Order() == nil || slices.Equal(o.levels, c.Order()) {
		return
	}
	known := placesOf(o.levels)
	for _, level := range c.Order() {
		if _, ok := known[level]; !ok {
			o.levels = append(o.levels, level)
		}
	}
}

// placesOf maps each level to its first index.
func placesOf(levels []string) map[string]int {
	places := make(map[string]int, len(levels))
	for i, level := range slices.Backward(levels) {
		places[level] = i
	}
	return places
}

// sort returns the keys of seen in the declared order. Any others follow: text by its
// bytes, and the other kinds by value.
func (o ordering) sort(seen map[string]int, kind dataframe.Kind) ([]string, error) {
	levels := slices.Sorted(maps.Keys(seen))
	if kind != dataframe.Text {
		values := make(map[string]float64, len(levels))
		for _, level := range levels {
			values[level], _ = parseValue(kind, level)
		}
		slices.SortStableFunc(levels, func(a, b string) int { return cmp.Compare(values[a], values[b]) })
	}
	if o.levels == nil {
		return levels, nil
	}
	places := placesOf(o.levels)
	for _, level := range levels {
		_, declared := places[level]
		switch {
		case declared:
		case o.closed && level != missingLevel:
			return nil, fmt.Errorf("the value %q is not among the levels %s; list it", level, someOf(o.levels))
		default:
			places[level] = len(o.levels)
		}
	}
	slices.SortStableFunc(levels, func(a, b string) int { return cmp.Compare(places[a], places[b]) })
	return levels, nil
}

// ordered compiles ordered(x, levels), which is x with a ranking. That makes it a factor.
func (c *compiler) ordered(n *syntax.Node) expr {
	given := c.bind(n, "x", "levels").given
	x := withoutFactorCall(given["x"].Bare())
	arg := c.expr(x)
	c.markDiscrete(x, arg)
	levels := mapSlice(c.constants(given["levels"], arg.kind), func(k constant) string { return k.text })
	if given["levels"] != nil {
		if err := new(factor).setLevels(levels); err != nil {
			c.fail(given["levels"], "%w", err)
		}
		arg.mention(levels...)
	}
	e := arg
	e.node = n
	e.order = func() ordering {
		if given["levels"] == nil {
			return ordering{levels: arg.ordering().levels, ranked: true}
		}
		return ordering{levels: levels, ranked: true, closed: true}
	}
	return e
}

// isRanked reports whether f's levels have an order from low to high. f may be nil.
func (f *factor) isRanked() bool { return f != nil && f.arg.ordering().ranked }

// OrderedClasses reports whether [Schema.Classes] rank from low to high, as those of ordered()
// do, or of a column that declares so.
func (s *Schema) OrderedClasses() bool { return s.classes.isRanked() }
