package dataframe

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/base/govalue"
)

// FromSlice returns a column with a copy of v. T may be any integer, float,
// string or bool type, [time.Time], a nullable such as sql.NullInt64 or
// sql.Null[T], or a pointer to one of those. Nil and null are missing. An
// integer type with a String method, as an enumeration has, gives Text; a
// [time.Duration] gives seconds.
func FromSlice[T any](name string, v []T) (Column, error) {
	slice := reflect.ValueOf(v)
	return reflectColumn(name, slice.Type().Elem(), len(v), slice.Index)
}

// FromStructs returns a frame with a row for each struct, or pointer to one,
// and a column for each exported field, of the types that [FromSlice] takes.
// Embedded structs lend their fields. The tag `dataframe:"name"` renames a
// field, and `dataframe:"-"` leaves it out.
func FromStructs[T any](rows []T) (*Frame, error) {
	typ := govalue.Pointee(reflect.TypeFor[T]())
	if typ.Kind() != reflect.Struct {
		return nil, fmt.Errorf("%v is not a struct; use FromSlice for a single column", typ)
	}
	slice := reflect.ValueOf(rows)
	var cols []Column
	for _, field := range govalue.Fields(typ) {
		col, err := reflectColumn(field.Name, field.Type, len(rows), func(i int) reflect.Value {
			return field.In(slice.Index(i))
		})
		if err != nil {
			return nil, fmt.Errorf("%w, or tag the field `dataframe:\"-\"`", err)
		}
		cols = append(cols, col)
	}
	if len(cols) == 0 {
		return nil, fmt.Errorf("%v has no exported fields; start their names with capitals", typ)
	}
	return New(cols...)
}

// FromMatrix returns a frame with a copy of each column of m. With no names,
// the columns are called V1, V2 and so on.
func FromMatrix(m mat.Matrix, names ...string) (*Frame, error) {
	if m == nil {
		return nil, errors.New("the matrix is nil")
	}
	_, p := m.Dims()
	if len(names) != 0 && len(names) != p {
		return nil, fmt.Errorf("the matrix has %s, but there are %s", plural(p, "column"), plural(len(names), "name"))
	}
	cols := make([]Column, p)
	for j := range cols {
		cols[j] = Numbers("V"+strconv.Itoa(j+1), mat.Col(nil, j, m))
		if len(names) > 0 {
			cols[j].name = names[j]
		}
	}
	return New(cols...)
}
