package dataframe

import (
	"cmp"
	"fmt"
	"time"
	"unicode"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// An Option settles something that [Read] and [Scan] would otherwise work out
// from the file. Options that do not apply to a file's format are ignored, and
// so are names of columns that the file does not have.
type Option func(*config)

// A config holds the options. A zero field leaves the matter to be worked out
// from the file.
type config struct {
	delimiter rune
	quote     rune // or none
	escape    rune // likewise
	decimal   rune
	encoding  string
	headerRow int
	noHeader  bool
	keepEmpty bool
	missing   map[string]bool
	order     Order
	sheet     string
	only      map[string]bool // nil: every column
	kinds     map[string]Kind
	levels    map[string]map[string]bool
	codes     map[string]bool

	century      int
	skipFooter   int
	notesMissing bool
	onWarning    func(*ReadError)

	thisYear       int
	missingNumbers []float64    // so that -999 also matches -999.0
	path           string       // of the file being read, as a warning names it
	layout         Layout       // what has been worked out
	warnings       []*ReadError // since the last frame was yielded
}

// none is a quote or an escape that the user has turned off.
const none = -1

// newConfig applies the options in order, and checks them.
func newConfig(opts []Option) (*config, error) {
	c := &config{kinds: map[string]Kind{}, levels: map[string]map[string]bool{}, thisYear: time.Now().Year()}
	for _, opt := range opts {
		opt(c)
	}
	switch {
	case c.delimiter != 0 && !isDelimiter(c.delimiter):
		return nil, fmt.Errorf("the delimiter is %q; it must be an ASCII character other than a quote or a line end",
			c.delimiter)
	case c.quote != 0 && c.quote != none && !isQuote(c.quote, c.delimiter):
		return nil, fmt.Errorf("the quote is %q; it must be an ASCII sign other than the delimiter or a backslash",
			c.quote)
	case c.escape != 0 && c.escape != none && c.escape != '\\':
		return nil, fmt.Errorf("the escape is %q; it must be a backslash, or none", c.escape)
	case c.century != 0 && (c.century < 1000 || c.century > 9900):
		return nil, fmt.Errorf("the century starts in %d; give its first year in full, such as 1900", c.century)
	case c.skipFooter < 0:
		return nil, fmt.Errorf("the footer has %d rows; it must have 0 or more", c.skipFooter)
	case c.decimal != 0 && c.decimal != '.' && c.decimal != ',':
		return nil, fmt.Errorf("the decimal mark is %q; it must be '.' or ','", c.decimal)
	case c.headerRow < 0:
		return nil, fmt.Errorf("the header row is %d; lines count from 1", c.headerRow)
	case c.order > YMD:
		return nil, fmt.Errorf("the date order is %d; it must be DMY, MDY or YMD", c.order)
	}
	for word := range c.missing {
		if v, ok := parse.Plain([]byte(word), byte(cmp.Or(c.decimal, '.'))); ok {
			c.missingNumbers = append(c.missingNumbers, v)
		}
	}
	return c, nil
}

// want says how the options ask for a column to be read. [Only] takes
// precedence.
func (c *config) want(column string) format.Want {
	switch kind, given := c.kinds[column]; {
	case c.only != nil && !c.only[column]:
		return format.Skip
	case !given:
		return format.AsStored
	case kind == Text:
		return format.AsText
	}
	return format.AsNumber
}

// Delimiter sets the ASCII character between cells. A space stands for any run
// of spaces and tabs.
func Delimiter(r rune) Option { return func(c *config) { c.delimiter = r } }

// Quote sets the character around a cell that holds delimiters or line ends. With
// 0 there is none, and quotation marks are plain text, as in PostgreSQL's text COPY.
func Quote(r rune) Option { return func(c *config) { c.quote = cmp.Or(r, none) } }

func isQuote(r, delimiter rune) bool {
	return r < unicode.MaxASCII && (unicode.IsPunct(r) || unicode.IsSymbol(r)) && r != delimiter && r != '\\'
}

// Escape says whether a backslash makes plain text of the quote, delimiter, line
// end or backslash after it: r is '\\' if so, and 0 if not. In a database's dump,
// \t, \n and the like then stand for control characters.
func Escape(r rune) Option { return func(c *config) { c.escape = cmp.Or(r, none) } }

// Decimal sets the decimal mark, '.' or ','. The other may group thousands.
func Decimal(r rune) Option { return func(c *config) { c.decimal = r } }

// Encoding names the character encoding, such as "windows-1252" or "shift_jis".
// A byte-order mark in the file takes precedence.
func Encoding(name string) Option { return func(c *config) { c.encoding = name } }

// HeaderRow gives the line of the file, or row of the sheet, that holds the
// names of the columns, counting from 1. What lies above it is skipped.
func HeaderRow(line int) Option { return func(c *config) { c.headerRow = line } }

// NoHeader says that the file starts with data. The columns are named V1, V2
// and so on. With [HeaderRow], the data start on that line.
func NoHeader() Option { return func(c *config) { c.noHeader = true } }

// SkipFooter leaves out the last rows of a text file or sheet, such as totals and
// footnotes. Empty rows do not count. Finding them takes another pass.
func SkipFooter(rows int) Option { return func(c *config) { c.skipFooter = rows } }

// KeepEmptyRows reads a row of empty cells as missing values, where it would be
// skipped, so that what is computed for each row lines up with the file. A blank
// line is such a row only in a file of one column.
func KeepEmptyRows() Option { return func(c *config) { c.keepEmpty = true } }

// Missing adds to the usual words for a missing value, such as NA. The words
// match exactly, and may be numbers such as -999. If one of them is "", the
// usual words no longer count. An empty cell is always missing.
func Missing(words ...string) Option {
	return func(c *config) { c.missing = addAll(c.missing, words) }
}

// NotesAsMissing reads the stray words in any column of numbers or dates, such as
// "refused" or "<5", as missing, with a warning. Otherwise they are errors. A
// column that is mostly words needs [AsNumber] too.
func NotesAsMissing() Option { return func(c *config) { c.notesMissing = true } }

// Century gives the first of the hundred years in which two-digit years lie: with
// 1930, 30 is 1930 and 29 is 2029. Without it they start in 1969, and there is a
// warning if that puts a date beyond next year.
func Century(first int) Option { return func(c *config) { c.century = first } }

// Order is the order of the parts of a date such as 01/02/03.
type Order uint8

// The orders of day, month and year.
const (
	DMY Order = iota + 1
	MDY
	YMD
)

// DateOrder says how to read dates that do not start with a four-digit year.
func DateOrder(o Order) Option { return func(c *config) { c.order = o } }

// Sheet names the sheet of a workbook to read.
func Sheet(name string) Option { return func(c *config) { c.sheet = name } }

// Only reads just the named columns, in the file's order. Nothing in the cells
// of the others can then cause an error.
func Only(names ...string) Option { return func(c *config) { c.only = addAll(c.only, names) } }

// AsText reads the named columns as Text, so that cells such as 01, TRUE or
// 2024-01-02 stay as they are written.
func AsText(names ...string) Option { return as(Text, names) }

// AsNumber reads the named columns as numbers, even if they have leading zeros
// or more digits than a float64 holds. A unit that all of a column's cells
// share, such as $ or kg, is dropped. Among amounts of money a dash is 0, and
// times such as 1:30:05 are fractions of a day. Any other cell that is neither a
// number nor missing is an error.
func AsNumber(names ...string) Option { return as(Number, names) }

// KnownNumbers keeps the named columns of a Stata or SPSS file as numbers, even if all
// their values have labels. It suits new data for a model that took them as numbers.
func KnownNumbers(names ...string) Option {
	return func(c *config) { c.codes = addAll(c.codes, names) }
}

// KnownLevels is [AsText] for one column, whose given levels stay text even if
// they are words for a missing value, such as NA for Namibia. Other levels may
// occur too. It suits new data for a model that knows its levels.
func KnownLevels(name string, levels ...string) Option {
	return func(c *config) {
		c.kinds[name] = Text
		c.levels[name] = addAll(c.levels[name], levels)
	}
}

// OnWarning has warn called with each doubt that does not stop the reading, such
// as a row that seems to hold totals; [Frame.Warnings] keeps them too. [Scan]
// gives its warnings before the last chunk, and again on each pass.
func OnWarning(warn func(*ReadError)) Option { return func(c *config) { c.onWarning = warn } }

// warn passes on a warning, with the file's path.
func (c *config) warn(doubt *ReadError) {
	doubt.Path = c.path
	c.warnings = append(c.warnings, doubt)
	if c.onWarning != nil {
		c.onWarning(doubt)
	}
}

func as(kind Kind, names []string) Option {
	return func(c *config) {
		for _, name := range names {
			c.kinds[name] = kind
		}
	}
}

// addAll adds words to a set. The result is never nil, which tells [Only] with
// no names from no Only at all.
func addAll(set map[string]bool, words []string) map[string]bool {
	if set == nil {
		set = make(map[string]bool, len(words))
	}
	for _, w := range words {
		set[w] = true
	}
	return set
}
