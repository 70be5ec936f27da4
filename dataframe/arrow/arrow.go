// Package arrow makes frames from Apache Arrow records. Importing it also lets
// [dataframe.Read] and [dataframe.Scan] read Arrow files and streams, which
// include Feather version 2.
//
// Integers, floats and decimals become numbers, and durations seconds. Dates
// and timestamps become times. A dictionary takes the kind of its values.
// Everything else, lists and structs included, becomes text.
package arrow

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func init() { format.Arrow = read }

// FromRecords returns a frame with a copy of the rows of the records, which
// must have the same schema. It does not release them.
func FromRecords(records ...arrow.RecordBatch) (*dataframe.Frame, error) {
	if len(records) == 0 {
		return nil, errors.New("there are no records; give at least one, for its schema")
	}
	for i, r := range records {
		if r == nil || !r.Schema().Equal(records[0].Schema()) {
			return nil, fmt.Errorf("the record at index %d is nil, or does not have the schema of the first", i)
		}
	}
	var cols []dataframe.Column
	for _, field := range batch.Fields(records[0].Schema().Fields(), func(string) format.Want { return format.AsStored }) {
		pieces := make([]arrow.Array, len(records))
		for i, r := range records {
			pieces[i] = r.Column(field.Index)
		}
		whole, err := array.Concatenate(pieces, memory.DefaultAllocator)
		if err != nil {
			return nil, fmt.Errorf("column %q: %w", field.Name, err)
		}
		col, err := batch.Column(field.Name, whole, field.Want)
		whole.Release()
		if e, ok := errors.AsType[*dataframe.ReadError](err); ok {
			e.Problem, e.Remedies = e.Problem+"; cast the column to strings or floats", nil
		}
		if err != nil {
			return nil, err
		}
		cols = append(cols, col)
	}
	return dataframe.New(cols...)
}

// A source gives the records of a file or a stream, and then io.EOF. Each is
// valid until the next.
type source interface {
	Schema() *arrow.Schema
	Read() (arrow.RecordBatch, error)
}

func open(file *io.SectionReader) (source, error) {
	opts := []ipc.Option{
		ipc.WithAllocator(batch.Allocator(file.Size())),
		ipc.WithMetadataSizeLimit(file.Size()),
		ipc.WithBodySizeLimit(file.Size()),
	}
	var first [1]byte
	if _, err := file.ReadAt(first[:], 0); err != nil {
		return nil, err
	}
	if first[0] == ipc.Magic[0] {
		verifyFile(file)
		return ipc.NewFileReader(file, opts...)
	}
	verifyStream(file)
	return ipc.NewReader(bufio.NewReader(io.NewSectionReader(file, 0, file.Size())), opts...)
}

func read(file *io.SectionReader, want func(string) format.Want) iter.Seq2[format.Chunk, error] {
	var (
		records source
		fields  []batch.Field
		record  arrow.RecordBatch
		row     int64 // of record
	)
	return batch.Chunks("Arrow", func() (_ []batch.Field, err error) {
		if records, err = open(file); err == nil {
			fields = batch.Fields(records.Schema().Fields(), want)
		}
		return fields, err
	}, func() (chunk format.Chunk, err error) {
		for ; record == nil || row >= record.NumRows(); row = 0 {
			if record, err = records.Read(); errors.Is(err, io.EOF) {
				return chunk, nil
			} else if err != nil {
				return chunk, err
			}
		}
		start := row
		row = min(row+batch.Rows(fields), record.NumRows())
		chunk.Frame, err = batch.Frame(fields, func(f batch.Field) arrow.Array {
			return array.NewSlice(record.Column(f.Index), start, row)
		})
		return chunk, err
	})
}
