package arrow

import (
	"bufio"
	"errors"
	"io"
	"iter"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

// A source gives the records of a file or a stream, and then io.EOF. Each is
// valid until the next.
type source interface {
	Schema() *arrow.Schema
	Read() (arrow.RecordBatch, error)
}

// open verifies the metadata, and returns a reader for the file format or the
// stream format. Of the two, only the first starts with a magic number.
func open(file *io.SectionReader) (source, error) {
	opts := []ipc.Option{
		ipc.WithAllocator(batch.Allocator(file.Size())),
		ipc.WithMetadataSizeLimit(file.Size()),
		ipc.WithBodySizeLimit(file.Size()),
	}
	if bytesAt(file, 0, 1)[0] == ipc.Magic[0] {
		verifyFile(file)
		return ipc.NewFileReader(file, opts...)
	}
	verifyStream(file)
	return ipc.NewReader(bufio.NewReader(io.NewSectionReader(file, 0, file.Size())), opts...)
}

func read(file *io.SectionReader, want func(string) format.Want) iter.Seq2[format.Chunk, error] {
	return batch.Chunks("Arrow", &reader{file: file, want: want})
}

// A reader cuts a file's records, which may be of any length, into chunks. It is
// a [batch.Reader].
type reader struct {
	file *io.SectionReader
	want func(string) format.Want

	records source
	fields  []batch.Field
	record  arrow.RecordBatch
	row     int64 // the first of record that is in no chunk yet
}

func (r *reader) Open() (_ []batch.Field, err error) {
	r.records, err = open(r.file)
	if err == nil {
		r.fields = batch.Fields(r.records.Schema().Fields(), r.want)
	}
	return r.fields, err
}

func (r *reader) Next() (chunk format.Chunk, err error) {
	for ; r.record == nil || r.row >= r.record.NumRows(); r.row = 0 {
		r.record, err = r.records.Read()
		if errors.Is(err, io.EOF) {
			return chunk, nil
		}
		if err != nil {
			return chunk, err
		}
	}
	start := r.row
	r.row = min(start+batch.Rows(r.fields), r.record.NumRows())
	chunk.Frame, err = batch.Frame(r.fields, func(f batch.Field) (arrow.Array, error) {
		return array.NewSlice(r.record.Column(f.Index), start, r.row), nil
	})
	return chunk, err
}
