package dataframe

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// openDelimited works out the dialect and header of a delimited file.
func openDelimited(text textFile, c *config) (*table, error) {
	skip := max(0, c.headerRow-1)
	sample, err := text.sample(skip)
	if err != nil {
		return nil, err
	}
	d := dialect{delimiter: byte(c.delimiter)}
	// Excel takes a first line such as sep=; to name the delimiter.
	first, rest := cutLine(sample)
	if named, ok := bytes.CutPrefix(bytes.Trim(first, `"`), []byte("sep=")); ok && len(named) == 1 && isDelimiter(rune(named[0])) {
		if sample, skip = rest, skip+1; d.delimiter == 0 {
			d.delimiter = named[0]
		}
	}
	if d.delimiter == 0 {
		if d.delimiter, err = detectDelimiter(sample); err != nil {
			return nil, err
		}
	}
	rows, err := d.sampleRows(sample, skip)
	if len(rows) == 0 && err != nil {
		return nil, err
	}
	h, err := findHeader(rows, d.delimiter, c)
	if err != nil {
		return nil, err
	}
	// Short rows are padded, which must not let a small file fill memory.
	const maxPadding = 64
	h.required = max(h.required, len(h.names)-maxPadding)
	d.quotesAll = quotesAll(rows[h.index:])
	above := rows[h.index].Line - 1
	if !c.noHeader {
		above++
		for _, name := range rows[h.index].Cells {
			above += countLines(name.Text)
		}
	}
	if c.keepEmpty {
		if d.keepEmpty = min(len(h.names), 2); c.noHeader {
			above = skip
		}
	}
	return &table{
		header:    h,
		above:     above,
		delimiter: d.delimiter,
		open:      func() (partReader, error) { return text.parts(above, partBytes, d.cut) },
		records:   func(p *part, visit visitor) (int, error) { return d.records(p.data, p.cells, visit) },
	}, nil
}

func isDelimiter(r rune) bool {
	return r > 0 && r < utf8.RuneSelf && !strings.ContainsRune("\"\r\n", r)
}

// sampleRows returns the first records of text, which lies below skip lines,
// as far as any error.
func (d dialect) sampleRows(text []byte, skip int) (rows []format.Row, err error) {
	total := 0
	_, err = d.records(text, nil, func(line int, cells []format.Cell) error {
		rows = append(rows, format.Row{Line: skip + line, Cells: slices.Clone(cells)})
		if total += len(cells); len(rows) == sampleRows || total > format.MaxColumns && len(rows) > 2 {
			return errStop
		}
		return nil
	})
	if errors.Is(err, errStop) {
		return rows, nil
	}
	return rows, place{line: skip}.shift(err)
}

func quotesAll(rows []format.Row) bool {
	for _, row := range rows {
		for _, cell := range row.Cells {
			if cell.Form != format.Quoted && len(cell.Text) > 0 {
				return false
			}
		}
	}
	return true
}
