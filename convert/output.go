package convert

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/files/atomicfile"
	"github.com/lariat-stats/lariat/internal/files/npy"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// An output is a file being written. The header of a .npy file gives the number
// of rows, so a source that comes by rows goes through a transposer, and nothing
// is written until it ends.
type output struct {
	ctx   context.Context
	w     *bufio.Writer // keeps its first error for the next Write or Flush
	dir   string
	t     npy.Type
	names []string
	rows  *transposer // nil until the first rows come
}

// write makes dst from the matrix that fill writes, followed by the names. After
// an error or a cancellation, dst is as it was.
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

// setNames checks the names before any of the long work, though they are written
// last.
func (o *output) setNames(names []string) error {
	o.names = slices.Clone(names)
	return npy.CheckNames(names)
}

// addBlock appends a matrix's rows. It may be a mapped file, so it is read under
// a guard.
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

// addRows appends n rows of p columns. Load fills dst with column j, from row lo
// on. Values are encoded in runs short enough to stay in the cache.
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

// finishRows writes the header and the columns, once every row has come.
func (o *output) finishRows() error {
	if o.rows == nil {
		return errors.New("there are no rows to write")
	}
	npy.WriteHeader(o.w, o.t, o.rows.count(), o.rows.columns)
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
		return fmt.Errorf("%s is missing, and a matrix can have no gaps; "+
			"impute it, or remove the row or the column", place)
	case math.IsInf(v, 0):
		return fmt.Errorf("%s is infinite; correct it, or remove the row or the column", place)
	case o.t == npy.Int8:
		return fmt.Errorf("%s is %g, and int8 holds only whole numbers from -128 to 127; "+
			"choose float32 or float64", place, v)
	}
	return fmt.Errorf("%s is %g, which is beyond the range of float32; choose float64", place, v)
}
