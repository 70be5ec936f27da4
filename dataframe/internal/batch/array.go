package batch

import (
	"math"
	"strconv"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// viewOf maps each Arrow type to a kind of column. A type that is not listed is
// text, as arrow-go spells it.
func viewOf(arr arrow.Array) View {
	v := View{Len: arr.Len(), Null: arr.IsNull, Text: arr.ValueStr}
	switch a := arr.(type) {
	case *array.Dictionary:
		return viewOf(a.Dictionary()).through(v.Len, a.IsNull, a.GetValueIndex)
	case *array.RunEndEncoded:
		return viewOf(a.Values()).through(v.Len, func(int) bool { return false }, a.GetPhysicalIndex)
	case *array.Null:
		v.Null, v.Number = func(int) bool { return true }, func(int) float64 { return math.NaN() }
	case *array.Boolean:
		v.Bool = a.Value
	case *array.Float64:
		v.Number = a.Value
		if a.NullN() == 0 {
			v.Floats = a.Float64Values()
		}
	case *array.Float32:
		v.Number = widen(a.Value)
	case *array.Float16:
		v.Number = func(i int) float64 { return Half(a.Value(i).Uint16()) }
	case *array.Int8:
		v.Number = widen(a.Value)
	case *array.Int16:
		v.Number = widen(a.Value)
	case *array.Int32:
		v.Number = widen(a.Value)
	case *array.Int64:
		v.Number, v.Whole = widen(a.Value), true
	case *array.Uint8:
		v.Number = widen(a.Value)
	case *array.Uint16:
		v.Number = widen(a.Value)
	case *array.Uint32:
		v.Number = widen(a.Value)
	case *array.Uint64:
		v.Number, v.Whole = widen(a.Value), true
	case *array.Decimal32:
		v.SetDecimal(scaleOf(a), func(i int) string { return strconv.Itoa(int(a.Value(i))) })
	case *array.Decimal64:
		v.SetDecimal(scaleOf(a), func(i int) string { return strconv.FormatInt(int64(a.Value(i)), 10) })
	case *array.Decimal128:
		v.SetDecimal(scaleOf(a), func(i int) string { return a.Value(i).BigInt().String() })
	case *array.Decimal256:
		v.SetDecimal(scaleOf(a), func(i int) string { return a.Value(i).BigInt().String() })
	case *array.Duration:
		unit := a.DataType().(*arrow.DurationType).Unit
		v.Number = func(i int) float64 { return Seconds(int64(a.Value(i)), unit) }
	case *array.Date32:
		v.Time = func(i int) time.Time { return a.Value(i).ToTime() }
	case *array.Date64:
		v.Time = func(i int) time.Time { return a.Value(i).ToTime() }
	case *array.Timestamp:
		unit := a.DataType().(*arrow.TimestampType).Unit
		v.Time = func(i int) time.Time { return a.Value(i).ToTime(unit) }
	case interface{ Value(int) []byte }:
		v.Text = func(i int) string { return Binary(string(a.Value(i))) }
	}
	return v
}

func scaleOf(arr arrow.Array) int32 { return arr.DataType().(arrow.DecimalType).GetScale() }

func widen[T arrow.NumericType](value func(int) T) func(int) float64 {
	return func(i int) float64 { return float64(value(i)) }
}

// through returns the view of an array of n rows that are indices into v.
// Dictionaries and run-end encoding are both such arrays.
func (v View) through(n int, null func(int) bool, index func(int) int) View {
	return View{
		Len: n, Null: func(i int) bool { return null(i) || v.Null(index(i)) },
		Text: compose(v.Text, index), Number: compose(v.Number, index),
		Bool: compose(v.Bool, index), Time: compose(v.Time, index), Whole: v.Whole,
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

// dictionaryOf returns the levels that the array of a factor declares, if it does.
func dictionaryOf(f Field, arr arrow.Array) []string {
	dict, ok := arr.(*array.Dictionary)
	if !ok || !f.Factor {
		return nil
	}
	values, _ := column(f.Name, viewOf(dict.Dictionary()), format.AsText) // Any value can be text.
	levels := make([]string, values.Len())
	for i := range levels {
		levels[i] = values.Cell(i)
	}
	return format.Extend(nil, levels)
}
