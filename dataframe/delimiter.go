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
func tryDelimiter(sample []byte, delimiter byte, c *config) (t trial, rows []format.Row) {
	rows, _ = detectDialect(sample, delimiter, c).sampleRows(sample, 0) // an error just ends the evidence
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
// only if none of the four occurs outside quotes, or if they are mixed with tabs.
func detectDelimiter(sample []byte, c *config) (byte, error) {
	var best, rival trial
	for _, delimiter := range []byte("\t,;|") {
		if bytes.IndexByte(sample, delimiter) < 0 {
			continue
		}
		t, rows := tryDelimiter(sample, delimiter, c)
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
	if best.delimiter == '\t' && mixesBlanks(sample, c) || isOnlyQuoted(sample, best.delimiter, c) {
		return ' ', nil
	}
	if best.delimiter != 0 && (best.delimiter != ',' || !isColumnOfNumbers(sample, c)) {
		return best.delimiter, nil
	}
	if best.delimiter == 0 && isSpaced(sample, c) {
		return ' ', nil
	}
	return noDelimiter, nil
}

// isSpaced reports whether blanks separate columns, rather than the words of
// cells such as "5 mg".
func isSpaced(sample []byte, c *config) bool {
	t, rows := tryDelimiter(sample, ' ', c)
	if t.width < 2 || t.values <= 0 || 2*t.regular < len(rows) || isColumnOfValues(sample) {
		return false
	}
	top := slices.IndexFunc(rows, func(r format.Row) bool { return len(trimRow(r.Cells)) >= max(2, t.width-1) })
	return top == 0 || top > 0 && (countValues(rows[top].Cells) == 0 || t.width > 2 && t.values > 0.5)
}

// mixesBlanks reports whether the tabs of a file are just some of the blanks that
// align its columns. They are if blanks give no fewer rows of one width, and tabs
// leave several numbers in a cell; or if only blanks give all rows one width.
func mixesBlanks(sample []byte, c *config) bool {
	if !bytes.Contains(sample, []byte(" ")) && !bytes.Contains(sample, []byte("\t\t")) {
		return false
	}
	tabs, tabbed := tryDelimiter(sample, '\t', c)
	blanks, spaced := tryDelimiter(sample, ' ', c)
	if len(spaced) < 2 || len(tabbed) < 2 || blanks.regular < tabs.regular {
		return false
	}
	crowded := count(tabbed, func(row format.Row) bool { return slices.ContainsFunc(row.Cells, isRunOfNumbers) })
	if blanks.width > tabs.width && 2*crowded >= len(tabbed) {
		return true
	}
	// A line of words may be names between blanks, but one with a number is a title.
	if len(tabbed[0].Cells) == 1 && (c.noHeader || countValues(spaced[0].Cells) > 0) {
		return false
	}
	hasWidth := func(row format.Row) bool { return len(trimRow(row.Cells)) == blanks.width }
	return tabs.regular < len(tabbed) && count(tabbed, hasWidth) < len(tabbed) &&
		count(spaced, hasWidth) == len(spaced) && countValues(spaced[1].Cells) > 0
}

// isOnlyQuoted reports whether blanks separate columns, and a would-be delimiter
// stands only within their quoted cells, as in the files of R's write.table.
func isOnlyQuoted(sample []byte, delimiter byte, c *config) bool {
	if delimiter == 0 || !bytes.Contains(sample, []byte(` "`)) && !bytes.Contains(sample, []byte(`" `)) {
		return false
	}
	t, rows := tryDelimiter(sample, ' ', c)
	quoted := false
	for _, row := range rows {
		for _, cell := range row.Cells {
			found := bytes.IndexByte(cell.Text, delimiter) >= 0
			if found && cell.Form != format.Quoted {
				return false
			}
			quoted = quoted || found
		}
	}
	return quoted && delimiter != '\t' && t.width > 1 && 2*t.regular >= len(rows)
}

// isRunOfNumbers reports whether a cell holds several numbers between blanks,
// which are not the groups of one.
func isRunOfNumbers(cell format.Cell) bool {
	words := bytes.Fields(cell.Text)
	return cell.Form != format.Quoted && count(words, isNumber) > 1 && !isValue(cell.Text)
}

// isColumnOfNumbers reports whether the sample is one name above numbers, so
// that its commas are decimal marks or group thousands. Without a header, words there are a note.
func isColumnOfNumbers(sample []byte, c *config) bool {
	name, _ := cutLine(bytes.TrimSpace(sample))
	if c.noHeader && !isNumber(name) && !isUsualMissing(name) {
		return false
	}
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
