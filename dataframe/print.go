package dataframe

import (
	"math"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// How much of a frame String shows.
const (
	shownRows    = 60
	shownAtEnds  = 10
	shownColumns = 20
	shownRunes   = 40
)

// elided is the index that stands for the rows that String leaves out.
const elided = -1

// String returns the frame as an aligned table that is safe to print on a
// terminal, with numbers to six significant digits. Of more than 60 rows it
// shows the first and last 10, and of more than 20 columns the first 20.
// The result of [Frame.Describe] is shown whole.
func (f *Frame) String() string {
	abridged := f.rows > shownRows && !f.unabridged
	var rows []int
	for i := 0; i < f.rows; i++ {
		if abridged && i == shownAtEnds {
			rows, i = append(rows, elided), f.rows-shownAtEnds
		}
		rows = append(rows, i)
	}
	lines := make([]string, 1+len(rows))
	for _, c := range f.cols[:min(len(f.cols), shownColumns)] {
		cells := []string{shown(c.name)}
		for _, i := range rows {
			cells = append(cells, c.shown(i))
		}
		textsafe.Align(cells, c.kind == Number)
		for k, cell := range cells {
			lines[k] += cell + "  "
		}
	}
	for k := range lines {
		lines[k] = strings.TrimRight(lines[k], " ")
	}
	if f.rows == 0 || abridged || len(f.cols) > shownColumns {
		lines = append(lines, "("+plural(f.rows, "row")+", "+plural(len(f.cols), "column")+")")
	}
	return strings.Join(lines, "\n")
}

// shown spells a cell for [Frame.String]. Numbers from 10⁵ to 10¹⁵ are rounded
// to the unit, since counts and sums of money read badly with an exponent.
func (c Column) shown(i int) string {
	switch {
	case i == elided:
		return "…"
	case c.IsMissing(i):
		return "NA"
	case c.kind == Number && math.Abs(c.floats[i]) >= 1e5 && math.Abs(c.floats[i]) < 1e15:
		return strconv.FormatFloat(c.floats[i], 'f', 0, 64)
	case c.kind == Number:
		return strconv.FormatFloat(c.floats[i], 'g', 6, 64)
	}
	return shown(c.Cell(i))
}

// shown cuts text to shownRunes, and escapes what a terminal would obey.
func shown(text string) string {
	if r := []rune(text); len(r) > shownRunes {
		text = string(r[:shownRunes-1]) + "…"
	}
	return textsafe.Terminal(text)
}
