// Package govalue reads Go values as the cells of a table. A frame made from structs and a
// predictor that takes one struct both use it, and so read a field alike.
package govalue

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"
)

// A Kind is a dataframe.Kind, to which it converts.
type Kind uint8

// The kinds of cell.
const (
	Number Kind = iota
	Text
	Bool
	Time
)

// A Cell is one value, or a gap, which has the number NaN and no text.
type Cell struct {
	Kind   Kind
	Number float64 // also 0 or 1 for a Bool, and [Days] for a Time
	Text   string
	Time   time.Time
}

// IsMissing reports whether c is a gap.
func (c *Cell) IsMissing() bool { return c.Text == "" && math.IsNaN(c.Number) }

// Days returns the days since 1970 UTC, or NaN for the zero time.
func Days(t time.Time) float64 {
	const secondsPerDay = 24 * 60 * 60
	if t.IsZero() {
		return math.NaN()
	}
	return (float64(t.Unix()) + float64(t.Nanosecond())/1e9) / secondsPerDay
}

// Pointee returns the type that t points to, or t if it is no pointer.
func Pointee(t reflect.Type) reflect.Type {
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

// A Reader reads the values of one type. For any but a nullable one, its Kind is enough.
type Reader struct {
	Kind     Kind
	nullable bool
}

// ReaderOf returns the reader of t, by the rules of dataframe.FromSlice, and whether there is one.
func ReaderOf(t reflect.Type) (r Reader, ok bool) {
	t = Pointee(t)
	r.nullable = isNullable(t)
	if r.nullable {
		t = t.Field(0).Type
	}
	switch zero := reflect.Zero(t); {
	case t.ConvertibleTo(reflect.TypeFor[time.Time]()):
		r.Kind = Time
	case t.Kind() == reflect.Bool:
		r.Kind = Bool
	case t.Kind() == reflect.String:
		r.Kind = Text
	case zero.CanFloat(), t == reflect.TypeFor[time.Duration]():
	case !zero.CanInt() && !zero.CanUint():
		return r, false
	case t.Implements(reflect.TypeFor[fmt.Stringer]()):
		r.Kind = Text
	}
	return r, true
}

// ErrInexact is wrapped by the error for an integer beyond 2⁵³. Rounding it could make two
// identifiers equal.
var ErrInexact = errors.New("has more digits than a number can hold exactly")

// Read sets c to v, which is of the reader's type. Nil, null and the zero [reflect.Value] are gaps.
func (r Reader) Read(c *Cell, v reflect.Value) error {
	const exact = 1 << 53
	*c = Cell{Kind: r.Kind, Number: math.NaN()}
	v = reflect.Indirect(v)
	if r.nullable && v.IsValid() {
		if !v.Field(1).Bool() {
			return nil
		}
		v = v.Field(0)
	}
	switch {
	case v.CanFloat():
		c.Number = v.Float()
	case v.Kind() == reflect.String:
		c.Text = v.String()
	case !v.IsValid():
	case r.Kind == Text:
		c.Text = nameOf(v)
	case r.Kind == Time:
		c.Time = timeOf(v)
		c.Number = Days(c.Time)
	case r.Kind == Bool:
		c.Number = 0
		if v.Bool() {
			c.Number = 1
		}
	case v.Type() == reflect.TypeFor[time.Duration]():
		c.Number = time.Duration(v.Int()).Seconds()
	case v.CanInt() && -exact <= v.Int() && v.Int() <= exact:
		c.Number = float64(v.Int())
	case v.CanUint() && v.Uint() <= exact:
		c.Number = float64(v.Uint())
	default:
		return fmt.Errorf("%v %w; convert it to a string or a float", v, ErrInexact)
	}
	return nil
}

// nameOf spells the value of an enumeration as fmt does. Going through its address spares a copy.
func nameOf(v reflect.Value) string {
	if v.CanAddr() {
		switch named := v.Addr().Interface().(type) {
		case error, fmt.Formatter:
		case fmt.Stringer:
			return named.String()
		}
	}
	return fmt.Sprint(v)
}

func timeOf(v reflect.Value) time.Time {
	if t, ok := reflect.TypeAssert[time.Time](v); ok {
		return t
	}
	return v.Convert(reflect.TypeFor[time.Time]()).Interface().(time.Time)
}
