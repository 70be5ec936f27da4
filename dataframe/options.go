package dataframe

import (
	"cmp"
	"fmt"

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

	onWarning func(*ReadError)

	missingNumbers []float64 // so that -999 also matches -999.0
	path           string    // of the file being read, as a warning names it
}

// newConfig applies the options in order, and checks them.
func newConfig(opts []Option) (*config, error) {
	c := &config{kinds: map[string]Kind{}, levels: map[string]map[string]bool{}}
	for _, opt := range opts {
		opt(c)
	}
	switch {
	case c.delimiter != 0 && !isDelimiter(c.delimiter):
		return nil, fmt.Errorf("the delimiter is %q; it must be an ASCII character other than a quote or a line end",
			c.delimiter)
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
// share, such as $ or kg, is dropped. Any other cell that is neither a number
// nor missing is an error.
func AsNumber(names ...string) Option { return as(Number, names) }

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
// as a row that seems to hold totals. Without it, warnings are dropped. [Scan]
// gives a warning before the chunk that it concerns, and again on each pass.
func OnWarning(warn func(*ReadError)) Option { return func(c *config) { c.onWarning = warn } }

// warn passes on a warning, with the file's path.
func (c *config) warn(doubt *ReadError) {
	if c.onWarning != nil {
		doubt.Path = c.path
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
