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
	"golang.org/x/sync/errgroup"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func init() { format.Parquet = read }

func read(in *io.SectionReader, want func(string) format.Want) iter.Seq2[format.Chunk, error] {
	var r reader
	return batch.Chunks("Parquet", func() ([]batch.Field, error) {
		err := r.open(in, want)
		return r.fields, err
	}, r.next)
}

// A reader steps through the wanted columns together.
type reader struct {
	fields     []batch.Field
	columns    []*pqarrow.ColumnReader
	read, rows int64
}

func (r *reader) open(in *io.SectionReader, want func(string) format.Want) error {
	mem := batch.Allocator(in.Size())
	props := parquet.NewReaderProperties(mem)
	// Otherwise a whole row group, which may be the whole file, is held at once.
	props.BufferedStreamEnabled = true
	props.MaxCompressedPageSize, props.MaxUncompressedPageSize = in.Size(), format.MaxExpanded(in.Size())
	pf, err := file.NewParquetReader(in, file.WithReadProps(props))
	if err != nil {
		return err
	}
	tree, err := pqarrow.NewFileReader(pf, pqarrow.ArrowReadProperties{}, mem)
	if err != nil {
		return err
	}
	var schema []arrow.Field
	for _, f := range tree.Manifest.Fields {
		schema = append(schema, *f.Field)
	}
	for i := range pf.NumRowGroups() {
		r.rows += pf.MetaData().RowGroup(i).NumRows()
	}
	r.fields = batch.Fields(schema, want)
	groups, leaves := make([]int, pf.NumRowGroups()), map[int]bool{}
	for i := range groups {
		groups[i] = i
	}
	for i := range pf.MetaData().Schema.NumColumns() {
		leaves[i] = true
	}
	r.columns = make([]*pqarrow.ColumnReader, len(r.fields))
	for k, f := range r.fields {
		if r.rows > 0 && err == nil {
			r.columns[k], err = tree.GetFieldReader(context.Background(), f.Index, leaves, groups)
		}
	}
	return err
}

func (r *reader) next() (chunk format.Chunk, err error) {
	n := min(batch.Rows(r.fields), r.rows-r.read)
	if n <= 0 {
		return chunk, nil
	}
	cols, errs := make([]dataframe.Column, len(r.fields)), make([]error, len(r.fields))
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for k := range cols {
		workers.Go(func() error {
			errs[k] = batch.Guard("Parquet", func() (err error) { cols[k], err = r.column(k, n); return err })
			return errs[k]
		})
	}
	if workers.Wait() != nil {
		return chunk, cmp.Or(errs...) // the leftmost, whichever came first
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
		if whole, err = array.Concatenate(pieces.Chunks(), memory.DefaultAllocator); err != nil {
			return col, err
		}
		defer whole.Release()
	}
	return batch.Column(field.Name, whole, field.Want)
}
