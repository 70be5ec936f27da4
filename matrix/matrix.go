// Package matrix holds design matrices by column, the form in which Lariat's
// solvers read them: dense, sparse, or mapped from a file.
//
// The solvers take any gonum [mat.Matrix]. They read a [Matrix], a [File] or
// the transpose of a [mat.Dense] where it lies, and copy other types once. They
// never write to a matrix, and standardise it without a copy.
package matrix

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// ErrShape is wrapped by the error for slices that do not form the matrix described.
var ErrShape = errors.New("matrix: bad shape")

// A Matrix is a read-only [mat.Matrix] stored by column. It is safe for
// concurrent use as long as the slices behind it do not change.
type Matrix columns.Matrix

// ColMajor returns the n × p matrix whose entry (i, j) is data[j*n+i]. The
// slice is not copied, nor even read: a fit reports any NaN or Inf.
func ColMajor(n, p int, data []float64) (*Matrix, error) {
	if err := checkDims(n, p); err != nil {
		return nil, err
	}
	if int64(len(data)) != int64(n)*int64(p) {
		return nil, fmt.Errorf("%w: data has %d values, but %d rows by %d columns need %d",
			ErrShape, len(data), n, p, int64(n)*int64(p))
	}
	return wrap(columns.NewDense(n, p, n, data)), nil
}

// CSC returns an n × p matrix in compressed sparse column form: column j has
// value[k] in row[k], for start[j] ≤ k < start[j+1]. Within a column the rows
// must ascend, without repeats. The slices are not copied.
func CSC(n, p int, start []int, row []int32, value []float64) (*Matrix, error) {
	if err := checkDims(n, p); err != nil {
		return nil, err
	}
	switch {
	case len(start) != p+1:
		return nil, fmt.Errorf("%w: start has %d values, but %d columns need %d", ErrShape, len(start), p, p+1)
	case len(row) != len(value):
		return nil, fmt.Errorf("%w: row has %d values and value has %d; give one row for each value",
			ErrShape, len(row), len(value))
	case start[0] != 0 || start[p] != len(row):
		return nil, fmt.Errorf("%w: start runs from %d to %d; it must run from 0 to the number of values, %d",
			ErrShape, start[0], start[p], len(row))
	}
	for j := range p {
		if start[j+1] < start[j] || start[j+1] > len(row) {
			return nil, fmt.Errorf("%w: start[%d] is %d; it must lie between start[%d] and the number of values, %d",
				ErrShape, j+1, start[j+1], j, len(row))
		}
		last := int32(-1)
		for _, i := range row[start[j]:start[j+1]] {
			switch {
			case i < 0 || int(i) >= n:
				return nil, fmt.Errorf("%w: column %d names row %d; rows run from 0 to %d", ErrShape, j, i, n-1)
			case i <= last:
				return nil, fmt.Errorf("%w: column %d has row %d after row %d; "+
					"sort each column's rows and add up repeats", ErrShape, j, i, last)
			}
			last = i
		}
	}
	return wrap(columns.NewSparse(n, p, start, row, value)), nil
}

// checkDims keeps both dimensions within an int32, the type of a sparse matrix's
// indices.
func checkDims(n, p int) error {
	if n < 0 || p < 0 || n > math.MaxInt32 || p > math.MaxInt32 {
		return fmt.Errorf("%w: %d rows by %d columns; each must lie between 0 and %d", ErrShape, n, p, math.MaxInt32)
	}
	return nil
}

func wrap(s columns.Store) *Matrix { return (*Matrix)(columns.Wrap(s)) }

func (m *Matrix) storage() columns.Store { return (*columns.Matrix)(m).Store() }

// Dims returns the numbers of rows and columns.
func (m *Matrix) Dims() (n, p int) { return m.storage().Dims() }

// At returns entry (i, j). As [mat.Matrix] requires, it panics outside the matrix.
func (m *Matrix) At(i, j int) float64 {
	checkIndex(m, i, j)
	return m.storage().At(i, j)
}

// checkIndex panics with gonum's own errors, as [mat.Dense] does.
func checkIndex(m mat.Matrix, i, j int) {
	n, p := m.Dims()
	if i < 0 || i >= n {
		panic(mat.ErrRowAccess)
	}
	if j < 0 || j >= p {
		panic(mat.ErrColAccess)
	}
}

// T returns the transpose, without a copy.
func (m *Matrix) T() mat.Matrix { return mat.Transpose{Matrix: m} }

// DoColNonZero calls fn for each nonzero entry of column j, in row order. It
// implements [mat.ColNonZeroDoer].
func (m *Matrix) DoColNonZero(j int, fn func(i, j int, v float64)) {
	if _, p := m.Dims(); j < 0 || j >= p {
		panic(mat.ErrColAccess)
	}
	columns.NonZeros(m.storage(), j, func(i int, v float64) { fn(i, j, v) })
}
