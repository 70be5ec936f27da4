package dataframe

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// GotaSeries is the part of a gota series.Series that [FromGota] uses.
type GotaSeries interface {
	Float() []float64
	Records() []string
	IsNaN() []bool
}

// GotaFrame is the part of a gota dataframe.DataFrame that [FromGota] uses.
type GotaFrame[T ~string, S GotaSeries] interface {
	Names() []string
	Types() []T
	Col(name string) S
}

// FromGota returns a copy of a DataFrame from github.com/go-gota/gota. The type
// arguments are inferred. Int and Float series become Number columns, with
// every digit. [ToGota] is the way back.
//
// The checks on a file's cells apply. So numbers that gota left as strings, for a word such
// as n/a or a separator of thousands, are Numbers; a stray word among them or a row of totals
// is a [*ReadError], which [ReadGota] has the options to settle; and identifiers beyond 2⁵³ are
// Text. Dates stay Text, as do strings that gota would have parsed had it not been told otherwise.
func FromGota[T ~string, S GotaSeries](df GotaFrame[T, S]) (*Frame, error) {
	cols, err := gotaColumns(df)
	if err != nil {
		return nil, err
	}
	return readGota(cols, false, nil)
}

// ReadGota is [FromGota] with the options of [Read]. It also reads dates, as Read does.
func ReadGota[T ~string, S GotaSeries](df GotaFrame[T, S], opts ...Option) (*Frame, error) {
	cols, err := gotaColumns(df)
	if err != nil {
		return nil, err
	}
	return readGota(cols, true, opts)
}

// FromGotaSeries returns a copy of a gota Series, as a column with the given name. It has the checks of [FromGota].
func FromGotaSeries[T ~string](name string, s interface {
	GotaSeries
	Type() T
}) (Column, error) {
	c, err := gotaColumn(cmp.Or(name, "series"), string(s.Type()), s)
	if err != nil {
		return Column{}, err
	}
	f, err := readGota([]Column{c}, false, nil)
	if err != nil {
		return Column{}, err
	}
	f.cols[0].name = name
	return f.cols[0], nil
}

func gotaColumns[T ~string, S GotaSeries](df GotaFrame[T, S]) ([]Column, error) {
	// A gota frame carries the error of whatever step made it.
	if failed, ok := df.(interface{ Error() error }); ok && failed.Error() != nil {
		return nil, fmt.Errorf("the gota frame holds an error: %w", failed.Error())
	}
	names, types := df.Names(), df.Types()
	if len(names) == 0 || len(names) != len(types) {
		return nil, fmt.Errorf("the gota frame has %s and %s; check its Err field",
			plural(len(names), "name"), plural(len(types), "type"))
	}
	cols := make([]Column, len(names))
	for j, name := range names {
		var err error
		cols[j], err = gotaColumn(name, string(types[j]), df.Col(name))
		if err != nil {
			return nil, err
		}
	}
	return cols, nil
}

// gotaColumn copies a series, given gota's name for its type. Integers that a float may
// have rounded are kept as their digits.
func gotaColumn(name, typ string, s GotaSeries) (c Column, err error) {
	switch typ {
	case "string":
		return Strings(name, masked(s.Records(), s.IsNaN(), "")), nil
	case "bool":
		return Column{name: name, kind: Bool, floats: masked(s.Float(), s.IsNaN(), math.NaN())}, nil
	case "int", "float":
		// Records would round to six decimals.
		c = Numbers(name, masked(s.Float(), s.IsNaN(), math.NaN()))
		if typ == "int" && slices.ContainsFunc(c.floats, func(v float64) bool { return math.Abs(v) >= 1<<53 }) {
			c = Strings(name, masked(s.Records(), s.IsNaN(), ""))
		}
		c.integer = typ == "int"
		return c, nil
	}
	return c, fmt.Errorf("the gota series %q has the unknown type %q; check its Err field", name, typ)
}

// masked returns a copy of values, with blank wherever missing is set.
func masked[T any](values []T, missing []bool, blank T) []T {
	values = slices.Clone(values)
	for i := range min(len(values), len(missing)) {
		if missing[i] {
			values[i] = blank
		}
	}
	return values
}

// ToGota returns f as a gota DataFrame, given gota's two constructors:
//
//	df, err := dataframe.ToGota(f, series.New, gota.New)
//
// Number, Text and Bool columns become Float, String and Bool series, whatever their values look
// like, and a series that came from gota as Int goes back as Int. gota has no type for times, so
// they become strings, which [ReadGota] reads back.
func ToGota[T ~string, S, D any](f *Frame, newSeries func(any, T, string) S, newFrame func(...S) D) (df D, err error) {
	series := make([]S, len(f.cols))
	for j, c := range f.cols {
		if _, found := slices.BinarySearch(c.levels, "NaN"); found {
			return df, fmt.Errorf("column %q has the level NaN, which gota would make missing; "+
				"rename it with Column.Recode", c.name)
		}
		cells := c.cells()
		for i, cell := range cells {
			cells[i] = cmp.Or(cell, "NaN")
		}
		typ := [...]T{Number: "float", Text: "string", Bool: "bool", Time: "string"}[c.kind]
		if c.integer && c.order == nil {
			typ = "int"
		}
		series[j] = newSeries(cells, typ, c.name)
	}
	return newFrame(series...), nil
}

// Records returns the names and then each row, with cells as [Column.Cell]
// gives them and "NaN" for missing values. gota's LoadRecords takes them with
// no loss of digits, but guesses the types afresh; [ToGota] keeps them.
func (f *Frame) Records() [][]string {
	records := append(make([][]string, 0, f.rows+1), f.Names())
	for i := range f.rows {
		record := make([]string, len(f.cols))
		for j, c := range f.cols {
			record[j] = cmp.Or(c.Cell(i), "NaN")
		}
		records = append(records, record)
	}
	return records
}
