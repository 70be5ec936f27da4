// Package tableau exchanges the inputs and outputs of a symmetric linear map, one at a time.
// This is the sweep operator of stepwise regression.
package tableau

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

const (
	// delay is how many exchanges share one pass over the matrix.
	delay = 64
	// side is the order of a tile, whose entries are stored, and updated, together.
	side = 8 * kernel.StripRows
)

// A tile is a square of the matrix, a row after another.
type tile = [side * side]float64

// A Tableau starts as a symmetric matrix G. Once the indices A have been exchanged an odd
// number of times, and I are the others, it is
//
//	T[A,A] = −G[A,A]⁻¹,  T[A,I] = G[A,A]⁻¹·G[A,I],  T[I,I] = G[I,I] − G[I,A]·T[A,I].
//
// So if y = G·x, then T takes (y[A], x[I]) to (−x[A], y[I]).
type Tableau struct {
	order int
	// bands holds the tiles of a lower triangle, by row and column. T differs from it by
	// Σ weight·u·uᵀ over the lines u of pending.
	bands           [][]tile
	pending, weight []float64
	stride          int          // of pending
	lines           [delay]int32 // 0, 1, 2, …
	coef            [delay]float64
	workers         []scratch
}

// scratch holds a band's columns of pending, transposed and weighted, and their product with a tile's.
type scratch struct {
	left    [side * delay]float64
	product tile
}

// New returns the tableau of the matrix whose i-th row, as far as the diagonal, row gives.
func New(order, threads int, row func(i int) []float64) *Tableau {
	bands := (order + side - 1) / side
	t := &Tableau{order: order, stride: kernel.PanelStride(bands * side), workers: make([]scratch, min(threads, bands))}
	for band := range bands {
		t.bands = append(t.bands, make([]tile, band+1))
	}
	for i := range order {
		values := row(i)[:i+1]
		for k := range t.bands[i/side] {
			copy(t.piece(i, k), values[k*side:])
		}
	}
	t.pending = kernel.Aligned(delay * t.stride)
	for k := range t.lines {
		t.lines[k] = int32(k)
	}
	return t
}

// piece returns the part of row i that is in its k-th tile.
func (t *Tableau) piece(i, k int) []float64 { return t.bands[i/side][k][i%side*side:][:side] }

// eachBelow calls do for each tile that column c passes through from the diagonal down. The part
// of column that it is given belongs at every side-th of the entries.
func (t *Tableau) eachBelow(column []float64, c int, do func(part, entries []float64)) {
	for top := c; top < t.order; {
		end := min(t.order, top-top%side+side)
		do(column[top:end], t.bands[top/side][c/side][top%side*side+c%side:])
		top = end
	}
}

// Column sets dst to column c.
func (t *Tableau) Column(dst []float64, c int) {
	t.eachBelow(dst, c, func(part, entries []float64) {
		for i := range part {
			part[i] = entries[i*side]
		}
	})
	for k := range t.bands[c/side] {
		copy(dst[k*side:c], t.piece(c, k))
	}
	for k, weight := range t.weight {
		t.coef[k] = weight * t.pending[k*t.stride+c]
	}
	kernel.Combine(dst[:t.order], t.pending, t.stride, t.lines[:len(t.weight)], nil, t.coef[:])
}

// Exchange pivots on index c, given its column. The pivot is positive if c is joining A,
// and negative if it is leaving, so long as G[A,A] is positive definite.
func (t *Tableau) Exchange(c int, column []float64) {
	inverse := 1 / column[c]
	scale := math.Abs(inverse)
	copy(t.pending[len(t.weight)*t.stride:], column[:t.order])
	t.weight = append(t.weight, -inverse)
	// Row and column c are set outright, so no pending term may touch them.
	for k := range t.bands[c/side] {
		kernel.Centre(t.piece(c, k), column[k*side:min(c, (k+1)*side)], 0, scale, nil)
	}
	t.eachBelow(column, c, func(part, entries []float64) {
		for i, value := range part {
			entries[i*side] = scale * value
		}
	})
	t.piece(c, c/side)[c%side] = -inverse
	for k := range t.weight {
		t.pending[k*t.stride+c] = 0
	}
	if len(t.weight) == delay {
		t.flush()
	}
}

// flush adds the pending terms to the triangle, the longest bands first.
func (t *Tableau) flush() {
	parallel.For(len(t.workers), len(t.bands), func(task, worker int) {
		band, s := len(t.bands)-1-task, &t.workers[worker]
		for k, weight := range t.weight {
			for i, u := range t.pending[k*t.stride+band*side:][:side] {
				s.left[i*delay+k] = weight * u
			}
		}
		for k := range t.bands[band] {
			kernel.Product(s.product[:], side, s.left[:], delay, side, t.pending[k*side:], t.stride, side, delay)
			kernel.Axpy(1, s.product[:], t.bands[band][k][:])
		}
	})
	t.weight = t.weight[:0]
}
