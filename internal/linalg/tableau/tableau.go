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
	// band is the number of rows that are stored, and updated, together.
	band = 8 * kernel.StripRows
)

// A Tableau starts as a symmetric matrix G. Once the indices A have been exchanged an odd
// number of times, and I are the others, it is
//
//	T[A,A] = −G[A,A]⁻¹,  T[A,I] = G[A,A]⁻¹·G[A,I],  T[I,I] = G[I,I] − G[I,A]·T[A,I].
//
// So if y = G·x, then T takes (y[A], x[I]) to (−x[A], y[I]).
type Tableau struct {
	order, threads int
	// rows holds a lower triangle, from which T differs by Σ weight·u·uᵀ over the lines u of pending.
	rows            [][]float64
	pending, weight []float64
	stride          int // of pending
	// left and right are the transpose of pending, with and without the weights.
	left, right []float64
	lines       [delay]int32 // 0, 1, 2, …
	coef        [delay]float64
}

// New returns the tableau of the matrix whose i-th row, as far as the diagonal, row gives.
func New(order, threads int, row func(i int) []float64) *Tableau {
	t := &Tableau{order: order, threads: threads, stride: kernel.PanelStride(order)}
	for top := 0; top < order; top += band {
		stride := t.bandStride(top)
		data := kernel.Aligned(band * stride)
		for i := top; i < min(order, top+band); i++ {
			t.rows = append(t.rows, data[(i-top)*stride:])
			copy(t.rows[i], row(i)[:i+1])
		}
	}
	t.pending = kernel.Aligned(delay * t.stride)
	width := kernel.PanelStride(delay)
	t.left, t.right = kernel.Aligned(order*width), kernel.Aligned(order*width)
	for k := range t.lines {
		t.lines[k] = int32(k)
	}
	return t
}

func (t *Tableau) bandStride(top int) int { return kernel.PanelStride(top + band) }

// Column sets dst to column c.
func (t *Tableau) Column(dst []float64, c int) {
	copy(dst, t.rows[c][:c])
	for i := c; i < t.order; i++ {
		dst[i] = t.rows[i][c]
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
	kernel.Centre(t.rows[c], column[:c], 0, scale, nil)
	for i := c + 1; i < t.order; i++ {
		t.rows[i][c] = scale * column[i]
	}
	t.rows[c][c] = -inverse
	for k := range t.weight {
		t.pending[k*t.stride+c] = 0
	}
	if len(t.weight) == delay {
		t.flush()
	}
}

// flush adds the pending terms to the triangle, the longest bands first.
func (t *Tableau) flush() {
	bands, width := (t.order+band-1)/band, kernel.PanelStride(delay)
	parallel.Ranges(t.threads, t.order, 4*band, func(lo, hi, _ int) {
		for i := lo; i < hi; i++ {
			line := t.right[i*width:][:delay]
			for k := range line {
				line[k] = t.pending[k*t.stride+i]
			}
			kernel.Mul(t.left[i*width:], line, t.weight)
		}
	})
	parallel.For(t.threads, bands, func(task, _ int) {
		top := (bands - 1 - task) * band
		height := min(band, t.order-top)
		left := t.left[top*width:]
		kernel.CrossLower(t.rows[top], t.bandStride(top), left, width, height, t.right, width, delay, top, 1)
	})
	t.weight = t.weight[:0]
}
