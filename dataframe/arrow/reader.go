package arrow

import (
	"errors"
	"io"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A reader cuts a file's records, which may be of any length, into chunks.
type reader struct {
	records batch.Records
	fields  []batch.Field
	record  arrow.RecordBatch // nil after the last
	row     int64             // the first of record that is in no chunk yet
}

// open is the [format.Columnar]. The dictionaries come with the records, so it reads the
// first to learn the levels.
func open(file *io.SectionReader, request format.Request) (t format.Table, err error) {
	r := &reader{}
	r.records, err = batch.Open(file)
	if err != nil {
		return t, err
	}
	schema := r.records.Schema()
	r.fields, t.Notes = batch.Fields(schema.Fields(), schema.Metadata(), request.Want)
	if err := r.advance(); err != nil {
		return t, err
	}
	t.Next = r.next
	t.Empty, err = batch.Frame(r.fields, func(f batch.Field) (arrow.Array, error) {
		if r.record == nil {
			return array.MakeArrayOfNull(memory.DefaultAllocator, f.Type, 0), nil
		}
		return array.NewSlice(r.record.Column(f.Index), 0, 0), nil
	})
	return t, err
}

// advance moves to the next record that has rows.
func (r *reader) advance() (err error) {
	for r.row = 0; ; {
		r.record, err = r.records.Read()
		if errors.Is(err, io.EOF) {
			r.record = nil
			return nil
		}
		if err != nil || r.record.NumRows() > 0 {
			return err
		}
	}
}

func (r *reader) next() (chunk format.Chunk, err error) {
	if r.record != nil && r.row == r.record.NumRows() {
		err = r.advance()
	}
	if err != nil || r.record == nil {
		return chunk, err
	}
	start := r.row
	r.row = min(start+int64(format.ChunkRows(len(r.fields))), r.record.NumRows())
	chunk.Rows = int(r.row - start)
	chunk.Frame, err = batch.Frame(r.fields, func(f batch.Field) (arrow.Array, error) {
		return array.NewSlice(r.record.Column(f.Index), start, r.row), nil
	})
	return chunk, err
}
