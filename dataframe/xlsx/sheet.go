package xlsx

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// cellBytes is what a cell, even an empty one, counts towards the size limit.
const cellBytes = 16

type sheet struct {
	book     *excelize.File
	name     string
	from1904 bool
	styles   map[int]display
}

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
	for _, row := range rows {
		for j := range row.Cells {
			if err := s.interpret(&row.Cells[j], j+1, row.Line); err != nil {
				return nil, err
			}
		}
	}
	for _, m := range merged {
		fillDown(rows, m)
	}
	return rows, nil
}

// rawRows returns every row, in order, with its cells as stored.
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
		if width = max(width, len(texts)); len(texts) > 0 && cellBytes*int64(width)*int64(row.Line) > limit {
			return nil, &dataframe.ReadError{Line: row.Line, Problem: fmt.Sprintf(
				"%d rows of %d columns are more than the limit for a workbook of this size; delete stray cells far from the table", row.Line, width)}
		}
		rows = append(rows, row)
	}
	if err := cursor.Error(); err != nil {
		return nil, damaged(err)
	}
	return rows, nil
}

// interpret turns the number that a workbook stores for a boolean or a date
// into text, and marks true numbers as such.
func (s *sheet) interpret(cell *format.Cell, column, line int) error {
	v, numeric := parse.Plain(cell.Text, '.')
	if !numeric && len(cell.Text) > 0 {
		return nil
	}
	name, err := excelize.CoordinatesToCellName(column, line)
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
	case shown == asClock && v >= 0 && v < 1:
		cell.Text = s.time(v).AppendFormat(nil, time.TimeOnly)
	case shown == asDate && v >= 0 && v < 3e6:
		text := s.time(v).Format("2006-01-02 15:04:05.999")
		cell.Text = []byte(strings.TrimSuffix(text, " 00:00:00"))
	default:
		cell.Form = format.Numeric
	}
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
	return &dataframe.ReadError{Line: line, Value: "=" + formula, Problem: "in cell " + name + " has no saved result; open the workbook in a spreadsheet and save it"}
}

// time converts a count of days, to the millisecond that Excel keeps.
func (s *sheet) time(days float64) time.Time {
	whole, fraction := math.Modf(days)
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if s.from1904 {
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if whole < 60 {
		whole++ // Excel counts a 29 February 1900
	}
	return start.AddDate(0, 0, int(whole)).Add(time.Duration(fraction * float64(24*time.Hour)).Round(time.Millisecond))
}

// display is what a number format makes of a number.
type display uint8

const (
	asNumber display = iota
	asDate
	asClock
)

func (s *sheet) display(cell string) (display, error) {
	id, err := s.book.GetCellStyle(s.name, cell)
	if _, known := s.styles[id]; err == nil && !known {
		s.styles[id] = asNumber
		// A workbook with no styles at all has none to get.
		if style, err := s.book.GetStyle(id); err == nil {
			s.styles[id] = displayOf(style)
		}
	}
	return s.styles[id], err
}

// literals matches the parts of a format code that are not placeholders.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general|am/pm`)

// displayOf follows ECMA-376, part 1, §18.8.30 and §18.8.31.
func displayOf(style *excelize.Style) display {
	if style.CustomNumFmt != nil {
		code := strings.ToLower(*style.CustomNumFmt)
		switch placeholders := literals.ReplaceAllString(code, ""); {
		case strings.Contains(code, "[h"), strings.Contains(code, "[m]"), strings.Contains(code, "[mm]"), strings.ContainsAny(placeholders, "#?"):
			return asNumber // elapsed time stays in days
		case strings.ContainsAny(placeholders, "yd"):
			return asDate
		case strings.Contains(placeholders, ":"):
			return asClock
		}
		return asNumber
	}
	switch id := style.NumFmt; {
	case id >= 18 && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return asClock
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return asDate
	}
	return asNumber
}

// fillDown copies the value of a merged range to those of its rows that have data.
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
