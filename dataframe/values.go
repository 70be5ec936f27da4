package dataframe

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// FromSlice returns a column with a copy of v. T may be any integer, float,
// string or bool type, [time.Time], a nullable such as sql.NullInt64 or
// sql.Null[T], or a pointer to one of those. Nil and null are missing. An
// integer type with a String method, as an enumeration has, gives Text; a
// [time.Duration] gives seconds.
func FromSlice[T any](name string, v []T) (Column, error) {
	slice := reflect.ValueOf(v)
	return reflectColumn(name, slice.Type().Elem(), len(v), slice.Index)
}

// FromStructs returns a frame with a row for each struct, or pointer to one,
// and a column for each exported field, of the types that [FromSlice] takes.
// Embedded structs lend their fields. The tag `dataframe:"name"` renames a
// field, and `dataframe:"-"` leaves it out.
func FromStructs[T any](rows []T) (*Frame, error) {
	typ := pointee(reflect.TypeFor[T]())
	if typ.Kind() != reflect.Struct {
		return nil, fmt.Errorf("%v is not a struct; use FromSlice for a single column", typ)
	}
	slice := reflect.ValueOf(rows)
	var cols []Column
	var closed []int // an embedded field whose own fields are not columns
	for _, field := range reflect.VisibleFields(typ) {
		name, tagged := field.Tag.Lookup("dataframe")
		if !tagged {
			name = field.Name
		}
		if len(closed) > 0 && len(field.Index) > len(closed) && slices.Equal(field.Index[:len(closed)], closed) {
			continue
		}
		if _, single := kindOf(field.Type); field.Anonymous && !single && name != "-" && pointee(field.Type).Kind() == reflect.Struct {
			continue
		}
		if closed = field.Index; name == "-" || !field.IsExported() {
			continue
		}
		col, err := reflectColumn(name, field.Type, len(rows), func(i int) (v reflect.Value) {
			if row := reflect.Indirect(slice.Index(i)); row.IsValid() {
				v, _ = row.FieldByIndexErr(field.Index) // behind a nil pointer, it is missing
			}
			return v
		})
		if err != nil {
			return nil, fmt.Errorf("%w, or tag the field `dataframe:\"-\"`", err)
		}
		cols = append(cols, col)
	}
	if len(cols) == 0 {
		return nil, fmt.Errorf("%v has no exported fields; start their names with capitals", typ)
	}
	return New(cols...)
}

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

func kindOf(t reflect.Type) (Kind, bool) {
	if t = pointee(t); isNullable(t) {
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

func (b *builder) appendMissing() {
	switch b.kind {
	case Text:
		b.codes = append(b.codes, -1)
	case Time:
		b.times = append(b.times, time.Time{})
	default:
		b.floats = append(b.floats, math.NaN())
	}
}

// appendValue adds v, whose type must be of the builder's kind.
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

// FromMatrix returns a frame with a copy of each column of m. With no names,
// the columns are called V1, V2 and so on.
func FromMatrix(m mat.Matrix, names ...string) (*Frame, error) {
	if m == nil {
		return nil, errors.New("the matrix is nil")
	}
	_, p := m.Dims()
	if len(names) != 0 && len(names) != p {
		return nil, fmt.Errorf("the matrix has %s, but there are %s", plural(p, "column"), plural(len(names), "name"))
	}
	cols := make([]Column, p)
	for j := range cols {
		cols[j] = Numbers("V"+strconv.Itoa(j+1), mat.Col(nil, j, m))
		if len(names) > 0 {
			cols[j].name = names[j]
		}
	}
	return New(cols...)
}
