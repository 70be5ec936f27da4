// Package convert writes the column-major .npy files that matrix.Open maps, from
// data that need not fit in memory.
//
// A file appears complete or not at all. Turning rows into columns takes two
// buffers of 32 MiB and, beside the output, a temporary file of the same size.
package convert

import (
	"context"
	"fmt"
	"iter"
	"os"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/files/npy"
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

// stored is indexed by [Type].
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
		// A pipe cannot be read twice, so it counts as a table.
		if from == nil || !from.Mode().IsRegular() {
			return o.copyTable(src, opts)
		}
		return o.copyFile(src, opts)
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
