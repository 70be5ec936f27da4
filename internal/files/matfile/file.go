// Package matfile opens matrices saved as .npy, Matrix Market or LIBSVM.
package matfile

import (
	"errors"
	"fmt"
	"math"
	"os"
	"sync/atomic"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/files/mmap"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// A File is the representation of matrix.File, which the solvers reach by a
// conversion. So the public type need not export its storage.
type File struct {
	path string
	contents
	closed atomic.Bool
}

// contents are what a reader finds in a file.
type contents struct {
	store   columns.Store
	names   []string
	labels  []float64
	indices *indexing     // nil unless the file is LIBSVM
	mapping *mmap.Mapping // nil if the store is on the heap
}

// Options say what a LIBSVM file does not.
type Options struct {
	MinColumns int
	FirstIndex *int // nil if it is to be told from the file
}

// Open tells a file's format from its contents, and maps or loads it.
func Open(path string, opts Options) (*File, error) {
	in, err := OpenInput(path)
	if err != nil {
		return nil, err
	}
	f := &File{path: path}
	f.contents, err = in.read(opts)
	if f.mapping == nil {
		in.Close()
	}
	if err != nil {
		return nil, f.name(err)
	}
	return f, nil
}

// name puts the file's path before an error, if there is one.
func (f *File) name(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.path, err)
}

// Names returns the names of the columns, if the file has any.
func (f *File) Names() []string { return f.names }

// Labels returns the first field of each row of a LIBSVM file.
func (f *File) Labels() []float64 { return f.labels }

// Mapped reports whether the values stay in the file.
func (f *File) Mapped() bool { return f.mapping != nil }

// Dims returns the numbers of rows and columns, which are 0 for a nil or zero File.
func (f *File) Dims() (n, p int) {
	if f == nil || f.store == nil {
		return 0, 0
	}
	return f.store.Dims()
}

// Store returns the columns, to be read within [File.Guard]. Those of a closed
// file are all NaN, which every fit refuses.
func (f *File) Store() columns.Store {
	if n, p := f.Dims(); n == 0 || f.closed.Load() {
		return columns.NewDense(n, p, 0, numeric.NaNs(n))
	}
	return f.store
}

// At returns an entry, or NaN if it cannot be read.
func (f *File) At(i, j int) float64 {
	value := math.NaN()
	_ = f.read(func() { value = f.store.At(i, j) }) // A read that fails assigns nothing.
	return value
}

// Guard runs do, which may read the store, and fails if the file is closed or
// changed before it returns. A file closed meanwhile stays mapped until then.
func (f *File) Guard(do func()) error {
	if err := f.Err(); err != nil {
		return err
	}
	if err := f.read(do); err != nil {
		return f.name(err)
	}
	return f.Err()
}

// read runs do unless the file is closed. A mapping stays in place meanwhile.
func (f *File) read(do func()) error {
	switch {
	case f.closed.Load():
		return os.ErrClosed
	case f.mapping != nil:
		return f.mapping.Read(do)
	}
	do()
	return nil
}

// Err returns the reason that the file can no longer be read, if there is one.
func (f *File) Err() error {
	switch {
	case f == nil || f.store == nil:
		return errors.New("the matrix file was never opened; use matrix.Open, and check its error")
	case f.closed.Load():
		return f.name(fmt.Errorf("%w; close it only after its last use", os.ErrClosed))
	case f.mapping != nil:
		return f.name(f.mapping.Check())
	}
	return nil
}

// Close releases the file. It may be called again.
func (f *File) Close() error {
	if f == nil || f.closed.Swap(true) || f.mapping == nil {
		return nil
	}
	return f.name(f.mapping.Close())
}
