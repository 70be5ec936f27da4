// Package settle decides what a problem's family and penalty stand for, so that
// a fit and its cross-validation agree.
package settle

import (
	"reflect"

	"github.com/lariat-stats/lariat/family"
)

// Family returns f [ByValue], or if that is nil the family that suits y.
func Family(f family.Family, y family.Response) family.Family {
	switch f = ByValue(f); {
	case f != nil:
		return f
	case y.Events() != nil:
		return family.Cox{}
	case y.Labels() == nil:
		return family.Gaussian{}
	case y.Width() > 2:
		return family.Multinomial{}
	}
	return family.Binomial{}
}

// ByValue turns a pointer to a type from the package of the interface T into
// the value. A built-in family or penalty would otherwise be taken for a user's,
// and lose its conventions.
func ByValue[T any](v T) (value T) {
	pointer := reflect.ValueOf(v)
	if pointer.Kind() != reflect.Pointer || pointer.Type().Elem().PkgPath() != reflect.TypeFor[T]().PkgPath() {
		return v
	}
	if !pointer.IsNil() {
		value, _ = pointer.Elem().Interface().(T)
	}
	return value
}
