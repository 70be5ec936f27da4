package dataframe

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/internal/base/govalue"
)

// Kind is the type of a column's values.
type Kind uint8

// The kinds of column.
const (
	Number Kind = iota
	Text
	Bool
	Time
)

// String returns "number", "text", "bool" or "time".
func (k Kind) String() string {
	if k > Time {
		return "Kind(" + strconv.Itoa(int(k)) + ")"
	}
	return [...]string{"number", "text", "bool", "time"}[k]
}

// A Column is a named sequence of values of one kind, any of which may be
// missing. It is immutable: the slices that it is given and that it returns
// are shared, and must not be changed.
type Column struct {
	name   string
	kind   Kind
	floats []float64   // every kind but Text
	times  []time.Time // Time: exact, which days as floats are not
	levels []string    // Text
	codes  []int32     // Text

	order   []string // Text: the declared levels, or nil
	ordered bool     // the order is a ranking
	integer bool     // it came from a gota series of type int, and goes back as one

	index bool // it labels the rows: see IsIndex
}

// Numbers returns a Number column. NaN is missing. The slice is not copied.
func Numbers(name string, v []float64) Column {
	return Column{name: name, kind: Number, floats: v}
}

// Strings returns a Text column, which stores each distinct value once. The
// empty string is missing.
func Strings(name string, v []string) Column {
	var dict dictionary
	codes := make([]int32, len(v))
	for i, s := range v {
		codes[i] = dict.code(s)
	}
	return textColumn(name, dict.levels, codes)
}

// Bools returns a Bool column.
func Bools(name string, v []bool) Column {
	floats := make([]float64, len(v))
	for i, b := range v {
		floats[i] = indicator(b)
	}
	return Column{name: name, kind: Bool, floats: floats}
}

// Times returns a Time column. The zero time is missing. The slice is not copied.
func Times(name string, v []time.Time) Column {
	days := make([]float64, len(v))
	for i, t := range v {
		days[i] = govalue.Days(t)
	}
	return Column{name: name, kind: Time, floats: days, times: v}
}

// Name returns the column's name.
func (c Column) Name() string { return c.name }

// Kind returns the type of the column's values.
func (c Column) Kind() Kind { return c.kind }

// Len returns the number of rows.
func (c Column) Len() int {
	if c.kind == Text {
		return len(c.codes)
	}
	return len(c.floats)
}

// IsMissing reports whether the row at index i has no value.
func (c Column) IsMissing(i int) bool {
	if c.kind == Text {
		return c.codes[i] < 0
	}
	return math.IsNaN(c.floats[i])
}

// Floats returns the values of a Number column, 0 and 1 for a Bool column, or
// days since 1970-01-01 UTC for a Time column, with NaN where a value is
// missing. It returns nil for a Text column.
func (c Column) Floats() []float64 { return c.floats }

// Levels returns the distinct values of a Text column in byte order, each of
// which occurs in some row. It returns nil for other kinds.
func (c Column) Levels() []string { return c.levels }

// Codes returns each row's index into [Column.Levels], or −1 where the value
// is missing. It returns nil unless the column is Text.
func (c Column) Codes() []int32 { return c.codes }

// Cell returns the value at index i as text, or "" if it is missing. A number
// has the fewest digits that read back exactly, a Bool is "true" or "false",
// and a time is in RFC 3339 form in UTC, or only its date at midnight.
func (c Column) Cell(i int) string {
	switch {
	case c.IsMissing(i):
		return ""
	case c.kind == Text:
		return c.levels[c.codes[i]]
	case c.kind == Bool:
		return strconv.FormatBool(c.floats[i] != 0)
	case c.kind == Time:
		return formatTime(c.times[i])
	}
	return formatNumber(c.floats[i])
}

// take returns the given rows, which must be in range or be [noRow].
func (c Column) take(rows []int) Column {
	if c.kind == Text {
		taken := textColumn(c.name, c.levels, pick(c.codes, rows, -1))
		c.levels, c.codes = taken.levels, taken.codes
		return c
	}
	c.floats = pick(c.floats, rows, math.NaN())
	if c.kind == Time {
		c.times = pick(c.times, rows, time.Time{})
	}
	return c
}

// noRow is the index of a row whose values are all missing.
const noRow = -1

func pick[T any](values []T, rows []int, missing T) []T {
	picked := make([]T, len(rows))
	for k, i := range rows {
		if i == noRow {
			picked[k] = missing
		} else {
			picked[k] = values[i]
		}
	}
	return picked
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// formatNumber writes whole numbers out in full for as long as they are exact.
// Beyond 2⁵³, and below 10⁻⁴, it uses an exponent.
func formatNumber(v float64) string {
	if size := math.Abs(v); size == 0 || size >= 1e-4 && size < 1<<53 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strings.TrimPrefix(strconv.FormatFloat(v, 'e', -1, 64), "+")
}

func formatTime(t time.Time) string {
	return strings.TrimSuffix(t.UTC().Format(time.RFC3339Nano), "T00:00:00Z")
}

func (c Column) cells() []string {
	cells := make([]string, c.Len())
	for i := range cells {
		cells[i] = c.Cell(i)
	}
	return cells
}
