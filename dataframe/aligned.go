package dataframe

import (
	"bytes"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// alignsFirstCell reports whether the first cell of rows cut at tabs is really several: numbers
// aligned by blanks, before a tab that sets off text with blanks of its own. Any header must
// then have a word for each.
func alignsFirstCell(rows []format.Row) bool {
	width := usualWidth(rows)
	rows = slices.DeleteFunc(slices.Clone(rows), func(row format.Row) bool { return len(row.Cells) != width })
	if len(rows) < 2 {
		return false
	}
	words := func(row format.Row) int { return len(bytes.Fields(row.Cells[0].Text)) }
	aligned := count(rows, func(row format.Row) bool {
		return isRunOfNumbers(row.Cells[0]) && words(row) == words(rows[0])
	})
	return 2*aligned >= len(rows)
}

// splitFirstCell appends cells to room, with the first one cut at its blanks.
func splitFirstCell(room, cells []format.Cell) []format.Cell {
	for word := range bytes.FieldsSeq(cells[0].Text) {
		room = append(room, format.Cell{Text: word})
	}
	return append(room, cells[1:]...)
}

// splitFirstCells makes t cut the first cell of every record at its blanks.
func (t *table) splitFirstCells() {
	records := t.records
	t.records = func(p *part, visit visitor) (int, error) {
		var room []format.Cell
		return records(p, func(line int, cells []format.Cell) error {
			room = splitFirstCell(room[:0], cells)
			return visit(line, room)
		})
	}
}
