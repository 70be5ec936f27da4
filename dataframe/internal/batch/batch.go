// Package batch turns Arrow arrays into frames, for the Arrow and Parquet readers.
package batch

import (
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A Field is a column of a schema that is to be read.
type Field struct {
	Index int
	Name  string
	Type  arrow.DataType
	Want  format.Want
}

// Fields returns the fields that are wanted, with distinct names. The index
// that pandas saves is left out, like row names, unless it is given a kind.
func Fields(schema []arrow.Field, want func(string) format.Want) []Field {
	names := make([]string, len(schema))
	for j, field := range schema {
		names[j] = field.Name
	}
	names, _ = format.DistinctNames(names)
	var fields []Field
	for j, name := range names {
		if w := want(name); w != format.Skip && (w != format.AsStored || !strings.HasPrefix(name, "__index_level_")) {
			fields = append(fields, Field{j, name, schema[j].Type, w})
		}
	}
	return fields
}

// Rows returns the number of rows in a chunk of about 4 MiB.
func Rows(fields []Field) int64 { return int64(max(16, (1<<19)/max(1, len(fields)))) }

// Frame returns a frame of the arrays that the function gives for the fields,
// and releases them.
func Frame(fields []Field, arrayOf func(Field) arrow.Array) (*dataframe.Frame, error) {
	cols := make([]dataframe.Column, len(fields))
	for k, field := range fields {
		arr := arrayOf(field)
		var err error
		cols[k], err = Column(field.Name, arr, field.Want)
		if arr.Release(); err != nil {
			return nil, err
		}
	}
	return dataframe.New(cols...)
}

// Chunks reads a file in the named format: it calls open, and then next until
// that gives no frame. For a file with no rows it yields one empty frame.
func Chunks(name string, open func() ([]Field, error), next func() (format.Chunk, error)) iter.Seq2[format.Chunk, error] {
	return func(yield func(format.Chunk, error) bool) {
		var fields []Field
		err := Guard(name, func() (err error) { fields, err = open(); return err })
		for first := true; err == nil; first = false {
			var chunk format.Chunk
			err = Guard(name, func() (err error) {
				if len(fields) > 0 {
					chunk, err = next()
				}
				if err == nil && chunk.Frame == nil && first {
					chunk.Frame, err = Frame(fields, emptyArray)
				}
				return err
			})
			if err == nil && (chunk.Frame == nil || !yield(chunk, nil)) {
				return
			}
		}
		yield(format.Chunk{}, err)
	}
}

func emptyArray(f Field) arrow.Array {
	return array.MakeArrayOfNull(memory.DefaultAllocator, f.Type, 0)
}

// Guard runs a step of decoding a file in the named format. It turns an error
// from arrow-go, or the panic with which it may meet bad bytes, into a ReadError.
func Guard(name string, step func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
		if _, explained := errors.AsType[*dataframe.ReadError](err); err != nil && !explained {
			err = &dataframe.ReadError{Problem: fmt.Sprintf("the %s file is damaged, cut short or of a kind that cannot be read (%v); copy or export it again", name, err)}
		}
	}()
	return step()
}

// Allocator returns an allocator that panics, for [Guard] to report, rather
// than give more at once than a file of the given size may unpack to.
func Allocator(size int64) memory.Allocator {
	return limited{memory.NewGoAllocator(), format.MaxExpanded(size)}
}

type limited struct {
	memory.Allocator
	limit int64
}

func (a limited) check(size int) {
	if int64(size) > a.limit {
		panic(fmt.Sprintf("it declares a buffer of %d bytes, more than the limit of %d MiB for its size", size, a.limit>>20))
	}
}

func (a limited) Allocate(size int) []byte {
	a.check(size)
	return a.Allocator.Allocate(size)
}

func (a limited) Reallocate(size int, b []byte) []byte {
	a.check(size)
	return a.Allocator.Reallocate(size, b)
}
