package dataframe

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// A Row gives the function of [Derive] the values of one row, by the names of their columns.
// A name that is absent, or is of another kind, makes Derive fail.
type Row struct {
	frame *Frame
	index int
	gap   bool // a missing value has been read
	err   error
}

// Derive returns f with a column computed from each row, at the end or in the place of the
// one that has its name.
//
// If value reads a missing cell, the result is missing whatever it returns, so that an unknown
// age is never "not over 65". To fill a gap, ask [Row.IsMissing] before reading the cell.
func Derive[T float64 | int | string | bool | time.Time](f *Frame, name string, value func(*Row) T) (*Frame, error) {
	values, known := make([]T, f.rows), make([]int, f.rows)
	row := &Row{frame: f}
	for i := range values {
		row.index, row.gap = i, false
		values[i], known[i] = value(row), i
		if row.err != nil {
			return nil, fmt.Errorf("deriving %q: %w", name, row.err)
		}
		if row.gap {
			known[i] = noRow
		}
	}
	c, err := FromSlice(name, values)
	if err != nil {
		return nil, err
	}
	if slices.Contains(known, noRow) {
		c = c.take(known)
	}
	return f.With(c)
}

// Number returns the value in a Number column, or NaN.
func (r *Row) Number(column string) float64 {
	if c := r.read(column, Number); c != nil {
		return c.floats[r.index]
	}
	return math.NaN()
}

// Text returns the value in a column of any kind, as [Column.Cell] spells it.
func (r *Row) Text(column string) string {
	if c := r.read(column, Text); c != nil {
		return c.Cell(r.index)
	}
	return ""
}

// Bool returns the value in a Bool column.
func (r *Row) Bool(column string) bool {
	c := r.read(column, Bool)
	return c != nil && c.floats[r.index] != 0
}

// Time returns the value in a Time column.
func (r *Row) Time(column string) time.Time {
	if c := r.read(column, Time); c != nil {
		return c.times[r.index]
	}
	return time.Time{}
}

// IsMissing reports whether the row has no value in a column.
func (r *Row) IsMissing(column string) bool {
	c := r.find(column)
	return c == nil || c.IsMissing(r.index)
}

// read returns the named column if the row has a value there that can be had as the given kind.
func (r *Row) read(name string, kind Kind) *Column {
	switch c := r.find(name); {
	case c == nil:
	case c.kind != kind && kind != Text:
		r.err = fmt.Errorf("column %q is of kind %v, not %v; use the method for its kind", name, c.kind, kind)
	case c.IsMissing(r.index):
		r.gap = true
	default:
		return c
	}
	return nil
}

func (r *Row) find(name string) *Column {
	j, ok := r.frame.index[name]
	if !ok {
		_, r.err = r.frame.Column(name)
		return nil
	}
	return &r.frame.cols[j]
}

// Recode returns c as Text, with each level replaced by what rename returns for it. Levels that
// get one name merge, in the place of the first in any declared order, and "" makes a level missing.
func (c Column) Recode(rename func(level string) string) Column {
	index := c.index
	if c.kind != Text {
		c = Strings(c.name, c.cells())
	}
	var levels, order dictionary
	renumbered := make([]int32, len(c.levels))
	for code, level := range c.levels {
		renumbered[code] = levels.code(rename(level))
	}
	codes := slices.Clone(c.codes)
	for i, code := range codes {
		if code >= 0 {
			codes[i] = renumbered[code]
		}
	}
	for _, level := range c.order {
		if code, occurs := slices.BinarySearch(c.levels, level); !occurs {
			order.code(rename(level))
		} else if renumbered[code] >= 0 {
			order.code(levels.levels[renumbered[code]])
		}
	}
	recoded := textColumn(c.name, levels.levels, codes)
	recoded.order, recoded.ordered = order.levels, c.ordered && order.levels != nil
	recoded.index = index
	return recoded
}
