package dataframe

import (
	"cmp"
	"fmt"
	"slices"
)

// AsFactor returns c as Text whose levels have a declared order, as an R factor's do.
// A model takes the first that occurs as the reference, and the last as the event. Every
// value must be listed, as [Column.Cell] spells it. Without levels, they keep any order
// that they have, or are sorted: text by its bytes, and other kinds by value.
func (c Column) AsFactor(levels ...string) (Column, error) { return c.declare(levels, false) }

// AsOrdered is [Column.AsFactor] for levels that rank from low to high, such as grades.
func (c Column) AsOrdered(levels ...string) (Column, error) { return c.declare(levels, true) }

// Order returns the declared levels in their order, or nil if there is none. Unlike
// [Column.Levels], it keeps those that no row has.
func (c Column) Order() []string { return c.order }

// IsOrdered reports whether [Column.Order] ranks the levels, and does not merely list them.
func (c Column) IsOrdered() bool { return c.ordered }

func (c Column) declare(levels []string, ordered bool) (Column, error) {
	if len(levels) == 0 {
		levels = c.naturalOrder()
	}
	listed := make(map[string]bool, len(levels))
	for _, level := range levels {
		switch {
		case level == "":
			return Column{}, fmt.Errorf("column %q: a level is empty, which stands for missing; leave it out", c.name)
		case listed[level]:
			return Column{}, fmt.Errorf("column %q: the level %q is listed twice", c.name, level)
		}
		listed[level] = true
	}
	if c.kind != Text {
		c = Strings(c.name, c.cells())
	}
	for code, level := range c.levels {
		if !listed[level] {
			row := slices.Index(c.codes, int32(code)) + 1
			return Column{}, fmt.Errorf("column %q, row %d: %q is not among the levels; list it", c.name, row, level)
		}
	}
	c.order, c.ordered = slices.Clone(levels), ordered
	return c, nil
}

// naturalOrder returns the declared levels, or else the distinct values in ascending order.
func (c Column) naturalOrder() []string {
	switch {
	case c.order != nil:
		return c.order
	case c.kind == Text:
		return c.levels
	}
	var rows []int
	for i := range c.floats {
		if !c.IsMissing(i) {
			rows = append(rows, i)
		}
	}
	slices.SortFunc(rows, func(a, b int) int {
		if c.kind == Time {
			return c.times[a].Compare(c.times[b])
		}
		return cmp.Compare(c.floats[a], c.floats[b])
	})
	var dict dictionary
	for _, i := range rows {
		dict.code(c.Cell(i))
	}
	return dict.levels
}
