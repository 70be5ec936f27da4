package dataframe

import (
	"database/sql"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/dataframe/internal/parse"
)

// FromSQL reads the rest of a query's result, and closes it. NULL is missing.
// Where a driver hands over numbers, dates or booleans as text, the column's
// type in the database decides its kind. Repeated names gain _2, _3 and so on.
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
	cols, settled := make([]builder, len(types)), make([]bool, len(types))
	values, targets := make([]any, len(types)), make([]any, len(types))
	for j, t := range types {
		cols[j] = builder{name: names[j]}
		cols[j].kind, settled[j] = declaredKind(t)
		targets[j] = &values[j]
	}
	for n := 0; rows.Next(); n++ {
		if err := rows.Scan(targets...); err != nil {
			return nil, fmt.Errorf("row %d: %w", n+1, err)
		}
		for j, v := range values {
			if b, ok := v.([]byte); ok {
				v = string(b)
			}
			if v != nil && !settled[j] {
				cols[j], settled[j] = builder{name: names[j]}, true
				cols[j].kind, _ = kindOf(reflect.TypeOf(v))
				for range n {
					cols[j].appendMissing()
				}
			}
			if err := cols[j].appendSQL(v); err != nil {
				return nil, fmt.Errorf("row %d, column %q: %w", n+1, names[j], err)
			}
		}
	}
	if err := rows.Err(); err != nil {
		return nil, err
	}
	return finish(cols)
}

// declaredKind returns the kind of a column's type in the database, if it is
// known. Sizes and signs, as in INT8 or UNSIGNED DECIMAL(10,2), make no
// difference.
func declaredKind(t *sql.ColumnType) (Kind, bool) {
	name, _, _ := strings.Cut(strings.TrimPrefix(strings.ToUpper(t.DatabaseTypeName()), "UNSIGNED "), "(")
	switch strings.TrimRight(name, "0123456789") {
	case "DECIMAL", "NUMERIC", "NUMBER", "FLOAT", "DOUBLE", "REAL",
		"INT", "INTEGER", "TINYINT", "SMALLINT", "MEDIUMINT", "BIGINT":
		return Number, true
	case "DATE", "DATETIME", "TIMESTAMP", "TIMESTAMPTZ":
		return Time, true
	case "BOOL", "BOOLEAN":
		return Bool, true
	case "TEXT", "CHAR", "VARCHAR", "NVARCHAR":
		return Text, true
	}
	return Number, false
}

// appendSQL adds a value from a driver. One of another kind than the column's is
// converted by way of its text, as the drivers that return everything as text
// need.
func (b *builder) appendSQL(v any) error {
	if v == nil || v == "" {
		b.appendMissing()
		return nil
	}
	if kind, ok := kindOf(reflect.TypeOf(v)); ok && kind == b.kind {
		return b.appendValue(reflect.ValueOf(v))
	}
	text, ok := fmt.Sprint(v), true
	switch v = text; b.kind {
	case Number:
		v, ok = parse.Number([]byte(text), '.')
		if isLong([]byte(text)) && parse.IsDigits([]byte(text)) {
			return fmt.Errorf("%s %s; cast it to text or a float", text, format.TooLong)
		}
	case Time:
		v, ok = parse.Date([]byte(text), 0)
	case Bool:
		var err error
		v, err = strconv.ParseBool(text)
		ok = err == nil
	}
	if !ok {
		return fmt.Errorf("%s is not a %v, like the rest of its column; cast the column in the query",
			excerpt(text), b.kind)
	}
	return b.appendValue(reflect.ValueOf(v))
}
