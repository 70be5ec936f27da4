// Package markdown sets out the benchmarks' results as docs/benchmarks.md holds them.
package markdown

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Absent fills a cell for what was not measured.
const Absent = "–"

// A Table has a caption, and a header as its first row.
type Table struct {
	Caption string
	rows    [][]string
}

// Add makes one row of several runs of cells.
func (t *Table) Add(cells ...[]string) { t.rows = append(t.rows, slices.Concat(cells...)) }

// String sets every column but the first flush right.
func (t Table) String() string {
	rule := append([]string{"---"}, slices.Repeat([]string{"--:"}, len(t.rows[0])-1)...)
	text := t.Caption + "\n\n"
	for _, row := range slices.Insert(slices.Clone(t.rows), 1, rule) {
		text += "| " + strings.Join(row, " | ") + " |\n"
	}
	return text
}

// Page sets out the conditions of a run, its tables, and notes on whatever is missing from them.
func Page(conditions string, tables []Table, notes []string) string {
	parts := []string{conditions + "\n"}
	for _, t := range tables {
		parts = append(parts, t.String())
	}
	if len(notes) > 0 {
		parts = append(parts, "- "+strings.Join(notes, ".\n- ")+".\n")
	}
	return strings.Join(parts, "\n")
}

// Figure writes a positive number with at least three significant digits, and no exponent.
func Figure(v float64) string {
	decimals := min(max(2-math.Floor(math.Log10(v)), 0), 6)
	return strconv.FormatFloat(v, 'f', int(decimals), 64)
}

// Megabytes writes a number of bytes in millions.
func Megabytes(bytes int) string { return strconv.FormatFloat(float64(bytes)/1e6, 'f', 1, 64) }
