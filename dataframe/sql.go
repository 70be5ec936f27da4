package dataframe

import (
	"database/sql"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// FromSQL reads the rest of a query's result, and closes it. Where a driver hands
// over numbers, dates or booleans as text, the column's type in the database
// decides its kind. Repeated names gain _2, _3 and so on.
//
// NULL is missing, and so are NaN, NA and the like, except in a column of text.
// Money is a number. An interval is seconds, with 30 days to a month and 365.25 to
// a year. Whole numbers are Text if some exceed 2⁵³, as identifiers do. A date may
// be stored in any of SQLite's ways: as text, a Julian day or Unix time.
func FromSQL(rows *sql.Rows) (*Frame, error) {
	defer rows.Close()
	types, err := rows.ColumnTypes()
	if err != nil {
		return nil, err
	}
	names := make([]string, len(types))
	for j, t := range types {
		names[j] = t.Name()
	}
	names, _ = format.DistinctNames(names)
	cols := make([]sqlColumn, len(types))
	values, targets := make([]any, len(types)), make([]any, len(types))
	for j, t := range types {
		cols[j], targets[j] = newSQLColumn(names[j], t.DatabaseTypeName()), &values[j]
	}
	for n := 0; rows.Next(); n++ {
		if err := rows.Scan(targets...); err != nil {
			return nil, fmt.Errorf("row %d: %w", n+1, err)
		}
		for j, v := range values {
			if b, ok := v.([]byte); ok {
				v = string(b)
			}
			if err := cols[j].add(v); err != nil {
				return nil, fmt.Errorf("row %d, column %q: %w", n+1, names[j], err)
			}
		}
	}
	if err := rows.Err(); err != nil {
		return nil, err
	}
	columns := make([]Column, len(cols))
	for j := range cols {
		columns[j] = cols[j].column()
	}
	return New(columns...)
}

// An sqlColumn gathers one column of a result.
type sqlColumn struct {
	builder
	number  func(text string) (float64, bool)
	untyped bool           // it has no type, as an expression in SQLite has none
	settled bool           // its kind is known
	waiting []string       // until then, its cells, which may all be missing
	long    map[int]string // by row, the whole numbers that a float64 would round
}

// newSQLColumn takes the kind from the column's type in the database, if that is
// known. Sizes and signs, as in INT8 or UNSIGNED DECIMAL(10,2), make no
// difference.
func newSQLColumn(name, typ string) sqlColumn {
	c := sqlColumn{builder: builder{name: name}, number: sqlNumber, untyped: typ == "", settled: true}
	typ = strings.TrimPrefix(strings.ToUpper(typ), "UNSIGNED ")
	switch strings.TrimRight(typ[:strings.IndexAny(typ+" ", "( ")], "0123456789") {
	case "DECIMAL", "NUMERIC", "NUMBER", "FLOAT", "DOUBLE", "REAL",
		"INT", "INTEGER", "TINYINT", "SMALLINT", "MEDIUMINT", "BIGINT", "HUGEINT":
	case "MONEY", "SMALLMONEY":
		c.number = sqlMoney
	case "INTERVAL":
		c.number = parse.Interval
	case "DATE", "DATETIME", "SMALLDATETIME", "DATETIMEOFFSET", "TIMESTAMP", "TIMESTAMPTZ":
		c.kind = Time
	case "BOOL", "BOOLEAN":
		c.kind = Bool
	case "TEXT", "CHAR", "VARCHAR", "NVARCHAR":
		c.kind = Text
	default:
		c.settled = false
	}
	return c
}

// add appends a value from a driver. If the kind is not known, the first value
// that cannot be missing settles it.
func (c *sqlColumn) add(v any) error {
	text, isText := v.(string)
	missing := v == nil || isText && (text == "" || c.kind != Text && isUsualMissing([]byte(text)))
	switch {
	case missing && !c.settled:
		c.waiting = append(c.waiting, text)
		return nil
	case missing:
		c.appendMissing()
		return nil
	case !c.settled:
		kind, _ := kindOf(reflect.TypeOf(v))
		c.settle(kind)
	}
	if kind, ok := kindOf(reflect.TypeOf(v)); ok && kind == c.kind && c.appendValue(reflect.ValueOf(v)) == nil {
		return nil
	}
	return c.addText(fmt.Sprint(v))
}

// settle gives the column its kind, and the cells that have waited for it.
func (c *sqlColumn) settle(kind Kind) {
	c.kind, c.settled = kind, true
	for _, text := range c.waiting {
		if kind == Text {
			c.codes = append(c.codes, c.dict.code(text))
		} else {
			c.appendMissing()
		}
	}
	c.waiting = nil
}

// addText converts a value of another kind than the column's by way of its text,
// as the drivers that return everything as text need.
func (c *sqlColumn) addText(text string) error {
	var v any = text
	ok := true
	switch c.kind {
	case Number:
		v, ok = c.number(text)
		if digits := []byte(strings.TrimPrefix(text, "-")); isLong(digits) && parse.IsDigits(digits) {
			if c.long == nil {
				c.long = map[int]string{}
			}
			c.long[len(c.floats)] = text
		}
	case Time:
		v, ok = sqlTime(text)
	case Bool:
		var err error
		v, err = strconv.ParseBool(text)
		ok = err == nil
	}
	if !ok {
		return fmt.Errorf("%s is not a %v, like the rest of its column; cast the column in the query",
			excerpt(text), c.kind)
	}
	return c.appendValue(reflect.ValueOf(v))
}

// column returns what has been gathered, in the kind that all of it shows.
func (c *sqlColumn) column() Column {
	if !c.settled && slices.ContainsFunc(c.waiting, func(text string) bool { return text != "" && text != "NaN" }) {
		c.settle(Text)
	} else if !c.settled {
		c.settle(Number)
	}
	col := c.finish()
	if c.untyped && col.kind == Text {
		return datesIfAll(col)
	}
	hasFraction := func(v float64) bool { return math.Abs(v-math.Trunc(v)) > 0 }
	if len(c.long) == 0 || slices.ContainsFunc(col.floats, hasFraction) {
		return col
	}
	cells := col.cells()
	for i, text := range c.long {
		cells[i] = text
	}
	return Strings(col.name, cells)
}

// datesIfAll returns a Text column as Time if each level is a date that starts
// with its year, as SQLite's date functions give them.
func datesIfAll(c Column) Column {
	dates := make([]time.Time, len(c.levels))
	for k, level := range c.levels {
		var ok bool
		dates[k], ok = sqlTime(level)
		if !ok || strings.IndexByte(level, '-') != len("2006") {
			return c
		}
	}
	times := make([]time.Time, c.Len())
	for i, code := range c.codes {
		if code >= 0 {
			times[i] = dates[code]
		}
	}
	return Times(c.name, times)
}
