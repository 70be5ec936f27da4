// Package parquet lets [dataframe.Read] and [dataframe.Scan] read Apache
// Parquet files. Import it for that effect:
//
//	import _ "github.com/lariat-stats/lariat/dataframe/parquet"
//
// Types become kinds as in package arrow. With [dataframe.Only], the other
// columns are not decoded.
package parquet

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"runtime"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/base/parallel"
)

func init() { format.Parquet = read }

func read(in *io.SectionReader, want func(string) format.Want) iter.Seq2[format.Chunk, error] {
	return batch.Chunks("Parquet", &reader{in: in, want: want})
}

// A reader steps through the wanted columns together. It is a [batch.Reader].
type reader struct {
	in   *io.SectionReader
	want func(string) format.Want

	fields     []batch.Field
	columns    []*pqarrow.ColumnReader
	read, rows int64
}

// Open prepares a reader for each wanted column, over all the row groups. A
// nested column is stored as several leaves, and all of those are included.
func (r *reader) Open() ([]batch.Field, error) {
	size := r.in.Size()
	mem := batch.Allocator(size)
	props := parquet.NewReaderProperties(mem)
	// Otherwise a whole row group, which may be the whole file, is held at once.
	props.BufferedStreamEnabled = true
	props.MaxCompressedPageSize, props.MaxUncompressedPageSize = size, format.MaxExpanded(size)
	pf, err := file.NewParquetReader(r.in, file.WithReadProps(props))
	if err != nil {
		return nil, err
	}
	tree, err := pqarrow.NewFileReader(pf, pqarrow.ArrowReadProperties{}, mem)
	if err != nil {
		return nil, err
	}
	var schema []arrow.Field
	for _, f := range tree.Manifest.Fields {
		schema = append(schema, *f.Field)
	}
	groups, leaves := numeric.Sequence(pf.NumRowGroups()), map[int]bool{}
	for _, i := range groups {
		r.rows += pf.MetaData().RowGroup(i).NumRows()
	}
	for i := range pf.MetaData().Schema.NumColumns() {
		leaves[i] = true
	}
	r.fields = batch.Fields(schema, r.want)
	r.columns = make([]*pqarrow.ColumnReader, len(r.fields))
	for k, f := range r.fields {
		if r.rows > 0 && err == nil {
			r.columns[k], err = tree.GetFieldReader(context.Background(), f.Index, leaves, groups)
		}
	}
	return r.fields, err
}

// Next decodes the columns in parallel. A panic can be recovered only on its own
// goroutine, so each has its own guard.
func (r *reader) Next() (chunk format.Chunk, err error) {
	n := min(batch.Rows(r.fields), r.rows-r.read)
	if n <= 0 {
		return chunk, nil
	}
	cols, errs := make([]dataframe.Column, len(r.fields)), make([]error, len(r.fields))
	parallel.For(runtime.GOMAXPROCS(0), len(cols), func(k, _ int) {
		cols[k], errs[k] = batch.Guard("Parquet", func() (dataframe.Column, error) { return r.column(k, n) })
	})
	if err := cmp.Or(errs...); err != nil {
		return chunk, err // the leftmost, whichever came first
	}
	r.read += n
	chunk.Share = float64(r.read) / float64(r.rows)
	chunk.Frame, err = dataframe.New(cols...)
	return chunk, err
}

// column returns the next n rows of the field at index k.
func (r *reader) column(k int, n int64) (col dataframe.Column, err error) {
	field := r.fields[k]
	pieces, err := r.columns[k].NextBatch(n)
	if err != nil {
		return col, err
	}
	defer pieces.Release()
	if int64(pieces.Len()) != n {
		return col, fmt.Errorf("column %q does not have the %d rows that the file declares", field.Name, r.rows)
	}
	whole := pieces.Chunk(0)
	if len(pieces.Chunks()) > 1 {
		whole, err = array.Concatenate(pieces.Chunks(), memory.DefaultAllocator)
		if err != nil {
			return col, err
		}
		defer whole.Release()
	}
	return batch.Column(field.Name, whole, field.Want)
}
