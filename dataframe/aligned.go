package dataframe

import (
	"bytes"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// An alignment lists the cells of a record, cut at tabs, that are really several: numbers aligned
// by blanks, which a tab sets off from text with blanks of its own.
type alignment []int

// findAlignment takes the cells that mostly hold as many numbers as the first row has words there.
// So any header must have a name for each.
//
// Words beside numbers, as in "Room 1 2", make a cell text.
func findAlignment(rows []format.Row) (a alignment) {
	width := usualWidth(rows)
	rows = slices.DeleteFunc(slices.Clone(rows), func(row format.Row) bool { return len(row.Cells) != width })
	if len(rows) < 2 {
		return nil
	}
	isWord := func(text []byte) bool { return !isNumber(text) && string(text) != "?" && !isUsualMissing(text) }
	for j, top := range rows[0].Cells {
		words := len(bytes.Fields(top.Text))
		isRun := func(row format.Row) bool {
			parts := bytes.Fields(row.Cells[j].Text)
			return len(parts) == words && isRunOfNumbers(row.Cells[j]) && !slices.ContainsFunc(parts, isWord)
		}
		if words > 1 && 2*count(rows, isRun) >= len(rows) {
			a = append(a, j)
		}
	}
	return a
}

// split appends cells to room, with the aligned ones cut at their blanks.
func (a alignment) split(room, cells []format.Cell) []format.Cell {
	for j, cell := range cells {
		if !slices.Contains(a, j) {
			room = append(room, cell)
			continue
		}
		for word := range bytes.FieldsSeq(cell.Text) {
			room = append(room, format.Cell{Text: word})
		}
	}
	return room
}

// apply makes t split every record.
func (a alignment) apply(t *table) {
	records := t.records
	t.records = func(p *part, visit visitor) (int, error) {
		var room []format.Cell
		return records(p, func(line int, cells []format.Cell) error {
			room = a.split(room[:0], cells)
			return visit(line, room)
		})
	}
}
