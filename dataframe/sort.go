package dataframe

import (
	"errors"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A SortKey is a column and a direction for [Frame.Sort].
type SortKey struct {
	column     string
	descending bool
}

// Asc sorts by a column from low to high.
func Asc(column string) SortKey { return SortKey{column, false} }

// Desc sorts by a column from high to low.
func Desc(column string) SortKey { return SortKey{column, true} }

// Sort returns the rows in order of the first key, then of the second, and so on. Rows that
// tie keep their order. Text goes by its declared levels, or else by its bytes. Missing values
// come last in either direction.
func (f *Frame) Sort(keys ...SortKey) (*Frame, error) {
	if len(keys) == 0 {
		return nil, errors.New(`there is nothing to sort by; give a key, such as dataframe.Asc("age")`)
	}
	names := make([]string, len(keys))
	for k, key := range keys {
		names[k] = key.column
	}
	cols, err := f.columns(names)
	if err != nil {
		return nil, err
	}
	ranks := rankEach(f.rows, cols)
	for k, r := range ranks {
		if keys[k].descending {
			r.reverse()
		}
	}
	return f.take(sortRows(numeric.Sequence(f.rows), ranks...)), nil
}

// reverse turns the order of the values round in place, and leaves the missing ones last.
func (r ranking) reverse() {
	for i, rank := range r.of {
		if rank < r.distinct {
			r.of[i] = r.distinct - 1 - rank
		}
	}
}
