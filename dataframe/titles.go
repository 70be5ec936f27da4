package dataframe

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// skipTitles returns the index of the first row of the table proper. A row is
// passed over only if it has too few cells, if it is prose with too many, or if
// it is mostly blank and names follow it.
func skipTitles(rows []format.Row, width int) int {
	firstOf := func(width int) int {
		return slices.IndexFunc(rows, func(r format.Row) bool { return len(r.Cells) >= width })
	}
	first := firstOf(width)
	if isLongTitle(rows[first:], width) {
		return first + 1 + skipTitles(rows[first+1:], width)
	}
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
		if titled || hasCommentMark(rows[i].Cells[0]) && i+1 < len(rows) && countValues(rows[i+1].Cells) == 0 {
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

// isLongTitle reports whether the first row is prose that splits into more cells
// than the table has, as a title above columns between blanks does. It is so if
// names or a blank line follow, or if it has two cells too many.
func isLongTitle(rows []format.Row, width int) bool {
	extra := count(rows[0].Cells, isFilled) - width
	return extra > 0 && len(rows) > 2 && width > 1 && hasWordAboveValues(rows[0].Cells, rows[1:]) &&
		(looksLikeNames(rows[1:]) || rows[1].Line > rows[0].Line+1 || extra > 1 && isProse(rows[0].Cells))
}

// isProse reports whether cells have a word that only a sentence would, or end as
// one does.
func isProse(cells []format.Cell) bool {
	return slices.ContainsFunc(cells, func(cell format.Cell) bool {
		switch string(cell.Text) {
		case "of", "the", "in", "on", "by", "for", "from", "and", "with":
			return true
		}
		return bytes.HasSuffix(cell.Text, []byte(":")) || bytes.HasSuffix(cell.Text, []byte("."))
	})
}

// skipNotes returns the index of the first row of a table that has no header. A
// row above it must be one that could not be data. There is a warning if it could
// be names, or a damaged row.
func skipNotes(rows []format.Row, width int, c *config) int {
	for i, row := range rows[:len(rows)-1] {
		body := rows[max(i+1, len(rows)-10):]
		filled, values := count(row.Cells, isFilled), countValues(row.Cells)
		var (
			misfit = len(row.Cells) < min(width, usedWidth(body)) || len(trimRow(row.Cells)) > width
			wordy  = hasWordAboveValues(row.Cells, body)
			apart  = rows[i+1].Line > row.Line+1
			named  = slices.ContainsFunc(row.Cells, func(cell format.Cell) bool { return c.missing[string(cell.Text)] })
		)
		note := misfit && (wordy || values == 0) || wordy && (apart || values == 0) ||
			apart && filled == 1 && values == 0 && width > 1
		if !note || named {
			return i
		}
		if !apart && (values > 0 || filled == width) {
			c.warn(&ReadError{Line: row.Line, Value: string(row.Cells[0].Text),
				Problem:  "starts a line that was taken for a note above the data, and left out",
				Remedies: []Remedy{{SetHeaderRow, strconv.Itoa(row.Line)}}})
		}
	}
	return len(rows) - 1
}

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
