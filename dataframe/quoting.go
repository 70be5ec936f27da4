package dataframe

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// quoting is how a cell comes to hold a delimiter, a line end or a quote. The
// zero value is RFC 4180.
type quoting struct {
	mark     byte // the quote, unless it is "
	unquoted bool // there is no quote
	escapes  bool // a backslash takes away the meaning of what follows it
	stated   bool // the user named the quote, so it is not doubted
}

func (q quoting) quote() byte { return cmp.Or(q.mark, '"') }

func (q quoting) isUsual() bool { return q.quote() == '"' && !q.unquoted && !q.escapes }

// detectDialect returns the first quoting that splits the sample into rows of one
// width, or else the likeliest, whose error will name the others.
func detectDialect(sample []byte, delimiter byte, c *config) dialect {
	candidates := quotings(sample, delimiter, c)
	if len(candidates) > 1 {
		for _, q := range candidates {
			if d := (dialect{delimiter: delimiter, quoting: q}); d.suits(sample) {
				return d
			}
		}
	}
	return dialect{delimiter: delimiter, quoting: candidates[0]}
}

// quotings lists those that the options allow and that the sample gives some
// reason to try, the likeliest first.
func quotings(sample []byte, delimiter byte, c *config) (candidates []quoting) {
	marks := []quoting{{}}
	switch {
	case c.quote == none:
		marks[0] = quoting{unquoted: true}
	case c.quote != 0:
		marks[0] = quoting{mark: byte(c.quote), stated: true}
	case bytes.IndexByte(sample, '"') >= 0 && isDumpDelimiter(delimiter) && !startsQuoted(sample, '"', delimiter):
		marks = append(marks, quoting{unquoted: true}) // as databases write
	}
	if c.quote == 0 && startsQuoted(sample, '\'', delimiter) {
		marks = slices.Insert(marks, 0, quoting{mark: '\''})
	}
	backslashes := c.escape == 0 && bytes.IndexByte(sample, '\\') >= 0
	copied := backslashes && isCopyText(sample, delimiter)
	for _, q := range marks {
		q.escapes = c.escape == '\\' || copied && (q.unquoted || hasNullCell(sample, delimiter))
		candidates = append(candidates, q)
		if backslashes {
			q.escapes = !q.escapes
			candidates = append(candidates, q)
		}
	}
	return candidates
}

// startsQuoted reports whether the first line is like "a","b", with the given quote.
func startsQuoted(sample []byte, quote, delimiter byte) bool {
	line, _ := cutLine(sample)
	return bytes.Contains(line, []byte{quote, delimiter, quote}) && line[0] == quote && line[len(line)-1] == quote
}

// isDumpDelimiter reports whether databases use a delimiter in files with no quotes.
func isDumpDelimiter(delimiter byte) bool { return delimiter == '\t' || delimiter == '|' }

