package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// parsedVar defines a flag whose text is parsed into dst. Parsing may add to what dst holds,
// for a flag that can be repeated. The flag has no default of its own: dst keeps its value
// unless the flag is given, and the usage states what that means.
func parsedVar[T any](set *pflag.FlagSet, dst *T, name, usage string, parse func(string) (T, error)) {
	set.Func(name, usage, func(text string) error {
		value, err := parse(text)
		if err != nil {
			return errors.New(packagePrefix.ReplaceAllString(err.Error(), ""))
		}
		*dst = value
		return nil
	})
}

// oneOf returns a parser of the values' own names.
func oneOf[T fmt.Stringer](values ...T) func(string) (T, error) {
	var names []string
	for _, v := range values {
		names = append(names, v.String())
	}
	return byName(names, values...)
}

// byName returns a parser of names, in any case, for the values in the same order.
func byName[T any](names []string, values ...T) func(string) (T, error) {
	return func(text string) (none T, _ error) {
		for i, name := range names {
			if strings.EqualFold(text, name) {
				return values[i], nil
			}
		}
		return none, errors.New("give one of " + strings.Join(names, ", "))
	}
}

// mapped returns a parser that applies convert to what parse gives.
func mapped[T, U any](parse func(string) (T, error), convert func(T) U) func(string) (U, error) {
	return func(text string) (U, error) {
		v, err := parse(text)
		return convert(v), err
	}
}

// pointer suits mapped, for a flag whose absence differs from its zero value.
func pointer[T any](v T) *T { return &v }

// verbatim parses any text as itself.
func verbatim(text string) (string, error) { return text, nil }

// A word is the value of a flag that has no type of its own.
type word string

func (w word) String() string { return string(w) }

// parseNumber accepts infinities, which bounds and penalty factors need, but not NaN.
func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return v, nil
}

// parseShare accepts a number from 0 to 1.
func parseShare(text string) (float64, error) {
	v, err := parseNumber(text)
	if err == nil && (v < 0 || v > 1) {
		err = fmt.Errorf("%g is not between 0 and 1", v)
	}
	return v, err
}

// listOf returns a parser of items with commas between them.
func listOf[T any](parse func(string) (T, error)) func(string) ([]T, error) {
	return func(text string) (list []T, _ error) {
		for item := range strings.SplitSeq(text, ",") {
			v, err := parse(item)
			if err != nil {
				return nil, err
			}
			list = append(list, v)
		}
		return list, nil
	}
}

// listVar defines a flag that takes a list, and adds to it when repeated.
func listVar[T any](set *pflag.FlagSet, dst *[]T, name, usage string, parse func(string) (T, error)) {
	parsedVar(set, dst, name, usage, mapped(listOf(parse), func(list []T) []T { return append(*dst, list...) }))
}

// byTermVar defines a repeatable flag of TERM=V, where V alone is for all other terms. The
// text is cut at its last equals sign, since a term such as ns(x, df = 3) may hold one.
func byTermVar(set *pflag.FlagSet, dst *map[string]float64, name, usage string) {
	set.Func(name, usage, func(text string) error {
		term, at := ".", strings.LastIndex(text, "=")
		if at >= 0 {
			term = strings.TrimSpace(text[:at])
		}
		v, err := parseNumber(text[at+1:])
		if err != nil {
			return fmt.Errorf("%w; write TERM=NUMBER", err)
		}
		if *dst == nil {
			*dst = map[string]float64{}
		}
		(*dst)[term] = v
		return nil
	})
}
