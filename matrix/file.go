package matrix

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/files/matfile"
	"github.com/lariat-stats/lariat/internal/files/mmap"
)

// ErrChanged is wrapped by the error for a mapped file that was cut short or
// written to while it was open.
var ErrChanged = mmap.ErrChanged

// A File is a read-only [mat.Matrix] from a file, which the solvers read in
// place. It is safe for concurrent use.
//
// A fit or prediction fails with [File.Err] if the file is closed or changed
// before it ends.
type File matfile.File

// An Option tells [Open] something that a file does not say.
type Option func(*settings)

type settings matfile.Options

// MinColumns pads a LIBSVM file with columns of zeros until it has p. That
// format does not record its width, so new data may seem narrower than the
// model. Other formats ignore the option.
func MinColumns(p int) Option { return func(s *settings) { s.MinColumns = p } }

// FirstIndex says that a LIBSVM file counts its columns from 0, or from 1. Without
// it, a file counts from 0 only if that index occurs. Other formats ignore the option.
func FirstIndex(first int) Option { return func(s *settings) { s.FirstIndex = &first } }

// Open opens a NumPy .npy, Matrix Market or LIBSVM file, which may be gzipped.
// The format is told from the contents.
//
// A column-major .npy file of float64, float32 or int8 is mapped, not loaded, so
// it may be larger than memory. Any other .npy file of real numbers is loaded if
// it needs at most 2 GiB. Matrix Market coordinates and LIBSVM stay sparse.
func Open(path string, opts ...Option) (*File, error) {
	var s settings
	for _, opt := range opts {
		opt(&s)
	}
	if s.MinColumns < 0 || s.MinColumns > math.MaxInt32 {
		return nil, fmt.Errorf("%w: MinColumns is %d; it must lie between 0 and %d",
			ErrShape, s.MinColumns, math.MaxInt32)
	}
	if s.FirstIndex != nil && *s.FirstIndex != 0 && *s.FirstIndex != 1 {
		return nil, fmt.Errorf("%w: FirstIndex is %d; it must be 0 or 1", ErrShape, *s.FirstIndex)
	}
	f, err := matfile.Open(path, matfile.Options(s))
	return (*File)(f), err
}

func (f *File) inner() *matfile.File { return (*matfile.File)(f) }

// Dims returns the numbers of rows and columns.
func (f *File) Dims() (n, p int) { return f.inner().Dims() }

// At returns entry (i, j), or NaN if the file is closed or has lost that part.
// As [mat.Matrix] requires, it panics outside the matrix.
func (f *File) At(i, j int) float64 {
	checkIndex(f, i, j)
	return f.inner().At(i, j)
}

// T returns the transpose, without a copy. A fit would copy it into memory.
func (f *File) T() mat.Matrix { return mat.Transpose{Matrix: f} }

// Names returns the names of the columns, or nil if the file has none. A .npy
// file holds them as an array of strings after the matrix. The slice is not copied.
func (f *File) Names() []string { return f.inner().Names() }

// Labels returns each row's label in a LIBSVM file, and nil for other formats.
// The slice is not copied.
func (f *File) Labels() []float64 { return f.inner().Labels() }

// Mapped reports whether the values are read from the file as they are needed,
// and so take no room on the heap.
func (f *File) Mapped() bool { return f.inner().Mapped() }

// Err returns nil while the file can be read. After that its error wraps
// [os.ErrClosed] or [ErrChanged].
func (f *File) Err() error { return f.inner().Err() }

// Close releases the file, once any fit that is reading it has returned. It does
// not wait for that, and may be called again.
func (f *File) Close() error { return f.inner().Close() }
