package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// parsedVar defines a flag whose text is parsed into dst. Parsing may add to what
// dst holds, for a flag that can be repeated.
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
	return func(text string) (none T, _ error) {
		var names []string
		for _, v := range values {
			if strings.EqualFold(text, v.String()) {
				return v, nil
			}
			names = append(names, v.String())
		}
		return none, errors.New("give one of " + strings.Join(names, ", "))
	}
}

// A word is the value of a flag that has no type of its own.
type word string

func (w word) String() string { return string(w) }

func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return v, nil
}

func parseShare(text string) (float64, error) {
	v, err := parseNumber(text)
	if err == nil && (v < 0 || v > 1) {
		err = fmt.Errorf("%g is not between 0 and 1", v)
	}
	return v, err
}

// listVar defines a flag of numbers with commas between them.
func listVar(set *pflag.FlagSet, dst *[]float64, name, usage string, parse func(string) (float64, error)) {
	parsedVar(set, dst, name, usage, func(text string) ([]float64, error) {
		list := *dst
		for item := range strings.SplitSeq(text, ",") {
			v, err := parse(item)
			if err != nil {
				return nil, err
			}
			list = append(list, v)
		}
		return list, nil
	})
}

// byTermVar defines a repeatable flag of TERM=V, where V alone is for all other terms.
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