// isCopyText reports whether every backslash starts an escape that PostgreSQL's
// COPY or MySQL writes. Those of most Windows paths do not.
func isCopyText(sample []byte, delimiter byte) bool {
	for {
		_, rest, found := bytes.Cut(sample, []byte(`\`))
		if !found {
			return true
		}
		if len(rest) == 0 || rest[0] != delimiter && !bytes.Contains([]byte("\\Nbfnrtv0.\n"), rest[:1]) {
			return false
		}
		sample = rest[1:]
	}
}

// endsCopy reports whether a record is the line that ends the rows in a dump.
func endsCopy(cells []format.Cell) bool { return len(cells) == 1 && string(cells[0].Text) == `\.` }

var nullMark = regexp.MustCompile(`(?m)(^|[\t|,;])\\N($|[\t|,;\r])`)

// hasNullCell reports whether a file has a cell \N, and is delimited as
// databases' dumps are.
func hasNullCell(sample []byte, delimiter byte) bool {
	return isDumpDelimiter(delimiter) && nullMark.Match(sample)
}

// suits reports whether the sample splits with no fault, and its rows have the
// usual width from the first that does.
func (d dialect) suits(sample []byte) bool {
	var rows []format.Row // only their widths matter, so the cells are not copied
	lines, err := d.records(sample, nil, func(_ int, cells []format.Cell) error {
		if !endsCopy(cells) {
			rows = append(rows, format.Row{Cells: cells})
		}
		return nil
	})
	// The sample may end within a cell.
	fault, _ := errors.AsType[*ReadError](err)
	if err != nil && (fault.Problem != unclosedQuote || lines+1 < countLines(sample)) {
		return false
	}
	width := usualWidth(rows)
	fits := func(row format.Row) bool { return len(row.Cells) == width }
	first := slices.IndexFunc(rows, fits)
	return first >= 0 && count(rows, fits) == len(rows)-first
}

// mergesRows reports whether a record of several lines and the given width is
// more likely as many rows, two of which have a stray quote. Each line must have
// the record's width. Since commas are common in prose, some column must also
// hold a number or a date on every line, unless the delimiter is a tab.
func (d dialect) mergesRows(record []byte, width int) bool {
	if d.stated || d.unquoted || width < 2 {
		return false
	}
	rows, _ := dialect{delimiter: d.delimiter, quoting: quoting{unquoted: true}}.sampleRows(record, 0)
	if len(rows) < 2 || slices.ContainsFunc(rows, func(row format.Row) bool { return len(row.Cells) != width }) {
		return false
	}
	for j := range width {
		values := count(rows, func(row format.Row) bool { return isValue(row.Cells[j].Text) })
		gaps := count(rows, func(row format.Row) bool {
			return !isFilled(row.Cells[j]) || isUsualMissing(row.Cells[j].Text)
		})
		if values > 1 && values+gaps == len(rows) {
			return true
		}
	}
	// A single tab at the start of a line may only indent it.
	indented := width == 2 && slices.ContainsFunc(rows, func(row format.Row) bool { return !isFilled(row.Cells[0]) })
	return d.delimiter == '\t' && !indented
}

// The problems with a cell's quotes.
const (
	unclosedQuote  = "opens a quote that is never closed; close it, or remove it"
	textAfterQuote = `goes on after its closing quote; write a quote inside a cell as ""`
	quotedRows     = "opens a quote that takes in the next lines, though they look like rows"
)

// quoteError describes the text of a cell whose quotes are at fault.
func (d dialect) quoteError(text []byte, problem string) *ReadError {
	err := &ReadError{Value: string(text), Problem: problem, Remedies: []Remedy{{SetQuote, noneWord}}}
	switch {
	case bytes.Contains(text, []byte{'\\', d.quote()}):
		err.Remedies = slices.Insert(err.Remedies, 0, d.otherEscape())
	case problem == quotedRows:
		err.Remedies = append(err.Remedies, Remedy{SetQuote, string(d.quote())})
	}
	return err
}

// otherEscape is the remedy that turns escapes on if they are off, and off if
// they are on.
func (q quoting) otherEscape() Remedy {
	if q.escapes {
		return Remedy{SetEscape, noneWord}
	}
	return Remedy{SetEscape, `\`}
}

// raggedRemedies names the quoting that might give a record the right width.
func (d dialect) raggedRemedies(cells []format.Cell, short bool) []Remedy {
	for _, cell := range cells {
		joined := short && bytes.IndexByte(cell.Text, d.delimiter) >= 0
		switch {
		case joined && cell.Form != format.Quoted, !short && !d.escapes && bytes.HasSuffix(cell.Text, []byte(`\`)):
			return []Remedy{d.otherEscape()}
		case joined, cell.Form == format.Quoted && countLines(cell.Text) > 0:
			return []Remedy{{SetQuote, noneWord}}
		case !short && bytes.HasPrefix(cell.Text, []byte("'")) && !bytes.HasSuffix(cell.Text, []byte("'")):
			return []Remedy{{SetQuote, "'"}}
		}
	}
	return nil
}
