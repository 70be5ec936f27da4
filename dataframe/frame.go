// Package dataframe holds tables of typed columns, and reads them from files
// as people really save them.
//
// [Read] works out a file's encoding, delimiter, header and column kinds, and
// returns a [*ReadError] that names the remedy where it would have to guess.
// [Scan] does the same in chunks. Delimited text and JSON Lines are built in.
// Importing xlsx, parquet, arrow, stata, spss or sas adds that format. [New] and
// the functions that start with From make frames of Go values.
//
// Frames and columns are immutable, and so safe for concurrent use. Sorting, joining,
// grouping and the like give new frames, whose columns keep any declared order of levels.
package dataframe

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/text/suggest"
)

// ErrNoColumn is wrapped by the error for a name that a frame does not have.
var ErrNoColumn = errors.New("no column")

// A Frame is a table: columns of equal length with distinct names.
type Frame struct {
	cols  []Column
	index map[string]int
	rows  int

	layout     *Layout      // of the file that it was read from, or nil
	warnings   []*ReadError // likewise
	unabridged bool         // String shows every row
}

// New returns a frame of the given columns, which must have equal lengths and
// distinct names that are not empty.
func New(cols ...Column) (*Frame, error) {
	f := &Frame{cols: slices.Clone(cols), index: make(map[string]int, len(cols))}
	for j, c := range cols {
		if c.name == "" {
			return nil, fmt.Errorf("the column at index %d has no name", j)
		}
		if _, taken := f.index[c.name]; taken {
			return nil, fmt.Errorf("two columns are named %q; give each its own name", c.name)
		}
		if j > 0 && c.Len() != f.rows {
			return nil, fmt.Errorf("column %q has %d rows, but column %q has %d", c.name, c.Len(), cols[0].name, f.rows)
		}
		f.index[c.name], f.rows = j, c.Len()
	}
	return f, nil
}

// Len returns the number of rows.
func (f *Frame) Len() int { return f.rows }

// Names returns the names of the columns, in order, in a new slice.
func (f *Frame) Names() []string {
	names := make([]string, len(f.cols))
	for j, c := range f.cols {
		names[j] = c.name
	}
	return names
}

// Column finds a column by name in constant time. If there is none, the error
// wraps [ErrNoColumn] and suggests the nearest name.
func (f *Frame) Column(name string) (Column, error) {
	j, ok := f.index[name]
	if !ok {
		return Column{}, fmt.Errorf("%w %q%s", ErrNoColumn, name, suggest.Hint(name, f.Names()))
	}
	return f.cols[j], nil
}

// Select returns a frame of the named columns, in that order.
func (f *Frame) Select(names ...string) (*Frame, error) {
	cols, err := f.columns(names)
	if err != nil {
		return nil, err
	}
	return f.withColumns(cols)
}

// withColumns returns a frame of f's rows, and so with its warnings, but of other columns.
func (f *Frame) withColumns(cols []Column) (*Frame, error) {
	g, err := New(cols...)
	if err != nil {
		return nil, err
	}
	g.warnings = f.warnings
	return g, nil
}

// columns finds each of the named columns.
func (f *Frame) columns(names []string) ([]Column, error) {
	cols := make([]Column, len(names))
	for j, name := range names {
		var err error
		cols[j], err = f.Column(name)
		if err != nil {
			return nil, err
		}
	}
	return cols, nil
}

// Drop returns a frame without the named columns, each of which must exist.
func (f *Frame) Drop(names ...string) (*Frame, error) {
	if _, err := f.columns(names); err != nil {
		return nil, err
	}
	dropped := addAll(nil, names)
	return f.withColumns(slices.DeleteFunc(slices.Clone(f.cols), func(c Column) bool { return dropped[c.name] }))
}

// Rename returns a frame in which one column has a new name, which no other may have.
func (f *Frame) Rename(from, to string) (*Frame, error) {
	if _, err := f.Column(from); err != nil {
		return nil, err
	}
	cols := slices.Clone(f.cols)
	cols[f.index[from]].name = to
	return f.withColumns(cols)
}

// With returns a frame with c added at the end, or in the place of the column
// that has its name.
func (f *Frame) With(c Column) (*Frame, error) {
	cols := slices.Clone(f.cols)
	if j, ok := f.index[c.name]; ok {
		cols[j] = c
		return f.withColumns(cols)
	}
	return f.withColumns(append(cols, c))
}

// Take returns the rows at the given indices, in that order; an index may
// repeat. Text columns keep only the levels that those rows use.
func (f *Frame) Take(rows []int) (*Frame, error) {
	for _, r := range rows {
		if r < 0 || r >= f.rows {
			return nil, fmt.Errorf("row index %d is outside a frame of %d rows", r, f.rows)
		}
	}
	return f.take(rows), nil
}

// Filter returns the rows for whose index keep returns true.
func (f *Frame) Filter(keep func(i int) bool) *Frame {
	return f.take(slices.DeleteFunc(numeric.Sequence(f.rows), func(i int) bool { return !keep(i) }))
}

// take is Take for indices that are known to be in range, or to be [noRow]. The result
// shares the index of names, which never changes.
func (f *Frame) take(rows []int) *Frame {
	cols := make([]Column, len(f.cols))
	inParallel(len(cols), len(rows), func(j int) { cols[j] = f.cols[j].take(rows) })
	return &Frame{cols: cols, index: f.index, rows: len(rows), unabridged: f.unabridged}
}

// inParallel calls do for each of some columns, on every core if they are long enough to repay it.
func inParallel(columns, rows int, do func(j int)) {
	threads := 1
	if rows >= 1<<12 {
		threads = parallel.Threads(0)
	}
	parallel.For(threads, columns, func(j, _ int) { do(j) })
}
