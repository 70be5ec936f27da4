package dataframe

import (
	"bufio"
	"io"
	"strings"

	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// WriteCSV writes the frame as UTF-8 with a header, cells as [Column.Cell]
// gives them, and NA for missing values.
//
// A name or level that a spreadsheet would run as a formula gains a leading
// apostrophe. So does one with control characters other than tabs and line ends,
// which are spelled as \x1b is. [Read] undoes both. The level NA is written in
// quotes, which keeps it from being read as missing.
func (f *Frame) WriteCSV(w io.Writer) error {
	out := bufio.NewWriter(w)                                 // keeps its first error for Flush
	ends := strings.Repeat(",", max(0, len(f.cols)-1)) + "\n" // what follows each cell
	// Quotes keep a name from being read as data, or as two names.
	alone := len(f.cols) == 1
	levels := make([][]string, len(f.cols))
	for j, c := range f.cols {
		out.WriteString(csvText(c.name, alone && strings.Contains(c.name, " ") || isNumber([]byte(c.name))))
		out.WriteByte(ends[j])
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
			out.WriteByte(ends[j])
		}
	}
	return out.Flush()
}

// csvText spells a name or a level, in quotes if asked or if it would not read
// back otherwise. It also quotes the delimiters of other locales, at which a
// spreadsheet might start a new cell, and so a formula.
func csvText(s string, quote bool) string {
	s = textsafe.Spreadsheet(s)
	if b := []byte(s); quote || strings.ContainsAny(s, "\",;|\t\r\n") || len(trim(b)) < len(b) || isMissingText(b) {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}
