// Package document lays out a short report of facts, tables and notes as plain
// text, Markdown or HTML. Whatever it is given stays text in each of them.
package document

import (
	"math"
	"strconv"
	"strings"
)

// A Document is a report. Any part may be empty.
type Document struct {
	Title    string
	Facts    []Fact
	Tables   []Table
	Notes    []string
	Warnings []string
}

// A Fact is a labelled line.
type Fact struct{ Label, Value string }

// A Table has a column of names, followed by columns of numbers.
type Table struct {
	Header []string
	Rows   [][]string // each as long as Header
	Footer string     // such as what was left out
}

// Add appends a fact.
func (d *Document) Add(label, value string) { d.Facts = append(d.Facts, Fact{label, value}) }

// Number spells v to four significant digits, or to the unit if that is more.
// The decimals are counted after rounding, so that 9.9996 is 10.00.
func Number(v float64) string {
	switch size := math.Abs(v); {
	case v == 0:
		return "0"
	case math.IsNaN(v):
		return "NA"
	case size < 1e-4 || size >= 1e7:
		return strconv.FormatFloat(v, 'e', 3, 64)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(math.Abs(v), 'e', 3, 64), 64)
	return strconv.FormatFloat(v, 'f', max(0, 3-int(math.Floor(math.Log10(rounded)+1e-9))), 64)
}

// Count spells n with commas between the thousands.
func Count(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Plural returns a count and its noun, such as "1 row" or "1,200 rows".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Percent spells a share as a percentage with one decimal. One that rounds to
// zero has no sign.
func Percent(share float64) string {
	return strings.Replace(strconv.FormatFloat(100*share, 'f', 1, 64), "-0.0", "0.0", 1) + "%"
}

// remarks returns the notes and then the warnings, each labelled.
func (d Document) remarks() (all []Fact) {
	for _, note := range d.Notes {
		all = append(all, Fact{"Note", note})
	}
	for _, warning := range d.Warnings {
		all = append(all, Fact{"Warning", warning})
	}
	return all
}
