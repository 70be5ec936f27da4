package dataframe

// An Option settles something that [Read] and [Scan] would otherwise work out
// from the file. Options that do not apply to a file's format are ignored, and
// so are names of columns that the file does not have.
type Option func(*config)

type config struct {
	delimiter rune
	decimal   rune
	encoding  string
	headerRow int
	noHeader  bool
	missing   map[string]bool // nil: the usual words
	order     Order
	sheet     string
	only      map[string]bool // nil: every column
	kinds     map[string]Kind
	levels    map[string]map[string]bool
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

// Missing replaces the usual words for a missing value, such as NA, with the
// given ones. They match exactly, and may be numbers such as -999. An empty
// cell is always missing.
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

// AsText reads the named columns as Text, so that cells such as 01, T or
// 2024-01-02 stay as they are written.
func AsText(names ...string) Option { return as(Text, names) }

// AsNumber reads the named columns as numbers, even if they have leading zeros
// or more digits than a float64 holds. A cell that is neither a number nor
// missing is an error.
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

func as(kind Kind, names []string) Option {
	return func(c *config) {
		for _, name := range names {
			c.kinds[name] = kind
		}
	}
}

func addAll(set map[string]bool, words []string) map[string]bool {
	if set == nil {
		set = make(map[string]bool, len(words))
	}
	for _, w := range words {
		set[w] = true
	}
	return set
}
