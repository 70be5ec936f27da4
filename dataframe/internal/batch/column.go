package batch

import (
	"database/sql"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A View reads an array by row. At most one of Number, Bool and Time is set, which gives
// the column its kind. With none, it is Text.
type View struct {
	Len    int
	Null   func(int) bool
	Text   func(int) string
	Number func(int) float64
	Bool   func(int) bool
	Time   func(int) time.Time
	// Whole says that the numbers are integers that a float64 may round. Text spells them.
	Whole bool
	// Floats may hold all the numbers, with NaN for the nulls, to be copied at once.
	Floats []float64
}

// IsText reports whether the view has no other kind.
func (v View) IsText() bool { return v.Number == nil && v.Bool == nil && v.Time == nil }

// collect returns the rows of v, with missing for the nulls. It never calls
// value for those, whose storage is undefined.
func collect[T any](v View, value func(int) T, missing T) []T {
	out := make([]T, v.Len)
	for i := range out {
		out[i] = missing
		if !v.Null(i) {
			out[i] = value(i)
		}
	}
	return out
}

// Column returns a copy of the rows of v. A factor has the given levels, and then any
// others that occur. Given none, its levels are in the order of their values.
func (f Field) Column(v View, levels []string) (dataframe.Column, error) {
	if !f.Factor {
		return column(f.Name, v, f.Want)
	}
	col, err := column(f.Name, v, format.AsText)
	if err == nil {
		col, err = col.AsFactor()
	}
	if err != nil {
		return col, err
	}
	if levels == nil && v.Whole { // They were sorted as text.
		levels = slices.SortedFunc(slices.Values(col.Order()), format.ByValue)
	}
	levels = format.Extend(levels, col.Order())
	if f.Ordered {
		return col.AsOrdered(levels...)
	}
	return col.AsFactor(levels...)
}

// column copies the rows of v. An integer that a float64 would round is an error, unless
// the user has said whether it is a number or text.
func column(name string, v View, want format.Want) (dataframe.Column, error) {
	switch {
	case v.Floats != nil:
		return dataframe.Numbers(name, slices.Clone(v.Floats)), nil
	case v.Bool != nil:
		valid := func(i int) sql.NullBool { return sql.NullBool{Bool: v.Bool(i), Valid: true} }
		return dataframe.FromSlice(name, collect(v, valid, sql.NullBool{}))
	case v.Time != nil:
		return dataframe.Times(name, collect(v, v.Time, time.Time{})), nil
	case v.Number == nil || v.Whole && want == format.AsText:
		col := dataframe.Strings(name, collect(v, v.Text, ""))
		// A level must not keep the whole of a buffer alive, nor outlive it. Nobody
		// else has seen the column, so it may still be changed.
		for k, level := range col.Levels() {
			col.Levels()[k] = strings.Clone(level)
		}
		return col, nil
	}
	numbers := collect(v, v.Number, math.NaN())
	if v.Whole && want == format.AsStored {
		for i, x := range numbers {
			if math.Abs(x) >= 1<<53 && strings.TrimPrefix(v.Text(i), "-") != strconv.Itoa(1<<53) {
				return dataframe.Column{}, &dataframe.ReadError{
					Row: i + 1, Column: name, Value: v.Text(i), Problem: format.TooLong,
					Remedies: []dataframe.Remedy{
						{Setting: dataframe.SetText, Value: name},
						{Setting: dataframe.SetNumber, Value: name},
					},
				}
			}
		}
	}
	return dataframe.Numbers(name, numbers), nil
}
