// Package columns stores a design matrix by column, and standardises it as a
// view. It is the only place that tells dense storage from sparse, and from a table's terms.
package columns

import "gonum.org/v1/gonum/mat"

// A Store holds the columns of a matrix. It is safe for concurrent use.
//
// The arithmetic methods touch stored entries only, less the given centre. A
// column with gaps must be given a centre of zero; [View] makes up the
// difference. A nil centre means zeros, and nil weights mean ones. Where there
// is a lo, the vector covers the rows from lo on, and a sparse store takes only
// whole columns.
type Store interface {
	Dims() (n, p int)
	At(i, j int) float64
	// Entries returns how many values column j stores.
	Entries(j int) int
	// Load sets dst to a·w∘(x−c) for column j, gaps included, from any row lo.
	Load(dst []float64, j int, c, a float64, w []float64, lo int)

	// full reports whether column j has no gaps, so that it may be given a centre.
	full(j int) bool
	dot(j int, c float64, v []float64) float64
	axpy(a float64, j int, c float64, w, v []float64)
	dots(dst []float64, cols []int32, centre, v []float64, lo int)
	combine(v []float64, cols []int32, centre, coef []float64, lo int)
	// moments is kernel.Moments from column first on; centre starts there too.
	moments(sum, square, cross []float64, first int, centre, w, r []float64)
}

// Matrix is the representation of the public matrix type.
type Matrix struct{ store Store }

// Wrap returns a Matrix over s.
func Wrap(s Store) *Matrix { return &Matrix{s} }

// Store returns the storage, which is empty for a nil or zero Matrix.
func (m *Matrix) Store() Store {
	if m == nil || m.store == nil {
		return NewDense[float64](0, 0, 0, nil)
	}
	return m.store
}

// Copy returns x in column-major storage. It does not copy a transposed gonum
// matrix, which is column-major already, and keeps a sparse matrix sparse.
func Copy(x mat.Matrix) Store {
	n, p := x.Dims()
	if t, ok := x.(mat.Transpose); ok {
		if inner, ok := t.Matrix.(mat.RawMatrixer); ok {
			raw := inner.RawMatrix()
			return NewDense(n, p, raw.Stride, raw.Data)
		}
	}
	if sparse, ok := x.(mat.NonZeroDoer); ok {
		return gather(n, p, sparse)
	}
	data := make([]float64, n*p)
	if dense, ok := x.(mat.RawMatrixer); ok {
		raw := dense.RawMatrix()
		transpose(data, raw.Data, n, p, raw.Stride)
		return NewDense(n, p, n, data)
	}
	for j := range p {
		for i := range n {
			data[j*n+i] = x.At(i, j)
		}
	}
	return NewDense(n, p, n, data)
}

// transpose works in tiles so that both sides stay in cache.
func transpose(dst, src []float64, n, p, stride int) {
	const tile = 32
	for top := 0; top < n; top += tile {
		for j := range p {
			column := dst[j*n+top : j*n+min(n, top+tile)]
			for i := range column {
				column[i] = src[(top+i)*stride+j]
			}
		}
	}
}

// IsSparse reports whether s stores only its nonzero entries.
func IsSparse(s Store) bool {
	_, sparse := s.(*csc)
	return sparse
}
