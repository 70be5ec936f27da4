package formula

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/dataframe"
)

const secondsPerDay = 24 * 60 * 60

// formatValue spells a value as a frame's cell does. Levels are matched by this
// spelling, so equal values must have the same one.
func formatValue(kind dataframe.Kind, x float64) string {
	switch {
	case kind == dataframe.Bool:
		return strconv.FormatBool(x != 0)
	case kind == dataframe.Time:
		t := time.UnixMilli(int64(milliseconds(x)))
		return strings.TrimSuffix(t.UTC().Format(time.RFC3339Nano), "T00:00:00Z")
	case x == 0:
		return "0" // whatever its sign
	}
	return dataframe.Numbers("", []float64{x}).Cell(0)
}

// keyOf stands for a value's spelling where there is no time to spell it: two values of a kind
// other than Text have the same key just if they have the same spelling.
func keyOf(kind dataframe.Kind, x float64) uint64 {
	if kind == dataframe.Time {
		x = milliseconds(x)
	}
	return math.Float64bits(x + 0) // not −0
}

// keysOf maps the key of each level that spells a value to the level's index.
func keysOf(kind dataframe.Kind, levels []string) map[uint64]int32 {
	keys := make(map[uint64]int32, len(levels))
	for i, level := range levels {
		if x, ok := parseValue(kind, level); ok {
			keys[keyOf(kind, x)] = int32(i)
		}
	}
	return keys
}

// milliseconds rounds a date, since days in a float64 resolve only about a microsecond.
func milliseconds(days float64) float64 { return math.Round(days * secondsPerDay * 1e3) }

// parseValue reads text as a value of a kind other than Text, and reports whether it
// could. It is the inverse of formatValue.
func parseValue(kind dataframe.Kind, text string) (float64, bool) {
	text = strings.TrimSpace(text)
	switch kind {
	case dataframe.Bool:
		b, err := strconv.ParseBool(strings.ToLower(text))
		return indicator(b), err == nil
	case dataframe.Time:
		for _, layout := range []string{time.DateOnly, time.RFC3339Nano, time.DateTime} {
			if t, err := time.Parse(layout, text); err == nil {
				return dataframe.Times("", []time.Time{t}).Floats()[0], !t.IsZero()
			}
		}
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !math.IsNaN(x)
}

// reconcile returns a column as the kind that it had in training. A reader
// sees only the rows before it, so the kinds of two files may well differ.
//
//	in training  now      conversion
//	number       logical  0 and 1
//	text         other    the training level that spells the same value
//	other        any      each value's spelling, parsed as the training kind
//
// A column with no values at all converts to any kind.
func (in *input) reconcile(c dataframe.Column, rowsBefore int) (vector, error) {
	v := vector{c.Kind(), c.Floats(), c.Codes(), c.Levels()}
	if v.kind == in.kind {
		return v, nil
	}
	if v.kind == dataframe.Bool && in.kind == dataframe.Number {
		v.kind = in.kind
		return v, nil
	}
	// Any other conversion goes through the values' spellings, each of which is parsed
	// once.
	text := v.asText()
	if in.kind == dataframe.Text {
		return in.respell(text, v.kind, rowsBefore)
	}
	values := make([]float64, len(text.levels))
	valid := make([]bool, len(text.levels))
	for code, level := range text.levels {
		values[code], valid[code] = parseValue(in.kind, level)
	}
	out := vector{kind: in.kind, floats: make([]float64, c.Len())}
	for i, code := range text.codes {
		switch {
		case code < 0:
			out.floats[i] = math.NaN()
		case valid[code]:
			out.floats[i] = values[code]
		default:
			err := fmt.Errorf("%q is not a %s, as the column was in training", text.levels[code], in.kind)
			return vector{}, &RowError{rowsBefore + i + 1, in.name, err}
		}
	}
	return out, nil
}

// respell gives values that were read as another kind the spelling of the training
// levels, so that the number 1 finds "01" and true finds "T". A value that finds none
// is left to be an unseen level, and one that finds several is an error.
func (in *input) respell(text vector, readAs dataframe.Kind, rowsBefore int) (vector, error) {
	spellings := map[string][]string{}
	for _, level := range in.levels {
		if x, ok := parseValue(readAs, level); ok {
			usual := formatValue(readAs, x)
			spellings[usual] = append(spellings[usual], level)
		}
	}
	for code, level := range text.levels {
		switch known := spellings[level]; {
		case len(known) == 1:
			text.levels[code] = known[0]
		case len(known) > 1:
			err := fmt.Errorf("%s could be any of the levels %s; read the column as text", level, someOf(known))
			return vector{}, &RowError{rowsBefore + slices.Index(text.codes, int32(code)) + 1, in.name, err}
		}
	}
	return text, nil
}
