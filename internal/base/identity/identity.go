// Package identity asks whether two things are one and the same, which is how a
// pointer to a family or a penalty, or a type that forwards to one, is recognised.
package identity

import (
	"fmt"
	"reflect"
	"strings"
)

// IsNil reports whether v, of an interface type, is nil or a nil pointer whose
// methods are those of the value that it lacks.
func IsNil[I any](v I) bool {
	value := reflect.ValueOf(v)
	if value.Kind() != reflect.Pointer {
		return !value.IsValid()
	}
	return value.IsNil() && value.Type().Elem().Implements(reflect.TypeFor[I]())
}

// SameType reports whether a has b's type, or points to it.
func SameType[I any](a, b I) bool {
	ta, tb := reflect.TypeOf(a), reflect.TypeOf(b)
	return ta == tb || ta == reflect.PointerTo(tb)
}

// SameSlice reports whether a and b are the same memory, and not merely equal.
func SameSlice[T any](a, b []T) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// Name returns what v's String method does, or else the name of its type.
func Name[I any](v I) string {
	if named, ok := any(v).(fmt.Stringer); ok {
		return named.String()
	}
	name := fmt.Sprintf("%T", v)
	return name[strings.LastIndex(name, ".")+1:]
}
