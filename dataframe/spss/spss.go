// Package spss lets [dataframe.Read] and [dataframe.Scan] read SPSS's .sav and
// .zsav files, compressed or not. Import it for that effect:
//
//	import _ "github.com/lariat-stats/lariat/dataframe/spss"
//
// Value labels become levels as in package stata, and are ranked if the variable's
// measure is ordinal. The values and ranges that a variable declares as missing are
// missing. Dates become times, and times of day and durations seconds. The file's weight
// is a column like any other.
package spss

import (
	"bytes"
	"io"
	"math"
	"slices"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// The format is described under "System File Format" in the GNU PSPP Developers Guide.

func init() { format.SPSS = open }

// slotBytes is the size of a slot. A number takes one, and a text as many as it needs.
const slotBytes = 8

// A variable is a column, or one segment of a text of over 255 bytes.
type variable struct {
	name, shortName string
	at              int // in a row
	width           int // of a text, or 0
	display         int // the type of its print format
	ordinal         bool
	labels          []labelSet

	// The values that it declares as missing, as stored, and for a number also a range.
	missing   [][]byte
	low, high float64
}

// A labelSet holds value labels, which several variables may share.
type labelSet struct {
	values [][]byte // as stored
	labels []string
}

// open is the [format.Columnar].
func open(file *io.SectionReader, request format.Request) (format.Table, error) {
	d := readDictionary(file)
	f := cases.File{Encoding: d.encoding, Rows: d.rows}
	for rest := d.variables; len(rest) > 0; {
		v, segments := rest[0], 1
		column := cases.Variable{Name: v.name, Labels: d.labels(v), Ordinal: v.ordinal}
		if v.width == 0 {
			column.Number, column.Date = d.number(v), calendar(v.display)
		} else {
			// SPSS allots a segment for each 252 bytes, though it puts 255 in each.
			segments = max(1, (d.longWidths[v.shortName]+251)/252)
			cases.Require(segments <= len(rest), "a long text lacks some of its segments")
			column.Text = text(rest[:segments])
		}
		f.Variables, rest = append(f.Variables, column), rest[segments:]
	}
	return f.Table(request)
}

// number returns the decoder of a numeric variable.
func (d *dictionary) number(v *variable) func(row []byte) float64 {
	return func(row []byte) float64 { return d.value(v, row[v.at:]) }
}

// value decodes a slot of a numeric variable, as NaN if it is missing.
func (d *dictionary) value(v *variable, slot []byte) float64 {
	x := cases.Float(d.order, slot)
	if x == d.systemMissing || x >= v.low && x <= v.high {
		return math.NaN()
	}
	for _, missing := range v.missing {
		if x == cases.Float(d.order, missing) {
			return math.NaN()
		}
	}
	return x
}

// text returns the decoder of a text in one or more segments.
func text(segments []*variable) func(row []byte) []byte {
	var joined []byte
	return func(row []byte) []byte {
		joined = joined[:0]
		for _, s := range segments {
			joined = append(joined, row[s.at:s.at+s.width]...)
		}
		return segments[0].present(joined)
	}
}

// present trims the value of a text, and returns nothing if it is declared as missing.
func (v *variable) present(field []byte) []byte {
	field = cases.Trim(field)
	if slices.ContainsFunc(v.missing, func(missing []byte) bool { return bytes.Equal(field, cases.Trim(missing)) }) {
		return nil
	}
	return field
}

// labels returns those of a variable's values that are not missing.
func (d *dictionary) labels(v *variable) map[cases.Code]string {
	labels := map[cases.Code]string{}
	for _, set := range v.labels {
		d.budget -= len(set.values)
		cases.Require(d.budget >= 0, "its variables have more value labels than the limit for its size")
		for k, value := range set.values {
			if v.width > 0 {
				if text := v.present(value); len(text) > 0 {
					labels[cases.Code{Text: string(text)}] = set.labels[k]
				}
			} else if x := d.value(v, value); !math.IsNaN(x) {
				labels[cases.Code{Number: x}] = set.labels[k]
			}
		}
	}
	return labels
}

// calendar returns the meaning of a number with the given type of format, or nil if it is no
// date. Dates are seconds since the eve of the Gregorian calendar.
func calendar(display int) func(float64) time.Time {
	const date, datetime, adate, jdate, moyr, qyr, wkyr, edate, sdate, ymdhms = 20, 22, 23, 24, 28, 29, 30, 38, 39, 41
	switch display {
	case date, datetime, adate, jdate, moyr, qyr, wkyr, edate, sdate, ymdhms:
		return cases.Since(time.Date(1582, time.October, 14, 0, 0, 0, 0, time.UTC), cases.Second)
	}
	return nil
}
