package xlsx

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// cellBytes is what a cell, even an empty one, counts towards the size limit.
const cellBytes = 16

// A sheet reads the cells of one worksheet.
type sheet struct {
	book     *excelize.File
	name     string
	from1904 bool            // the workbook counts days from 1904
	styles   map[int]display // those met so far
}

// rows returns the sheet as a CSV file would hold it. The limit is in bytes.
func (s *sheet) rows(limit int64) ([]format.Row, error) {
	rows, err := s.rawRows(limit)
	if err != nil {
		return nil, err
	}
	// This loads the sheet in full, which also finds damage that Rows passes over.
	merged, err := s.book.GetMergeCells(s.name, true)
	if err != nil {
		return nil, damaged(err)
	}
	forgetDefaultStyles(s.book)
	var columns []column
	for _, row := range rows {
		columns = append(columns, make([]column, max(0, len(row.Cells)-len(columns)))...)
		for j := range row.Cells {
			if err := s.interpret(&row.Cells[j], &columns[j], j+1, row.Line); err != nil {
				return nil, err
			}
		}
	}
	for _, c := range columns {
		s.settle(c)
	}
	for _, m := range merged {
		fillDown(rows, m)
	}
	return rows, nil
}

// rawRows returns every row, in order, with its cells as stored. One stray cell
// in a far corner makes a huge table of a small file, so the limit applies to
// the enclosing rectangle.
func (s *sheet) rawRows(limit int64) (rows []format.Row, err error) {
	cursor, err := s.book.Rows(s.name)
	if err != nil {
		return nil, damaged(err)
	}
	defer cursor.Close()
	for width := 0; cursor.Next(); {
		texts, err := cursor.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, damaged(err)
		}
		row := format.Row{Line: len(rows) + 1, Cells: make([]format.Cell, len(texts))}
		for j, text := range texts {
			row.Cells[j].Text = []byte(text)
			limit -= int64(len(text)) // one shared string may be used many times
		}
		width = max(width, len(texts))
		if len(texts) > 0 && cellBytes*int64(width)*int64(row.Line) > limit {
			return nil, &dataframe.ReadError{Line: row.Line, Problem: fmt.Sprintf(
				"%d rows of %d columns are more than the limit for a workbook of this size; "+
					"delete stray cells far from the table", row.Line, width)}
		}
		rows = append(rows, row)
	}
	if err := cursor.Error(); err != nil {
		return nil, damaged(err)
	}
	return rows, nil
}

// A column holds the cells whose meaning depends on the others above and below.
type column struct {
	clocks, dashes []*format.Cell
	amounts        int // numbers shown as money
	others         int // numbers that are shown as neither money nor a time
}

// settle spells a column's times of day, unless it also has plain numbers, or
// times beyond one day: then they are lengths of time. Among amounts of money, a
// dash that was typed is 0.
func (s *sheet) settle(c column) {
	for _, cell := range c.clocks {
		if days, _ := parse.Plain(cell.Text, '.'); c.others == 0 {
			*cell = format.Cell{Text: s.time(days).AppendFormat(nil, "15:04:05.999")}
		}
	}
	for _, cell := range c.dashes {
		if c.amounts > c.others {
			*cell = format.Cell{Text: []byte("0"), Form: format.Numeric}
		}
	}
}

// interpret turns the number that a workbook stores for a boolean or a date into
// text, and marks true numbers as such. Only its format makes a number a date.
// The years 1 to 9999 run from day −693,593 to just under 3,000,000.
func (s *sheet) interpret(cell *format.Cell, in *column, x, line int) error {
	v, numeric := parse.Plain(cell.Text, '.')
	if !numeric && len(cell.Text) > 0 {
		if parse.IsDash(bytes.TrimSpace(cell.Text)) {
			in.dashes = append(in.dashes, cell)
		}
		return nil
	}
	name, err := excelize.CoordinatesToCellName(x, line)
	if err != nil {
		return damaged(err)
	}
	typ, err := s.book.GetCellType(s.name, name)
	switch {
	case err != nil:
		return damaged(err)
	case typ == excelize.CellTypeBool && numeric:
		cell.Text = fmt.Append(nil, v != 0)
		return nil
	case typ != excelize.CellTypeNumber && typ != excelize.CellTypeUnset:
		return nil
	case !numeric:
		return s.checkCalculated(name, line)
	}
	shown, err := s.display(name)
	switch {
	case err != nil:
		return damaged(err)
	case shown == asDate && v > -693594 && v < 3e6:
		text := s.time(v).Format("2006-01-02 15:04:05.999")
		cell.Text = []byte(strings.TrimSuffix(text, " 00:00:00"))
		return nil
	case shown == asClock && v >= 0 && v < 1:
		in.clocks = append(in.clocks, cell)
	case shown == asMoney:
		in.amounts++
	default:
		in.others++
	}
	cell.Form = format.Numeric
	return nil
}

// checkCalculated refuses an empty cell that is a formula with no saved result,
// as libraries write them.
func (s *sheet) checkCalculated(name string, line int) error {
	formula, err := s.book.GetCellFormula(s.name, name)
	if err != nil {
		return damaged(err)
	}
	// The blank cells of a merged range answer for its first.
	if value, _ := s.book.GetCellValue(s.name, name); formula == "" || value != "" {
		return nil
	}
	return &dataframe.ReadError{Line: line, Value: "=" + formula,
		Problem: "in cell " + name + " has no saved result; open the workbook in a spreadsheet and save it"}
}

// fillDown copies the value of a merged range to those of its rows that have
// data. A workbook stores it only in the first cell.
func fillDown(rows []format.Row, merged excelize.MergeCell) {
	column, top, err := excelize.CellNameToCoordinates(merged.GetStartAxis())
	_, bottom, endErr := excelize.CellNameToCoordinates(merged.GetEndAxis())
	if err != nil || endErr != nil || top > len(rows) || column > len(rows[top-1].Cells) {
		return
	}
	for i := top; i < min(bottom, len(rows)); i++ {
		if cells := rows[i].Cells; len(cells) > 0 {
			rows[i].Cells = append(cells, make([]format.Cell, max(0, column-len(cells)))...)
			rows[i].Cells[column-1] = rows[top-1].Cells[column-1]
		}
	}
}
