package dataframe

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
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
	h, err := findHeader(rows, c)
	if err != nil {
		return nil, err
	}
	d.quotesAll = quotesAll(rows[h.index:])
	above := rows[h.index].Line - 1
	if !c.noHeader {
		above++
		for _, name := range rows[h.index].Cells {
			above += countLines(name.Text)
		}
	}
	return &table{
		header:    h,
		above:     above,
		delimiter: d.delimiter,
		open:      func() (partReader, error) { return text.parts(above, partBytes, d.cut) },
		records:   func(p *part, visit visitor) (int, error) { return d.records(p.data, visit) },
	}, nil
}

func isDelimiter(r rune) bool {
	return r > 0 && r < utf8.RuneSelf && !strings.ContainsRune("\"\r\n", r)
}

// sampleRows returns the first records of text, which lies below skip lines,
// as far as any error.
func (d dialect) sampleRows(text []byte, skip int) (rows []format.Row, err error) {
	total := 0
	_, err = d.records(text, func(line int, cells []format.Cell) error {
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

// A trial is how well a delimiter suits a sample.
type trial struct {
	delimiter byte
	width     int     // the usual number of cells
	regular   int     // rows of that width
	values    float64 // the share of their cells that are numbers or dates
}

func tryDelimiter(sample []byte, delimiter byte) (t trial, rows []format.Row) {
	rows, _ = dialect{delimiter: delimiter}.sampleRows(sample, 0) // an error just ends the evidence
	t = trial{delimiter: delimiter, width: usualWidth(rows)}
	values := 0
	for _, row := range rows {
		if len(row.Cells) == t.width {
			t.regular++
			values += countValues(row.Cells)
		}
	}
	t.values = float64(values) / float64(max(1, t.regular*t.width))
	// Rows of bare delimiters vanish under the right one, and must count for it.
	for line, rest := cutLine(sample); len(rows) < sampleRows && len(line)+len(rest) > 0; line, rest = cutLine(rest) {
		if len(line) > 0 && len(bytes.Trim(line, string(delimiter))) == 0 {
			t.regular++
		}
	}
	return t, rows
}

// detectDelimiter picks the delimiter that gives the most rows of one width.
func detectDelimiter(sample []byte) (byte, error) {
	var best, rival trial
	for _, delimiter := range []byte("\t,;|") {
		if bytes.IndexByte(sample, delimiter) < 0 {
			continue
		}
		t, rows := tryDelimiter(sample, delimiter)
		if t.width < 2 {
			// A fault in or below a header must be reported, not read as one column.
			if len(rows) > 0 && len(rows[0].Cells) < 2 {
				continue
			}
			t.regular = 0
		}
		switch {
		case best.delimiter == 0, t.regular > best.regular, t.regular == best.regular && t.values > best.values:
			best, rival = t, trial{}
		case t.regular == best.regular && t.regular > 0 && t.values == best.values && best.delimiter != '\t':
			rival = t
		}
	}
	if rival.delimiter != 0 {
		err := problemf("both %q and %q could be the delimiter", best.delimiter, rival.delimiter)
		err.Remedies = []Remedy{{SetDelimiter, string(best.delimiter)}, {SetDelimiter, string(rival.delimiter)}}
		return 0, err
	}
	if best.delimiter != 0 && (best.delimiter != ',' || !isColumnOfNumbers(sample)) {
		return best.delimiter, nil
	}
	if best.delimiter == 0 {
		t, rows := tryDelimiter(sample, ' ')
		if t.width > 1 && t.values > 0 && t.regular >= len(rows)-1 && len(trimRow(rows[0].Cells)) >= max(2, t.width-1) && !isColumnOfValues(sample) {
			return ' ', nil
		}
	}
	return noDelimiter, nil
}

// isColumnOfNumbers reports whether the sample is one name above numbers, so
// that its commas are decimal marks or group thousands.
func isColumnOfNumbers(sample []byte) bool {
	name, _ := cutLine(bytes.TrimSpace(sample))
	return bytes.IndexByte(name, ',') < 0 && isColumn(sample, isNumber)
}

// isColumnOfValues reports whether each line below the first is one value with
// spaces in it, such as a date and time.
func isColumnOfValues(sample []byte) bool {
	return isColumn(sample, func(b []byte) bool { return !isNumber(b) && isValue(b) })
}

func isColumn(sample []byte, fits func([]byte) bool) bool {
	rows, err := dialect{delimiter: noDelimiter}.sampleRows(sample, 0)
	return err == nil && len(rows) > 1 && !slices.ContainsFunc(rows[1:], func(row format.Row) bool {
		return !fits(row.Cells[0].Text) && !isUsualMissing(row.Cells[0].Text)
	})
}

func isNumber(text []byte) bool {
	_, ok := parse.Number(text, '.')
	if !ok {
		_, ok = parse.Number(text, ',')
	}
	return ok
}

// isValue reports whether text is a number or a date, which names seldom are.
func isValue(text []byte) bool {
	if isNumber(text) {
		return true
	}
	_, dayFirst := parse.Date(text, parse.DMY)
	_, monthFirst := parse.Date(text, parse.MDY)
	return dayFirst || monthFirst
}

func countValues(cells []format.Cell) (n int) {
	for _, cell := range cells {
		if isValue(trim(cell.Text)) {
			n++
		}
	}
	return n
}
