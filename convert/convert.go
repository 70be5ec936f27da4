// Package convert writes the column-major .npy files that matrix.Open maps, from
// data that need not fit in memory.
//
// A file appears complete or not at all. Turning rows into columns takes two
// buffers of 32 MiB and, beside the output, a temporary file of the same size.
package convert

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/atomicfile"
	"github.com/lariat-stats/lariat/internal/npy"
	"github.com/lariat-stats/lariat/internal/storage"
)

// A Type is the form in which values are stored. A value that is missing,
// infinite or beyond the type is an error that names its row and column.
type Type uint8

// The types that a fit reads in place.
const (
	Float64 Type = iota
	Float32      // rounds to about seven digits
	Int8         // whole numbers from −128 to 127, such as genotypes
)

var stored = []npy.Type{npy.Float64, npy.Float32, npy.Int8}

// String returns NumPy's name for the type.
func (t Type) String() string {
	if int(t) >= len(stored) {
		return fmt.Sprintf("Type(%d)", uint8(t))
	}
	return stored[t].String()
}

// Options say how to convert a file. The zero value stores every column as float64.
type Options struct {
	Type Type
	// Drop names columns of a table to leave out, such as the response.
	Drop []string
	// Read holds the options for reading a table.
	Read []dataframe.Option
}

// File writes the matrix in src to dst, with the names of its columns. The
// source is a .npy file of any order and numeric type, or a table of numbers and
// booleans that [dataframe.Scan] reads.
func File(ctx context.Context, dst, src string, opts Options) error {
	from, _ := os.Stat(src) // The reader reports a missing source.
	if to, err := os.Stat(dst); err == nil && os.SameFile(from, to) {
		return fmt.Errorf("%s is both the source and the output; write to another file", dst)
	}
	return write(ctx, dst, opts.Type, func(o *output) error {
		if isArray(src) {
			return o.copyArray(src, opts)
		}
		return o.copyTable(src, opts)
	})
}

// Rows writes to dst the matrix whose rows come in the given blocks, top first.
// Names is nil, or has one for each column. A block may be reused once the next
// is asked for.
func Rows(ctx context.Context, dst string, t Type, names []string, blocks iter.Seq2[mat.Matrix, error]) error {
	return write(ctx, dst, t, func(o *output) error {
		if err := o.setNames(names); err != nil {
			return err
		}
		for block, err := range blocks {
			if err == nil {
				err = o.addBlock(block)
			}
			if err != nil {
				return err
			}
		}
		return o.finishRows()
	})
}

// An output is a file being written.
type output struct {
	ctx   context.Context
	w     *bufio.Writer
	dir   string
	t     npy.Type
	names []string
	rows  *transposer // nil until the first rows come
}

func write(ctx context.Context, dst string, t Type, fill func(*output) error) error {
	if int(t) >= len(stored) {
		return fmt.Errorf("%v is not a type; use Float64, Float32 or Int8", t)
	}
	return atomicfile.Write(dst, func(w io.Writer) error {
		o := &output{ctx: ctx, w: bufio.NewWriterSize(w, 1<<20), dir: filepath.Dir(dst), t: stored[t]}
		defer func() { o.rows.close() }()
		if err := fill(o); err != nil {
			return err
		}
		return cmp.Or(npy.WriteNames(o.w, o.names), o.w.Flush(), ctx.Err())
	})
}

func (o *output) setNames(names []string) error {
	o.names = slices.Clone(names)
	return npy.CheckNames(names)
}

func (o *output) addBlock(block mat.Matrix) error {
	if block == nil {
		return errors.New("a block is nil; yield a matrix or an error")
	}
	_, err := storage.Guard(block, func() (done struct{}, err error) {
		x := storage.Of(block)
		n, p := x.Dims()
		return done, o.addRows(n, p, func(dst []float64, j, lo int) { x.Load(dst, j, 0, 1, nil, lo) })
	})
	return err
}

// addRows appends n rows of p columns. Load fills dst with column j, from row lo on.
func (o *output) addRows(n, p int, load func(dst []float64, j, lo int)) error {
	switch {
	case n == 0:
		return o.ctx.Err()
	case p == 0:
		return errors.New("there are no columns to write")
	case o.names != nil && len(o.names) != p:
		return fmt.Errorf("a block has %d columns, and there are %d names; give one for each column", p, len(o.names))
	case o.rows == nil:
		o.rows = newTransposer(o.dir, p, o.t.Size, bufferBytes)
	}
	switch above := o.rows.count(); {
	case p != o.rows.columns:
		return fmt.Errorf("the block from row %d has %d columns; give %d, as before", above+1, p, o.rows.columns)
	case n > math.MaxInt32-above:
		return fmt.Errorf("there are more rows than the limit of %d; split the data", math.MaxInt32)
	}
	values := make([]float64, min(n, 1<<12))
	for lo, taken := 0, 0; lo < n; lo += taken {
		taken = min(n-lo, len(values), o.rows.room())
		for j := range p {
			load(values[:taken], j, lo)
			if i := npy.Encode(o.rows.space(j), o.t, values[:taken]); i >= 0 {
				return o.refuse(o.rows.count()+i, j, values[i])
			}
		}
		if err := cmp.Or(o.ctx.Err(), o.rows.advance(taken)); err != nil {
			return err
		}
	}
	return nil
}

func (o *output) finishRows() error {
	if o.rows == nil {
		return errors.New("there are no rows to write")
	}
	if err := npy.WriteHeader(o.w, o.t, o.rows.count(), o.rows.columns); err != nil {
		return err
	}
	return o.rows.writeColumns(o.ctx, o.w)
}

// refuse explains why entry (i, j) cannot be stored.
func (o *output) refuse(i, j int, v float64) error {
	place := fmt.Sprintf("row %d, column %d", i+1, j+1)
	if o.names != nil {
		place = fmt.Sprintf("row %d, column %q", i+1, o.names[j])
	}
	switch {
	case math.IsNaN(v):
		return fmt.Errorf("%s is missing, and a matrix can have no gaps; impute it, or remove the row or the column", place)
	case math.IsInf(v, 0):
		return fmt.Errorf("%s is infinite; correct it, or remove the row or the column", place)
	case o.t == npy.Int8:
		return fmt.Errorf("%s is %g, and int8 holds only whole numbers from -128 to 127; choose float32 or float64", place, v)
	}
	return fmt.Errorf("%s is %g, which is beyond the range of float32; choose float64", place, v)
}
