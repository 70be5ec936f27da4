package dataframe

import (
	"bytes"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
	"github.com/lariat-stats/lariat/internal/text/textsafe"
)

// sampleRows is how many rows are looked at to find the delimiter and header.
const sampleRows = 200

// A header names the cells of a record.
type header struct {
	index    int // among the rows that are not empty
	names    []string
	unnamed  []bool // the name is our own
	rowNames bool   // the first column labels the rows, and is not data
	labels   int    // columns at the start that are an index
	required int    // cells that a record must have
}

// findHeader finds the names among the first rows of a table. Unless the user
// gave the line, it passes over titles, and refuses a row that looks like data:
// taking that for names would lose an observation in silence.
func findHeader(rows []format.Row, delimiter byte, c *config) (header, error) {
	switch {
	case len(rows) == 0 && c.headerRow > 1:
		return header{}, problemf("there is nothing on or below line %d, where the header should be", c.headerRow)
	case len(rows) == 0:
		return header{}, problemf("the file is empty")
	}
	var h header
	width := usualWidth(rows)
	if c.headerRow == 0 && c.noHeader {
		h.index = skipNotes(rows, width, c)
	} else if c.headerRow == 0 {
		h.index = skipTitles(rows, width)
	}
	top, body := rows[h.index], rows[h.index+1:]
	if c.noHeader {
		h.required = len(trimRow(top.Cells))
		h.names, h.unnamed = format.DistinctNames(make([]string, len(top.Cells)))
		clear(h.unnamed[:h.required])
		return h, nil
	}
	if c.headerRow == 0 && looksLikeData(top.Cells, body) {
		return h, &ReadError{
			Line:     top.Line,
			Problem:  "this looks like a row of data, not the names of the columns",
			Remedies: []Remedy{{SetNoHeader, ""}, {SetHeaderRow, strconv.Itoa(top.Line)}},
		}
	}
	var names []string
	// R's write.table leaves out the cell above the row names. With commas and
	// no quotes, an extra cell is as likely to come from a decimal comma.
	if len(top.Cells) == width-1 && usedWidth(body) == width && hasRowNames(body) &&
		(delimiter != ',' || body[0].Cells[0].Form == format.Quoted) {
		names = append(names, "")
	}
	for _, cell := range top.Cells {
		if c.garbled(cell.Text) {
			err := c.encodingError(string(cell.Text))
			err.Line = top.Line
			return h, err
		}
		if bytes.IndexByte(trim(cell.Text), 0) >= 0 {
			return h, problemf("the file is not text, nor in any other format that can be read; save it as CSV")
		}
		name := string(norm.NFC.Bytes(trim(cell.Text)))
		names = append(names, textsafe.FromSpreadsheet(name))
		if name != "" {
			h.required = len(names)
		}
	}
	h.names, h.unnamed = format.DistinctNames(names)
	h.rowNames = len(names) > 1 && names[0] == "" && hasRowNames(body)
	h.labels = countIndexLevels(names)
	return h, nil
}

// hasValues reports whether a column has a number or a date in its first ten
// rows.
func hasValues(rows []format.Row, column int) bool {
	return slices.ContainsFunc(rows[:min(len(rows), 10)], func(r format.Row) bool {
		return column < len(r.Cells) && isValue(trim(r.Cells[column].Text))
	})
}

// hasWordAboveValues reports whether top has a word where the body has numbers or
// dates, and so is no row of it.
func hasWordAboveValues(top []format.Cell, body []format.Row) bool {
	for j, cell := range top {
		if text := trim(cell.Text); len(text) > 0 && !isValue(text) && !isUsualMissing(text) && hasValues(body, j) {
			return true
		}
	}
	return false
}

// looksLikeData reports whether top has values where the body has them, and no
// word above them.
func looksLikeData(top []format.Cell, body []format.Row) bool {
	if countValues(top) == 0 || isAxis(top) || len(top[0].Text) == 0 && hasRowNames(body) {
		return false
	}
	if hasWordAboveValues(top, body) {
		return false
	}
	for j, cell := range top {
		text := trim(cell.Text)
		// Quotes that a number does not need, and that those below lack, make it a name.
		if _, plain := parse.Plain(text, '.'); plain && cell.Form == format.Quoted &&
			(len(body) == 0 || j < len(body[0].Cells) && body[0].Cells[j].Form != format.Quoted) {
			return false
		}
	}
	return true
}

// isAxis reports whether the values in a row rise as names would: years, dates,
// wavelengths, or the 0, 1, 2 that pandas gives unnamed columns. Data can rise
// by chance, so it takes eight values, or three that count from 0, or two years.
func isAxis(cells []format.Cell) bool {
	var axis []float64
	years, counting := true, true
	for _, cell := range cells {
		v, ok := parse.Plain(cell.Text, '.')
		if t, isDate := parse.Date(cell.Text, 0); isDate {
			v, ok = float64(t.Unix()), true
		}
		if !ok {
			continue
		}
		if len(axis) > 0 && v <= axis[len(axis)-1] {
			return false
		}
		whole := parse.IsDigits(cell.Text)
		years = years && whole && v >= 1800 && v <= 2200
		counting = counting && whole && v == float64(len(axis))
		axis = append(axis, v)
	}
	return len(axis) >= 8 || counting && len(axis) >= 3 || years && len(axis) >= 2
}

// hasRowNames reports whether the first cells of rows could be R's row names or
// a pandas index: all different, and either whole numbers or words.
func hasRowNames(rows []format.Row) bool {
	seen := map[string]bool{}
	for _, row := range rows {
		label := row.Cells[0]
		if len(label.Text) == 0 || seen[string(label.Text)] ||
			label.Form != format.Quoted && isValue(label.Text) && !parse.IsDigits(label.Text) {
			return false
		}
		seen[string(label.Text)] = true
	}
	return true
}
