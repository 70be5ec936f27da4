// Package claims gathers the verdicts of a conformance kit into one error.
package claims

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
)

// A Report lists the claims that proved false, each with its first failure.
type Report struct {
	names    []string
	failures []error
}

// Check runs check, which tests the named claim at some place, and reports whether
// it passed. A panic in the code under test is a failure.
func (r *Report) Check(claim, place string, check func() error) bool {
	err := recovering(check)
	if err != nil && !slices.Contains(r.names, claim) {
		r.names = append(r.names, claim)
		r.failures = append(r.failures, fmt.Errorf("%s: %s: %w", claim, place, err))
	}
	return err == nil
}

func recovering(check func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return check()
}

// Err returns nil if every claim held. Otherwise the error has the heading, and
// then a line for each false claim that starts with its name.
func (r *Report) Err(heading string) error {
	if r.failures == nil {
		return nil
	}
	return fmt.Errorf("%s\n%w", heading, errors.Join(r.failures...))
}

// Near reports whether a and b agree to nine digits of the largest of |a|, |b| and
// scale. Neither NaN nor an infinity is near anything.
func Near(a, b, scale float64) bool {
	return math.Abs(a-b) <= min(1e-9*max(math.Abs(a), math.Abs(b), scale), math.MaxFloat64)
}

// Differ returns the first index at which a and b are not [Near], on the scale of
// b's largest element, or −1.
func Differ(a, b []float64) int {
	var scale float64
	for _, x := range b {
		scale = max(scale, math.Abs(x))
	}
	for i := range a {
		if !Near(a[i], b[i], scale) {
			return i
		}
	}
	return -1
}

// Embeds reports whether v is, or points to, a struct that inherits the methods of
// the interface I from an embedded field.
func Embeds[I any](v I) bool {
	t := reflect.TypeOf(v)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	methods := reflect.TypeFor[I]()
	bringsMethods := func(f reflect.StructField) bool {
		return f.Anonymous && (f.Type.Implements(methods) || reflect.PointerTo(f.Type).Implements(methods))
	}
	return t.Kind() == reflect.Struct && slices.ContainsFunc(reflect.VisibleFields(t), bringsMethods)
}
