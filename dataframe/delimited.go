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
	delimiter := byte(c.delimiter)
	// Excel takes a first line such as sep=; to name the delimiter.
	first, rest := cutLine(sample)
	named, ok := bytes.CutPrefix(bytes.Trim(first, `"`), []byte("sep="))
	if ok && len(named) == 1 && isDelimiter(rune(named[0])) {
		sample, skip = rest, skip+1
		delimiter = cmp.Or(delimiter, named[0])
	}
	if delimiter == 0 {
		delimiter, err = detectDelimiter(belowComments(sample), c)
		if err != nil {
			return nil, err
		}
	}
	d := detectDialect(belowComments(sample), delimiter, c)
	rows, err := d.sampleRows(sample, skip)
	if len(rows) == 0 && err != nil {
		return nil, err
	}
	var aligned alignment
	if delimiter == '\t' && c.delimiter == 0 {
		aligned = findAlignment(rows)
	}
	for i := 0; aligned != nil && i < len(rows); i++ {
		rows[i].Cells = aligned.split(nil, rows[i].Cells)
	}
	t := &table{}
	body, err := t.readHeader(rows, d, c)
	if err != nil {
		return nil, err
	}
	// Short rows are padded, which must not let a small file fill memory.
	const maxPadding = 64
	t.required = max(t.required, len(t.names)-maxPadding)
	d.quotesAll = quotesAll(body)
	if c.keepEmpty {
		d.keepEmpty = min(len(t.names), 2)
		if c.noHeader && len(body) == len(rows) {
			t.above = skip
		}
	}
	t.dialect, t.ownNull = d, d.escapes && (d.unquoted || hasNullCell(sample, delimiter))
	t.open = func() (partReader, error) { return text.parts(t.above, partBytes, d.cut) }
	t.records = func(p *part, visit visitor) (int, error) { return d.records(p.data, p.cells, visit) }
	if aligned != nil {
		aligned.apply(t)
	}
	// Among numbers, a comment cannot be mistaken for a row.
	comments := d.isComment(rows[0].Cells, len(t.names)) && hasValues(body, 0)
	if comments || d.escapes {
		t.skipRecords(func(cells []format.Cell) bool {
			return comments && d.isComment(cells, len(t.names)) || endsCopy(cells)
		})
	}
	return t, nil
}

// readHeader finds the header among the first rows, and the lines above the data.
// It returns the rows from the header on.
func (t *table) readHeader(rows []format.Row, d dialect, c *config) (_ []format.Row, err error) {
	comments, rest := d.splitComments(rows)
	if names, ok := d.commentedNames(comments, rest, c); ok {
		given := *c
		given.headerRow = names.Line
		rows = slices.Concat([]format.Row{names}, rest)
		t.header, err = findHeader(rows, d.delimiter, &given)
		t.above = comments[len(comments)-1].Line
		return rows, err
	}
	if c.headerRow == 0 {
		rows = rest
	}
	t.header, err = findHeader(rows, d.delimiter, c)
	if err != nil {
		return nil, err
	}
	rows = rows[t.index:]
	if top := rows[0].Cells; !c.noHeader && len(top) == len(t.names) && hasCommentMark(top[0]) {
		// Titles stand above the comment, or no data below it.
		if name := string(uncommented(top, c)[0].Text); !slices.Contains(t.names, name) {
			t.names[0] = name
		}
	}
	t.above = rows[0].Line - 1
	if !c.noHeader {
		t.above++
		for _, name := range rows[0].Cells {
			if !d.unquoted { // in which case a line end was spelled \n
				t.above += countLines(name.Text)
			}
		}
	}
	return rows, nil
}

// skipRecords leaves out the records that are no rows.
func (t *table) skipRecords(skip func([]format.Cell) bool) {
	records := t.records
	t.records = func(p *part, visit visitor) (int, error) {
		return records(p, func(line int, cells []format.Cell) error {
			if skip(cells) {
				return nil
			}
			return visit(line, cells)
		})
	}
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
