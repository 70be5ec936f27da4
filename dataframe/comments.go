package dataframe

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// commentMark starts a comment. Without the space, # is often part of a name, as
// in "#items".
var commentMark = []byte("# ")

func hasCommentMark(cell format.Cell) bool {
	return cell.Form != format.Quoted && bytes.HasPrefix(cell.Text, commentMark)
}

// isComment reports whether a record of a delimited file is one. A row with
// values in all its width is data, whatever its first cell.
func (d dialect) isComment(cells []format.Cell, width int) bool {
	switch first := cells[0]; {
	case first.Form == format.Quoted:
		return false
	case string(first.Text) == "#":
		return d.delimiter == ' ' || len(trimRow(cells)) == 1
	default:
		return hasCommentMark(first) && (len(cells) != width || countValues(cells) == 0)
	}
}

// belowComments drops the comments at the top of a sample, whose prose would
// mislead the search for the delimiter. One without blanks is no prose.
func belowComments(sample []byte) []byte {
	for text := sample; len(text) > 0; {
		line, rest := cutLine(text)
		words, marked := bytes.CutPrefix(line, commentMark)
		if len(line) > 0 && string(line) != "#" && (!marked || !bytes.Contains(words, []byte(" "))) {
			return text
		}
		text = rest
	}
	return sample
}

// splitComments returns the comments at the top of rows, and the rest. Should
// every row be a comment, none is.
func (d dialect) splitComments(rows []format.Row) (comments, rest []format.Row) {
	width := usualWidth(rows)
	n := max(0, slices.IndexFunc(rows, func(row format.Row) bool { return !d.isComment(row.Cells, width) }))
	return rows[:n], rows[n:]
}

// commentedNames finds the names that NumPy's savetxt and many simulators write
// as a comment: the last with a word for each column, if data come next.
func (d dialect) commentedNames(comments, body []format.Row, c *config) (format.Row, bool) {
	switch {
	case len(comments) == 0 || c.noHeader:
		return format.Row{}, false
	case c.headerRow > 0:
		comments = comments[:1]
	case countValues(body[0].Cells) == 0 || hasWordAboveValues(body[0].Cells, body[1:]) && isAxis(body[0].Cells):
		return format.Row{}, false
	}
	width := usualWidth(body)
	for _, row := range slices.Backward(comments) {
		for _, names := range [][]format.Cell{uncommented(row.Cells, c), row.Cells, wordsOf(row.Cells)} {
			fits := len(names) == width || len(names) == usedWidth(body)
			if fits && slices.ContainsFunc(names, hasLetter) && (countValues(names) == 0 || isAxis(names)) {
				return format.Row{Line: row.Line, Cells: names}, true
			}
		}
	}
	return format.Row{}, false
}

// uncommented returns a comment's cells without its mark. That stays where it
// means "number": in "# of rooms", where other names have it too, and in a name
// that the options ask for.
func uncommented(cells []format.Cell, c *config) []format.Cell {
	name := string(cells[0].Text)
	if name == "#" {
		return cells[1:]
	}
	word := cells[0].Text[len(commentMark):]
	_, asked := c.kinds[name]
	counts := count(cells, hasCommentMark) > 1 || bytes.HasPrefix(bytes.ToLower(word), []byte("of "))
	if asked || c.only[name] || counts {
		return cells
	}
	return slices.Concat([]format.Cell{{Text: bytes.Trim(trim(word), `"`)}}, cells[1:])
}

// wordsOf splits a comment at blanks and commas. The header that savetxt is given
// need not have the delimiter of the rows.
func wordsOf(cells []format.Cell) (words []format.Cell) {
	for _, cell := range cells {
		for word := range bytes.FieldsFuncSeq(cell.Text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
			words = append(words, format.Cell{Text: word})
		}
	}
	return words[1:]
}

func hasLetter(cell format.Cell) bool { return bytes.ContainsFunc(cell.Text, unicode.IsLetter) }
