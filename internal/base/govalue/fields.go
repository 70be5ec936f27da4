package govalue

import (
	"reflect"
	"slices"
)

// A Field is a field of a struct that stands for a column.
type Field struct {
	Name  string // of the column
	Type  reflect.Type
	index []int
}

// Fields returns the exported fields of a struct type. Embedded structs lend theirs. The tag
// `dataframe:"name"` renames a field, and `dataframe:"-"` leaves it out.
func Fields(t reflect.Type) (fields []Field) {
	var closed []int // an embedded field whose own fields are not columns
	for _, field := range reflect.VisibleFields(t) {
		name, tagged := field.Tag.Lookup("dataframe")
		if !tagged {
			name = field.Name
		}
		if len(closed) > 0 && len(field.Index) > len(closed) && slices.Equal(field.Index[:len(closed)], closed) {
			continue
		}
		if name != "-" && promotesFields(field) {
			continue
		}
		closed = field.Index
		if name != "-" && field.IsExported() {
			fields = append(fields, Field{name, field.Type, field.Index})
		}
	}
	return fields
}

// promotesFields reports whether a field is an embedded struct that stands for
// its own fields. One such as [time.Time] is a single value instead.
func promotesFields(field reflect.StructField) bool {
	_, single := ReaderOf(field.Type)
	return field.Anonymous && !single && Pointee(field.Type).Kind() == reflect.Struct
}

// IsFixedIn reports whether no pointer lies between a variable of type t and the field, so
// that [Field.In] gives one place whatever the variable holds.
func (f *Field) IsFixedIn(t reflect.Type) bool {
	for _, i := range f.index {
		if t.Kind() == reflect.Pointer {
			return false
		}
		t = t.Field(i).Type
	}
	return true
}

// In returns the field of a struct, or of a pointer to one. Behind a nil pointer it is the
// zero [reflect.Value].
func (f *Field) In(v reflect.Value) reflect.Value {
	for _, i := range f.index {
		v = reflect.Indirect(v)
		if !v.IsValid() {
			break
		}
		v = v.Field(i)
	}
	return v
}
