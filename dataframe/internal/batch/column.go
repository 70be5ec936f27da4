package batch

import (
	"database/sql"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A view reads an array by row. It has null and text, and at most one of the
// others, which gives the column its kind.
type view struct {
	null    func(int) bool
	text    func(int) string
	number  func(int) float64
	boolean func(int) bool
	time    func(int) time.Time
	whole   bool // the numbers are 64-bit integers, which a float64 may round
}

// viewOf maps each Arrow type to a kind of column. A type that is not listed is
// text, as arrow-go spells it.
func viewOf(arr arrow.Array) view {
	v := view{null: arr.IsNull, text: arr.ValueStr}
	switch a := arr.(type) {
	case *array.Dictionary:
		return viewOf(a.Dictionary()).through(a.IsNull, a.GetValueIndex)
	case *array.RunEndEncoded:
		return viewOf(a.Values()).through(func(int) bool { return false }, a.GetPhysicalIndex)
	case *array.Null:
		v.null, v.number = func(int) bool { return true }, func(int) float64 { return math.NaN() }
	case *array.Boolean:
		v.boolean = a.Value
	case *array.Float64:
		v.number = a.Value
	case *array.Float32:
		v.number = widen(a.Value)
	case *array.Float16:
		v.number = func(i int) float64 { return float64(a.Value(i).Float32()) }
	case *array.Int8:
		v.number = widen(a.Value)
	case *array.Int16:
		v.number = widen(a.Value)
	case *array.Int32:
		v.number = widen(a.Value)
	case *array.Int64:
		v.number, v.whole = widen(a.Value), true
	case *array.Uint8:
		v.number = widen(a.Value)
	case *array.Uint16:
		v.number = widen(a.Value)
	case *array.Uint32:
		v.number = widen(a.Value)
	case *array.Uint64:
		v.number, v.whole = widen(a.Value), true
	case *array.Decimal32, *array.Decimal64, *array.Decimal128, *array.Decimal256:
		v.number = func(i int) float64 {
			x, _ := strconv.ParseFloat(arr.ValueStr(i), 64) // by way of the digits, it is rounded once
			return x
		}
	case *array.Duration:
		perSecond := float64(time.Second / a.DataType().(*arrow.DurationType).Unit.Multiplier())
		v.number = func(i int) float64 { return float64(a.Value(i)) / perSecond }
	case *array.Date32:
		v.time = func(i int) time.Time { return a.Value(i).ToTime() }
	case *array.Date64:
		v.time = func(i int) time.Time { return a.Value(i).ToTime() }
	case *array.Timestamp:
		unit := a.DataType().(*arrow.TimestampType).Unit
		v.time = func(i int) time.Time { return a.Value(i).ToTime(unit) }
	case interface{ Value(int) []byte }:
		// Older writers store text as binary, which ValueStr would put in base 64.
		v.text = func(i int) string {
			if b := a.Value(i); utf8.Valid(b) {
				return string(b)
			}
			return arr.ValueStr(i)
		}
	}
	return v
}

func widen[T arrow.NumericType](value func(int) T) func(int) float64 {
	return func(i int) float64 { return float64(value(i)) }
}

// through returns the view of an array whose rows are indices into v.
// Dictionaries and run-end encoding are both such arrays.
func (v view) through(null func(int) bool, index func(int) int) view {
	return view{
		null: func(i int) bool { return null(i) || v.null(index(i)) },
		text: compose(v.text, index), number: compose(v.number, index),
		boolean: compose(v.boolean, index), time: compose(v.time, index), whole: v.whole,
	}
}

// compose returns value∘index, or nil for a nil value, so that a view keeps its
// kind.
func compose[T any](value func(int) T, index func(int) int) func(int) T {
	if value == nil {
		return nil
	}
	return func(i int) T { return value(index(i)) }
}

// collect returns the n rows of v, with missing for the nulls. It never calls
// value for those, whose storage is undefined.
func collect[T any](n int, v view, value func(int) T, missing T) []T {
	out := make([]T, n)
	for i := range out {
		out[i] = missing
		if !v.null(i) {
			out[i] = value(i)
		}
	}
	return out
}

// Column returns a copy of an array. A 64-bit integer that a float64 would round
// is an error, unless the user has said whether it is a number or text.
func Column(name string, arr arrow.Array, want format.Want) (dataframe.Column, error) {
	if a, ok := arr.(*array.Float64); ok && a.NullN() == 0 {
		return dataframe.Numbers(name, slices.Clone(a.Float64Values())), nil
	}
	n, v := arr.Len(), viewOf(arr)
	switch {
	case v.boolean != nil:
		valid := func(i int) sql.NullBool { return sql.NullBool{Bool: v.boolean(i), Valid: true} }
		return dataframe.FromSlice(name, collect(n, v, valid, sql.NullBool{}))
	case v.time != nil:
		return dataframe.Times(name, collect(n, v, v.time, time.Time{})), nil
	case v.number == nil || v.whole && want == format.AsText:
		col := dataframe.Strings(name, collect(n, v, v.text, ""))
		// A level must not keep the whole of a buffer alive, nor outlive it. Nobody
		// else has seen the column, so it may still be changed.
		for k, level := range col.Levels() {
			col.Levels()[k] = strings.Clone(level)
		}
		return col, nil
	}
	numbers := collect(n, v, v.number, math.NaN())
	if v.whole && want == format.AsStored {
		for i, x := range numbers {
			if math.Abs(x) >= 1<<53 && strings.TrimPrefix(v.text(i), "-") != strconv.Itoa(1<<53) {
				return dataframe.Column{}, &dataframe.ReadError{
					Row: i + 1, Column: name, Value: v.text(i), Problem: format.TooLong,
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
