package dataframe

import (
	"bufio"
	"io"
	"strings"

	"github.com/lariat-stats/lariat/internal/textsafe"
)

// WriteCSV writes the frame as UTF-8 with a header, cells as [Column.Cell]
// gives them, and NA for missing values.
//
// A name or level that a spreadsheet would run as a formula gains a leading
// apostrophe, which [Read] takes off again. The level NA is written in quotes,
// which keeps it from being read as missing.
func (f *Frame) WriteCSV(w io.Writer) error {
	out := bufio.NewWriter(w) // keeps its first error for Flush
	endCell := func(j int) {
		if j < len(f.cols)-1 {
			out.WriteByte(',')
		} else {
			out.WriteByte('\n')
		}
	}
	// Quotes keep a name from being read as data, or as two names.
	alone := len(f.cols) == 1
	levels := make([][]string, len(f.cols))
	for j, c := range f.cols {
		out.WriteString(csvText(c.name, alone && strings.Contains(c.name, " ") || isNumber([]byte(c.name))))
		endCell(j)
		for _, level := range c.levels {
			levels[j] = append(levels[j], csvText(level, false))
		}
	}
	for i := range f.rows {
		for j, c := range f.cols {
			switch {
			case c.IsMissing(i):
				out.WriteString("NA")
			case c.kind == Text:
				out.WriteString(levels[j][c.codes[i]])
			default:
				out.WriteString(c.Cell(i))
			}
			endCell(j)
		}
	}
	return out.Flush()
}

// csvText also quotes the delimiters of other locales, at which a spreadsheet
// might start a new cell, and so a formula.
func csvText(s string, quote bool) string {
	s = textsafe.Spreadsheet(s)
	if b := []byte(s); quote || strings.ContainsAny(s, "\",;|\t\r\n") || len(trim(b)) < len(b) || isMissingText(b) {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}
