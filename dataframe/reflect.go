package dataframe

import (
	"database/sql/driver"
	"fmt"
	"reflect"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// pointee returns the type that t points to, or t if it is no pointer.
func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// isNullable reports whether t is a value and a Valid flag, as in database/sql.
func isNullable(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.Implements(reflect.TypeFor[driver.Valuer]()) && t.NumField() == 2 &&
		t.Field(0).IsExported() && t.Field(1).Name == "Valid" && t.Field(1).Type.Kind() == reflect.Bool
}

// kindOf returns the kind of column that holds values of type t, by the rules of
// [FromSlice], and whether there is one.
func kindOf(t reflect.Type) (Kind, bool) {
	t = pointee(t)
	if isNullable(t) {
		t = t.Field(0).Type
	}
	switch zero := reflect.Zero(t); {
	case t.ConvertibleTo(reflect.TypeFor[time.Time]()):
		return Time, true
	case t.Kind() == reflect.Bool:
		return Bool, true
	case t.Kind() == reflect.String:
		return Text, true
	case zero.CanFloat(), t == reflect.TypeFor[time.Duration]():
		return Number, true
	case !zero.CanInt() && !zero.CanUint():
		return 0, false
	case t.Implements(reflect.TypeFor[fmt.Stringer]()):
		return Text, true
	}
	return Number, true
}

// reflectColumn makes a column of the n values that at returns, which are of
// type t. The zero [reflect.Value] is missing.
func reflectColumn(name string, t reflect.Type, n int, at func(int) reflect.Value) (Column, error) {
	kind, ok := kindOf(t)
	if !ok {
		return Column{}, fmt.Errorf("column %q has type %v; convert it to a number, string, bool or time", name, t)
	}
	b, nullable := builder{name: name, kind: kind}, isNullable(pointee(t))
	b.reserve(n, 1)
	for i := range n {
		v := reflect.Indirect(at(i))
		if nullable && v.IsValid() {
			if !v.Field(1).Bool() {
				b.appendMissing()
				continue
			}
			v = v.Field(0)
		}
		if err := b.appendValue(v); err != nil {
			return Column{}, fmt.Errorf("column %q, index %d: %w", name, i, err)
		}
	}
	return b.finish(), nil
}

// appendValue adds v, whose type must be of the builder's kind. An integer
// beyond 2⁵³ is refused, since rounding could make two identifiers equal.
func (b *builder) appendValue(v reflect.Value) error {
	const exact = 1 << 53
	switch {
	case !v.IsValid():
		b.appendMissing()
	case v.Kind() == reflect.String:
		b.codes = append(b.codes, b.dict.code(v.String()))
	case b.kind == Text:
		b.codes = append(b.codes, b.dict.code(fmt.Sprint(v)))
	case b.kind == Time:
		b.times = append(b.times, v.Convert(reflect.TypeFor[time.Time]()).Interface().(time.Time))
	case b.kind == Bool:
		b.floats = append(b.floats, indicator(v.Bool()))
	case v.CanFloat():
		b.floats = append(b.floats, v.Float())
	case v.Type() == reflect.TypeFor[time.Duration]():
		b.floats = append(b.floats, time.Duration(v.Int()).Seconds())
	case v.CanInt() && -exact <= v.Int() && v.Int() <= exact:
		b.floats = append(b.floats, float64(v.Int()))
	case v.CanUint() && v.Uint() <= exact:
		b.floats = append(b.floats, float64(v.Uint()))
	default:
		return fmt.Errorf("%v %s; convert it to a string or a float", v, format.TooLong)
	}
	return nil
}
