package dataframe

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// adjust applies the options to a frame that nobody else has seen yet. It
// changes the columns in place. The steps go in the order that gives a typed
// file the same values as its CSV would: to text, missing words, to numbers,
// missing numbers.
func (c *config) adjust(f *Frame) error {
	for j, col := range f.cols {
		want := c.want(col.name)
		if want == format.AsText && col.kind != Text {
			col = Strings(col.name, col.cells())
		}
		if col.kind == Text && len(c.missing) > 0 {
			for i, code := range col.codes {
				if code >= 0 && c.missing[col.levels[code]] && !c.levels[col.name][col.levels[code]] {
					col.codes[i] = -1
				}
			}
			col = textColumn(col.name, col.levels, col.codes)
		}
		if want == format.AsNumber && col.kind != Number {
			var err error
			col, err = c.toNumbers(col)
			if err != nil {
				return err
			}
		}
		if col.kind == Number && len(c.missingNumbers) > 0 {
			for i, v := range col.floats {
				if slices.Contains(c.missingNumbers, v) {
					col.floats[i] = math.NaN()
				}
			}
		}
		f.cols[j] = col
	}
	return nil
}

// toNumbers parses the cells of a column of another kind. With no decimal mark
// given, it takes only plain numbers, since 1,234 could mean two things.
func (c *config) toNumbers(col Column) (Column, error) {
	floats := make([]float64, col.Len())
	for i := range floats {
		text, ok := trim([]byte(col.Cell(i))), true
		switch {
		case c.isMissing(text):
			floats[i] = math.NaN()
		case c.decimal == 0:
			floats[i], ok = parse.Plain(text, '.')
		default:
			floats[i], ok = parse.Number(text, byte(c.decimal))
		}
		if !ok && c.notesMissing && !isNumber(text) {
			floats[i] = math.NaN()
		} else if !ok {
			return col, &ReadError{
				Row: i + 1, Column: col.name, Value: string(text), Problem: "is not a number",
				Remedies: []Remedy{{SetMissing, string(text)}, {SetNotesAsMissing, ""}},
			}
		}
	}
	return Numbers(col.name, floats), nil
}
