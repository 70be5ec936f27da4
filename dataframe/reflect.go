package dataframe

import (
	"fmt"
	"reflect"

	"github.com/lariat-stats/lariat/internal/base/govalue"
)

// kindOf returns the kind of column that holds values of type t, by the rules of
// [FromSlice], and whether there is one.
func kindOf(t reflect.Type) (Kind, bool) {
	reader, ok := govalue.ReaderOf(t)
	return Kind(reader.Kind), ok
}

// reflectColumn makes a column of the n values that at returns, which are of
// type t. The zero [reflect.Value] is missing.
func reflectColumn(name string, t reflect.Type, n int, at func(int) reflect.Value) (Column, error) {
	reader, ok := govalue.ReaderOf(t)
	if !ok {
		return Column{}, fmt.Errorf("column %q has type %v; convert it to a number, string, bool or time", name, t)
	}
	b := builder{name: name, kind: Kind(reader.Kind)}
	b.reserve(n, 1)
	for i := range n {
		if err := b.appendRead(reader, at(i)); err != nil {
			return Column{}, fmt.Errorf("column %q, index %d: %w", name, i, err)
		}
	}
	return b.finish(), nil
}

// appendValue adds v, a plain value of the builder's kind.
func (b *builder) appendValue(v reflect.Value) error {
	reader := govalue.Reader{Kind: govalue.Kind(b.kind)}
	return b.appendRead(reader, v)
}

func (b *builder) appendRead(reader govalue.Reader, v reflect.Value) error {
	var c govalue.Cell
	if err := reader.Read(&c, v); err != nil {
		return err
	}
	switch {
	case c.IsMissing():
		b.appendMissing()
	case b.kind == Text:
		b.codes = append(b.codes, b.dict.code(c.Text))
	case b.kind == Time:
		b.times = append(b.times, c.Time)
	default:
		b.floats = append(b.floats, c.Number)
	}
	return nil
}
