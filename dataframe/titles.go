package dataframe

import (
	"bytes"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// skipTitles returns the index of the first row of the table proper. A row is
// passed over only if it has too few cells, or if it is mostly blank and names
// follow it.
func skipTitles(rows []format.Row, width int) int {
	firstOf := func(width int) int {
		return slices.IndexFunc(rows, func(r format.Row) bool { return len(r.Cells) >= width })
	}
	first := firstOf(width)
	if used := usedWidth(rows[first:]); used < width {
		first = firstOf(used) // only some rows have trailing delimiters
	} else if first > 0 && isAboveRowNames(rows[first-1], rows[first:], width) {
		return first - 1
	}
	fullest := 0
	for _, row := range rows[first:] {
		if len(row.Cells) <= width {
			fullest = max(fullest, count(row.Cells, isFilled))
		}
	}
	for i := first; i < len(rows); i++ {
		filled := count(rows[i].Cells, isFilled)
		// The blank above row names does not make a title.
		titled := filled < fullest && (len(rows[i].Cells[0].Text) > 0 || filled < fullest-1)
		if titled || isComment(rows[i]) && i+1 < len(rows) && countValues(rows[i+1].Cells) == 0 {
			continue
		}
		wordsBelowTitle := countValues(rows[i].Cells) == 0 && count(rows[first].Cells, isFilled) == 1
		if i == first || wordsBelowTitle || looksLikeNames(rows[i:]) {
			return i
		}
		break
	}
	return first
}

// isAboveRowNames reports whether a row is a header that is one cell short.
func isAboveRowNames(row format.Row, below []format.Row, width int) bool {
	return len(row.Cells) == width-1 && count(row.Cells, isFilled) == width-1 && row.Line == below[0].Line-1 &&
		!looksLikeNames(below) && (width > 2 || countValues(below[0].Cells) > 0)
}

// isComment reports whether a row starts with "# ". Without the space, # is
// often a name, as in "#items".
func isComment(row format.Row) bool { return bytes.HasPrefix(row.Cells[0].Text, []byte("# ")) }

// looksLikeNames reports whether the first row has a word above a column of
// numbers or dates, and has few values itself.
func looksLikeNames(rows []format.Row) bool {
	if len(rows) < 2 {
		return false
	}
	top := rows[0].Cells
	if countValues(top) > 0 {
		return isAxis(top)
	}
	for j, cell := range top {
		if isFilled(cell) && !isUsualMissing(cell.Text) && hasValues(rows[1:], j) {
			return true
		}
	}
	return false
}
