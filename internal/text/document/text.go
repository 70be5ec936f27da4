package document

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

const (
	pageWidth = 78  // of rules and wrapped text
	wideTable = 110 // beyond which a table's columns continue below
	longName  = 44  // beyond which a cell loses its middle
	gutter    = "   "
)

// Text returns the document for a terminal, without a final line break.
func (d Document) Text() string {
	var sections [][]string
	if len(d.Facts) > 0 {
		sections = append(sections, FactLines(d.Facts))
	}
	across := pageWidth
	for _, t := range d.Tables {
		lines := t.lines()
		for _, line := range lines {
			across = max(across, textsafe.Width(line))
		}
		sections = append(sections, lines)
	}
	lines := []string{textsafe.Terminal(d.Title), strings.Repeat("=", across)}
	for at, section := range sections {
		if at > 0 {
			lines = append(lines, strings.Repeat("-", across))
		}
		lines = append(lines, section...)
	}
	lines = append(lines, strings.Repeat("=", across))
	for _, remark := range d.remarks() {
		lines = append(lines, wrap(remark.Label+": ", remark.Value)...)
	}
	return strings.Join(lines, "\n")
}

// FactLines sets labels and values in two columns, for a terminal.
func FactLines(facts []Fact) (lines []string) {
	labels := make([]string, len(facts))
	for i, f := range facts {
		labels[i] = textsafe.Terminal(f.Label)
	}
	textsafe.Align(labels, false)
	for i, f := range facts {
		lines = append(lines, wrap(labels[i]+gutter, f.Value)...)
	}
	return lines
}

// wrap fills lines with text, the first after lead and the rest indented as far.
// A word is never broken.
func wrap(lead, text string) (lines []string) {
	line, indent := lead, textsafe.Width(lead)
	for at, word := range strings.Split(textsafe.Terminal(text), " ") {
		switch {
		case at == 0:
		case textsafe.Width(line)+1+textsafe.Width(word) > pageWidth:
			lines, line = append(lines, line), strings.Repeat(" ", indent)
		default:
			line += " "
		}
		line += word
	}
	return append(lines, line)
}

// lines lays out a table. Columns that would pass wideTable continue in a block
// below, which repeats the names. Each block has at least one column of numbers.
func (t Table) lines() (lines []string) {
	names := t.column(0)
	block := slices.Clone(names)
	for c := 1; c < len(t.Header); c++ {
		column := t.column(c)
		if block[0] != names[0] && textsafe.Width(block[0]+gutter+column[0]) > wideTable {
			lines, block = slices.Concat(lines, block, []string{""}), slices.Clone(names)
		}
		for i := range block {
			block[i] += gutter + column[i]
		}
	}
	lines = append(lines, block...)
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	if t.Footer != "" {
		lines = append(lines, wrap("", t.Footer)...)
	}
	return lines
}

// column returns the header and cells of column c, padded to one width. Names
// are flush left, and numbers flush right.
func (t Table) column(c int) []string {
	column := []string{shorten(textsafe.Terminal(t.Header[c]))}
	for _, row := range t.Rows {
		column = append(column, shorten(textsafe.Terminal(row[c])))
	}
	if c > 0 {
		alignPoints(column[1:])
	}
	textsafe.Align(column, c > 0)
	return column
}

// alignPoints pads numbers on the right so that their decimal points line up.
func alignPoints(column []string) {
	fraction := func(cell string) int {
		if _, err := strconv.ParseFloat(cell, 64); err != nil || !strings.Contains(cell, ".") {
			return 0
		}
		return len(cell) - strings.Index(cell, ".")
	}
	longest := 0
	for _, cell := range column {
		longest = max(longest, fraction(cell))
	}
	for i, cell := range column {
		column[i] += strings.Repeat(" ", longest-fraction(cell))
	}
}

// shorten keeps both ends of a long name, since levels differ at the end.
func shorten(s string) string {
	runes := []rune(s)
	if len(runes) <= longName {
		return s
	}
	return string(runes[:longName/2]) + "…" + string(runes[len(runes)-longName/2+1:])
}
