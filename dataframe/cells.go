package dataframe

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// trim removes spaces, and the invisible characters that exports pad with. Those
// are NUL, the end-of-file mark of DOS, a stray byte-order mark and the
// zero-width space.
func trim(text []byte) []byte {
	if len(text) == 0 || isPlain(text[0]) && isPlain(text[len(text)-1]) {
		return text
	}
	return bytes.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\x1a' || r == '\ufeff' || r == '\u200b'
	})
}

// isNumber reports whether text is a number under either decimal mark.
func isNumber(text []byte) bool {
	_, ok := parse.Number(text, '.')
	if !ok {
		_, ok = parse.Number(text, ',')
	}
	return ok
}

// isValue reports whether text is a number or a date, which names seldom are.
func isValue(text []byte) bool {
	if isNumber(text) {
		return true
	}
	_, dayFirst := parse.Date(text, parse.DMY)
	_, monthFirst := parse.Date(text, parse.MDY)
	return dayFirst || monthFirst
}

// countValues returns how many cells are numbers or dates.
func countValues(cells []format.Cell) int {
	return count(cells, func(cell format.Cell) bool { return isValue(trim(cell.Text)) })
}

// count returns the number of elements that pass a test.
func count[T any](elements []T, test func(T) bool) (n int) {
	for _, element := range elements {
		if test(element) {
			n++
		}
	}
	return n
}

func isFilled(cell format.Cell) bool { return len(cell.Text) > 0 }

// trimRow drops the empty cells at the end of a row.
func trimRow(cells []format.Cell) []format.Cell {
	for len(cells) > 0 && len(cells[len(cells)-1].Text) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// usualWidth returns the commonest number of cells in a row; the larger, in a
// tie. Rows of one cell above the rest are titles, and have no say.
func usualWidth(rows []format.Row) int {
	if i := slices.IndexFunc(rows, func(r format.Row) bool { return len(r.Cells) > 1 }); i > 0 && len(rows)-i > 1 {
		rows = rows[i:]
	}
	frequency, usual := map[int]int{}, 0
	for _, row := range rows {
		w := len(row.Cells)
		frequency[w]++
		if frequency[w] > frequency[usual] || frequency[w] == frequency[usual] && w > usual {
			usual = w
		}
	}
	return usual
}

// usedWidth returns the number of columns up to the last that has a value.
func usedWidth(rows []format.Row) (width int) {
	for _, row := range rows {
		width = max(width, len(trimRow(row.Cells)))
	}
	return width
}

// isCode reports whether text is all digits, and would lose some as a number: a
// leading zero, or those beyond 2⁵³.
func isCode(text []byte) bool { return (isPadded(text) || isLong(text)) && parse.IsDigits(text) }

// isPadded reports whether digits have a leading zero, as postcodes may and
// numbers do not.
func isPadded(digits []byte) bool { return len(digits) > 1 && digits[0] == '0' }

// isLong reports whether digits exceed 2⁵³, beyond which a float64 cannot tell
// neighbouring whole numbers apart.
func isLong(digits []byte) bool {
	const exact = "9007199254740992"
	return len(digits) > len(exact) || len(digits) == len(exact) && string(digits) > exact
}
