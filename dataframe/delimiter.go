package dataframe

import (
	"bytes"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A trial is how well a delimiter suits a sample.
type trial struct {
	delimiter byte
	width     int     // the usual number of cells
	regular   int     // rows of that width
	values    float64 // the share of their cells that are numbers or dates, less the broken ones
}

// tryDelimiter splits the sample at a delimiter, and scores the result.
func tryDelimiter(sample []byte, delimiter byte) (t trial, rows []format.Row) {
	rows, _ = dialect{delimiter: delimiter}.sampleRows(sample, 0) // an error just ends the evidence
	t = trial{delimiter: delimiter, width: usualWidth(rows)}
	values := 0
	for _, row := range rows {
		if len(row.Cells) == t.width {
			t.regular++
			values += countValues(row.Cells) - count(row.Cells, isSplitQuote)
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

// isSplitQuote reports whether a cell is the tail of a quoted one, as a wrong
// delimiter leaves it.
func isSplitQuote(cell format.Cell) bool {
	return cell.Form != format.Quoted && bytes.HasSuffix(cell.Text, []byte(`"`))
}

// detectDelimiter picks the delimiter that gives the most rows of one width. A
// tie goes to the one that gives more numbers and dates, and then to the tab,
// which seldom occurs within a cell. Any other tie is an error. Blanks are tried
// only if none of the four occurs.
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
	if best.delimiter == 0 && isSpaced(sample) {
		return ' ', nil
	}
	return noDelimiter, nil
}

// isSpaced reports whether blanks separate columns, rather than the words of
// cells such as "5 mg".
func isSpaced(sample []byte) bool {
	t, rows := tryDelimiter(sample, ' ')
	if t.width < 2 || t.values <= 0 || 2*t.regular < len(rows) || isColumnOfValues(sample) {
		return false
	}
	top := slices.IndexFunc(rows, func(r format.Row) bool { return len(trimRow(r.Cells)) >= max(2, t.width-1) })
	return top == 0 || top > 0 && countValues(rows[top].Cells) == 0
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

// isColumn reports whether each whole line below the first either fits or is
// missing.
func isColumn(sample []byte, fits func([]byte) bool) bool {
	rows, err := dialect{delimiter: noDelimiter}.sampleRows(sample, 0)
	return err == nil && len(rows) > 1 && !slices.ContainsFunc(rows[1:], func(row format.Row) bool {
		return !fits(row.Cells[0].Text) && !isUsualMissing(row.Cells[0].Text)
	})
}
