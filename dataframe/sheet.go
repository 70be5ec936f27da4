package dataframe

import (
	"io"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// openSheet finds the table on a sheet of a workbook. The whole sheet is in
// memory, so the table has a single part, and its lines are the sheet's row
// numbers. A sheet does not store trailing blanks, so no row is too short.
func openSheet(file *io.SectionReader, c *config) (*table, error) {
	rows, err := format.Workbook(file, c.sheet)
	if err != nil {
		return nil, err
	}
	rows = slices.DeleteFunc(rows, func(row format.Row) bool {
		for j := range row.Cells {
			row.Cells[j].Text = trim(row.Cells[j].Text)
		}
		return row.Line < c.headerRow || count(row.Cells, isFilled) == 0
	})
	// A table need not start in column A, and its rows end at their last value.
	width := usedWidth(rows)
	margin := width
	for _, row := range rows {
		margin = min(margin, slices.IndexFunc(row.Cells, isFilled))
	}
	sample := make([]format.Row, min(len(rows), sampleRows))
	for i := range rows {
		rows[i].Cells = trimRow(rows[i].Cells)[margin:]
		if i < len(sample) {
			sample[i] = format.Row{Line: rows[i].Line, Cells: make([]format.Cell, width-margin)}
			copy(sample[i].Cells, rows[i].Cells)
		}
	}
	h, err := findHeader(sample, noDelimiter, c)
	if err != nil {
		return nil, err
	}
	h.required = 0
	t := &table{header: h, above: max(0, c.headerRow-1)}
	if !c.noHeader {
		t.above, rows = rows[h.index].Line, rows[h.index+1:]
	} else if h.index > 0 {
		t.above, rows = rows[h.index-1].Line, rows[h.index:]
	}
	if c.keepEmpty {
		rows = withEmptyRows(rows, t.above)
	}
	t.open = func() (partReader, error) {
		return func(p *part) error { p.share, p.last = 1, true; return nil }, nil
	}
	t.records = func(_ *part, visit visitor) (int, error) {
		for _, row := range rows {
			if err := visit(row.Line-t.above, slices.Clip(row.Cells)); err != nil {
				return 0, err
			}
		}
		return 0, nil
	}
	return t, nil
}

// withEmptyRows fills the gaps between rows, from below the given line.
func withEmptyRows(rows []format.Row, above int) (all []format.Row) {
	for _, row := range rows {
		for above++; above < row.Line; above++ {
			all = append(all, format.Row{Line: above})
		}
		all = append(all, row)
	}
	return all
}
