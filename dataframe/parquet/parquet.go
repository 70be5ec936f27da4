// Package parquet lets [dataframe.Read] and [dataframe.Scan] read Apache
// Parquet files, and folders of them. Import it for that effect:
//
//	import _ "github.com/lariat-stats/lariat/dataframe/parquet"
//
// Types become kinds as in package arrow. With [dataframe.Only], the other
// columns are not decoded. A factor of numbers has its levels in ascending
// order, since Parquet's writers keep the declared order only of text.
package parquet

import (
	"cmp"
	"io"
	"runtime"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/batch"
	"github.com/lariat-stats/lariat/dataframe/internal/format"
	"github.com/lariat-stats/lariat/internal/base/parallel"
)

// arrow-go's package file decodes the pages, and the files here make values of them. Its
// package pqarrow would do that too, but links all of gRPC into a program.

func init() { format.Parquet = open }

// A reader steps through the wanted columns together.
type reader struct {
	columns    []column
	read, rows int64
}

// A column is a field at the top of the schema.
type column struct {
	batch.Field
	root   *node
	levels []string // of a factor
}

// open is the [format.Columnar]. It prepares each wanted column, over all the row groups.
func open(in *io.SectionReader, request format.Request) (t format.Table, err error) {
	s, err := openSource(in)
	if err != nil {
		return t, err
	}
	schema, notes := s.arrowSchema()
	fields, said := batch.Fields(schema, notes, request.Want)
	r, roots := &reader{rows: s.rows}, s.roots()
	for _, f := range fields {
		c := column{Field: f, root: roots[f.Index]}
		if err := c.prepare(s); err != nil {
			return t, err
		}
		r.columns = append(r.columns, c)
	}
	empty, err := r.frame(0)
	return format.Table{Empty: empty, Notes: said, Next: r.next}, err
}

// prepare opens the column's leaves, and finds the levels of a factor.
func (c *column) prepare(s *source) (err error) {
	var declared arrow.DataType
	if c.root.isFlat() {
		declared = c.Type
	}
	for _, leaf := range c.root.leaves {
		if err := s.checkReadable(leaf.column); err != nil {
			return err
		}
		leaf.values = newLeaf(s, leaf.column, declared)
	}
	if c.Factor && c.root.isFlat() {
		c.levels, err = s.levels(c.root.column, c.Field)
	}
	c.Factor = c.levels != nil
	return err
}

func (r *reader) next() (chunk format.Chunk, err error) {
	n := min(int64(format.ChunkRows(len(r.columns))), r.rows-r.read)
	if n <= 0 {
		return chunk, nil
	}
	r.read += n
	chunk.Rows, chunk.Share = int(n), float64(r.read)/float64(r.rows)
	chunk.Frame, err = r.frame(chunk.Rows)
	return chunk, err
}

// frame decodes the next n rows of the columns in parallel. A panic can be recovered only
// on its own goroutine, so each has its own guard.
func (r *reader) frame(n int) (*dataframe.Frame, error) {
	cols, errs := make([]dataframe.Column, len(r.columns)), make([]error, len(r.columns))
	parallel.For(runtime.GOMAXPROCS(0), len(cols), func(k, _ int) {
		cols[k], errs[k] = format.Try(func() (dataframe.Column, error) {
			c := r.columns[k]
			view, err := c.root.read(n)
			if err != nil {
				return dataframe.Column{}, err
			}
			return c.Column(view, c.levels)
		})
	})
	if err := cmp.Or(errs...); err != nil {
		return nil, err // the leftmost, whichever came first
	}
	return dataframe.New(cols...)
}
