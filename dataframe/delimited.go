package dataframe

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// openDelimited works out the dialect and header of a delimited file. It reads
// only a sample from the top. Lines are counted, not records, since a quoted
// name may hold a line end and errors must give the line that an editor shows.
func openDelimited(text textFile, c *config) (*table, error) {
	skip := max(0, c.headerRow-1)
	sample, err := text.sample(skip)
	if err != nil {
		return nil, err
	}
	d := dialect{delimiter: byte(c.delimiter)}
	// Excel takes a first line such as sep=; to name the delimiter.
	first, rest := cutLine(sample)
	named, ok := bytes.CutPrefix(bytes.Trim(first, `"`), []byte("sep="))
	if ok && len(named) == 1 && isDelimiter(rune(named[0])) {
		sample, skip = rest, skip+1
		d.delimiter = cmp.Or(d.delimiter, named[0])
	}
	if d.delimiter == 0 {
		d.delimiter, err = detectDelimiter(sample)
		if err != nil {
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
		d.keepEmpty = min(len(h.names), 2)
		if c.noHeader {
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

// isDelimiter reports whether r can separate cells: it must be one byte in
// UTF-8, and have no other part in the syntax.
func isDelimiter(r rune) bool {
	return r > 0 && r < utf8.RuneSelf && !strings.ContainsRune("\"\r\n", r)
}

// sampleRows returns the first records of text, which lies below skip lines,
// as far as any error.
func (d dialect) sampleRows(text []byte, skip int) (rows []format.Row, err error) {
	total := 0
	_, err = d.records(text, nil, func(line int, cells []format.Cell) error {
		rows = append(rows, format.Row{Line: skip + line, Cells: slices.Clone(cells)})
		total += len(cells)
		if len(rows) == sampleRows || total > format.MaxColumns && len(rows) > 2 {
			return errStop
		}
		return nil
	})
	if errors.Is(err, errStop) {
		return rows, nil
	}
	return rows, place{line: skip}.shift(err)
}

// quotesAll reports whether every cell that is not empty has quotes. Then they
// cannot tell the word "NA" from a missing value.
func quotesAll(rows []format.Row) bool {
	return !slices.ContainsFunc(rows, func(row format.Row) bool { return slices.ContainsFunc(row.Cells, isUnquoted) })
}

func isUnquoted(cell format.Cell) bool { return isFilled(cell) && cell.Form != format.Quoted }
