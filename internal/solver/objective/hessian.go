package objective

import (
	"sort"
	"sync"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/gram"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Hessian implements [Source].
func (r *Rows) Hessian(dst []float64, stride, first int) {
	switch {
	case r.hasBands():
		r.hessianByBands(dst, stride, first)
	case r.separable || r.couple == nil && len(r.lists[0].cols) == len(r.column):
		r.gram.Add(r.ctx, dst, stride, r.selected, r.column, first)
	case r.byPairsCost() < r.byRowsCost():
		r.hessianByPairs(dst, stride, first)
	case r.hessianBySplit(dst, stride, first):
	default:
		r.hessianByRows(dst, stride, first)
	}
}

// byRowsCost estimates the nanoseconds of hessianByRows.
func (r *Rows) byRowsCost() float64 {
	m, cells := float64(len(r.column)), float64(len(r.eta))
	if r.view.Sparse() || r.view.ByTerms() {
		return m * (r.reading/2 + 1.5*cells + m)
	}
	return 2*r.reading + 3*m*cells + m*m*(1+float64(r.n)/45)
}

// hessianByRows applies the Hessian in η to a batch of columns, and multiplies
// the results by the columns before them.
func (r *Rows) hessianByRows(dst []float64, stride, first int) {
	m, width := len(r.column), kernel.PanelStride(len(r.eta))
	batch := min(m-first, max(4, 1<<17/width))
	if r.view.Sparse() || r.view.ByTerms() {
		batch = 1
	}
	r.images = grow(r.images, batch*width)
	clear(r.change)
	for top := first; top < m && r.ctx.Err() == nil; top += batch {
		count := min(batch, m-top)
		for i := range count {
			own := r.part(r.change, int(r.output[top+i]))
			r.selected.Load(own, r.column[top+i], nil, 0)
			r.applyCurve(r.images[i*width:][:len(r.eta)])
			clear(own)
		}
		for k := range r.lists {
			l := &r.lists[k]
			before := sort.Search(len(l.at), func(i int) bool { return int(l.at[i]) >= top+count })
			products := r.crossImages(r.images[k*r.n:], width, count, l.cols[:before])
			for i := range count {
				row := dst[(top+i-first)*stride:]
				for at, c := range l.at[:before] {
					row[c] += products[i*before+at]
				}
			}
		}
	}
}

// crossImages returns the products of count vectors, width apart, with the listed columns.
func (r *Rows) crossImages(images []float64, width, count int, cols []int32) []float64 {
	r.partial = Resize(r.partial, count*len(cols))
	if count < 3 {
		for i := range count {
			r.selected.Dots(r.partial[i*len(cols):], cols, images[i*width:][:r.n], 0)
		}
		return r.partial
	}
	clear(r.partial)
	stride := kernel.PanelStride(min(r.n, gram.Tile))
	r.panel = grow(r.panel, len(cols)*stride)
	for lo := 0; lo < r.n && len(cols) > 0; lo += gram.Tile {
		length := min(gram.Tile, r.n-lo)
		for i, j := range cols {
			r.selected.Load(r.panel[i*stride:][:length], j, nil, lo)
		}
		kernel.Cross(r.partial, len(cols), images[lo:], width, count, r.panel, stride, len(cols), length, 1)
	}
	return r.partial
}

// grow returns aligned scratch space of at least the given length, reusing x if it can.
func grow(x []float64, length int) []float64 {
	if len(x) >= length {
		return x
	}
	return kernel.Aligned(max(length, len(x)*3/2))
}

// covariances computes the Gram matrices of groups, under the rows' own weights.
type covariances struct {
	rows    *Rows
	workers []struct{ panel, gram, zeros []float64 }
	// A table has one Gram matrix for all its groups.
	byTerms sync.Mutex
	gram    columns.Gram
}

func newCovariances(r *Rows) *covariances {
	c := &covariances{rows: r, workers: make([]struct{ panel, gram, zeros []float64 }, r.threads)}
	c.gram.Weigh(r.Weights)
	return c
}

func (c *covariances) of(cols []int32, worker int) func(i int) []float64 {
	r, s, size := c.rows, &c.workers[worker], len(cols)
	if r.view.ByTerms() {
		s.gram = Resize(s.gram, size)
		return func(i int) []float64 {
			c.byTerms.Lock()
			defer c.byTerms.Unlock()
			c.gram.Row(r.ctx, s.gram, r.view, cols[i], cols)
			return s.gram
		}
	}
	if r.view.Sparse() || size > max(r.n, 64) {
		// Only as many columns as the group's rank will be asked for.
		s.gram, s.zeros = Resize(s.gram, size), Resize(s.zeros, r.n)
		return func(i int) []float64 {
			r.view.Covariances(s.gram, cols[i], cols, s.zeros)
			return s.gram
		}
	}
	const tile = 2 * gram.Tile
	stride := kernel.PanelStride(min(tile, r.n))
	s.panel = grow(s.panel, 2*size*stride)
	plain, weighted := s.panel, s.panel[size*stride:]
	s.gram = Resize(s.gram, size*size)
	clear(s.gram)
	for lo := 0; lo < r.n; lo += tile {
		length := min(tile, r.n-lo)
		for i, j := range cols {
			r.view.Load(plain[i*stride:][:length], j, nil, lo)
			kernel.Mul(weighted[i*stride:], plain[i*stride:][:length], r.Weights[lo:])
		}
		kernel.CrossLower(s.gram, size, weighted, stride, size, plain, stride, length, 0, 1)
	}
	Mirror(s.gram, size, 0, size)
	return func(i int) []float64 { return s.gram[i*size:][:size] }
}
