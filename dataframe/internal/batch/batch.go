// Package batch turns Arrow arrays into frames, for the Arrow and Parquet readers.
package batch

import (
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
func Frame(fields []Field, arrayOf func(Field) (arrow.Array, error)) (*dataframe.Frame, error) {
	cols := make([]dataframe.Column, len(fields))
	for k, field := range fields {
		arr, err := arrayOf(field)
		if err != nil {
			return nil, err
		}
		cols[k], err = Column(field.Name, arr, field.Want)
		arr.Release()
		if err != nil {
			return nil, err
		}
	}
	return dataframe.New(cols...)
}

// A Reader decodes one file of typed columns.
type Reader interface {
	// Open reads the schema, and returns the fields that are wanted.
	Open() ([]Field, error)
	// Next returns the next rows of those fields, or no frame after the last.
	Next() (format.Chunk, error)
}

// Chunks reads a file in the named format. For a file with no rows it yields one
// empty frame. Only r runs within [Guard], so a panic in the caller's loop is not
// mistaken for damage.
func Chunks(name string, r Reader) iter.Seq2[format.Chunk, error] {
	return func(yield func(format.Chunk, error) bool) {
		fields, err := Guard(name, r.Open)
		for first := true; err == nil; first = false {
			var chunk format.Chunk
			if len(fields) > 0 {
				chunk, err = Guard(name, r.Next)
			}
			if err == nil && chunk.Frame == nil && first {
				chunk.Frame, err = Guard(name, func() (*dataframe.Frame, error) { return Frame(fields, emptyArray) })
			}
			if err == nil && (chunk.Frame == nil || !yield(chunk, nil)) {
				return
			}
		}
		yield(format.Chunk{}, err)
	}
}

// emptyArray gives a file with no rows the kinds of its columns.
func emptyArray(f Field) (arrow.Array, error) {
	return array.MakeArrayOfNull(memory.DefaultAllocator, f.Type, 0), nil
}
