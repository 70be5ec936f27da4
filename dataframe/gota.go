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
// every digit. [Frame.Records] is the way back.
func FromGota[T ~string, S GotaSeries](df GotaFrame[T, S]) (*Frame, error) {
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
	return New(cols...)
}

// FromGotaSeries returns a copy of a gota Series, as a column with the given name.
func FromGotaSeries[T ~string](name string, s interface {
	GotaSeries
	Type() T
}) (Column, error) {
	return gotaColumn(name, string(s.Type()), s)
}

// gotaColumn copies a series, given gota's name for its type.
func gotaColumn(name, typ string, s GotaSeries) (Column, error) {
	switch typ {
	case "string":
		return Strings(name, masked(s.Records(), s.IsNaN(), "")), nil
	case "bool":
		return Column{name: name, kind: Bool, floats: masked(s.Float(), s.IsNaN(), math.NaN())}, nil
	case "int", "float":
		// Records would round to six decimals.
		return Numbers(name, masked(s.Float(), s.IsNaN(), math.NaN())), nil
	}
	return Column{}, fmt.Errorf("the gota series %q has the unknown type %q; check its Err field", name, typ)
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

// Records returns the names and then each row, with cells as [Column.Cell]
// gives them and "NaN" for missing values. gota's LoadRecords takes them with
// no loss of digits.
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
