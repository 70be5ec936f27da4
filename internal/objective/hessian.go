package objective

import (
	"math"
	"sort"

	"github.com/lariat-stats/lariat/internal/gram"
	"github.com/lariat-stats/lariat/internal/kernel"
)

// byPanels reports whether the Hessian is a plain weighted Gram matrix of dense columns.
func (r *Rows) byPanels() bool { return r.Separable && !r.view.Sparse() }

// Hessian implements [Source].
func (r *Rows) Hessian(dst []float64, stride, first int) {
	if !r.byPanels() {
		r.hessianByRows(dst, stride, first)
		return
	}
	r.machine.Run(r.ctx, gram.Job{
		Sums: [][]float64{dst}, Stride: stride, First: first, Order: len(r.column), Rows: r.n, Tile: gram.Tile,
		Pack: func(p *gram.Panel, lo, hi int) {
			// The roots wait in the last vector's place, which is filled last.
			root := p.Vector(p.Count - 1)
			for i, h := range r.curve[lo:hi] {
				root[i] = math.Sqrt(h)
			}
			for c := range p.Count - 1 {
				r.view.Load(p.Vector(c), r.column[c], root, lo)
			}
			var last [gram.Tile]float64
			r.view.Load(last[:hi-lo], r.column[p.Count-1], root, lo)
			copy(root, last[:])
		},
	})
}

// hessianByRows multiplies the Hessian in η by one column at a time.
func (r *Rows) hessianByRows(dst []float64, stride, first int) {
	r.partial = Resize(r.partial, len(r.column))
	clear(r.change)
	for c := first; c < len(r.column) && r.ctx.Err() == nil; c++ {
		row, own := dst[(c-first)*stride:], int(r.output[c])
		r.view.Load(r.part(r.change, own), r.column[c], nil, 0)
		r.applyCurve()
		clear(r.part(r.change, own))
		for k := range r.lists {
			if k != own && r.couple == nil {
				continue
			}
			l := &r.lists[k]
			count := sort.Search(len(l.at), func(i int) bool { return int(l.at[i]) > c })
			r.view.Dots(r.partial, l.cols[:count], r.part(r.product, k), 0)
			for i, other := range l.at[:count] {
				row[other] += r.partial[i]
			}
		}
	}
}

// covariances computes the Gram matrices of groups, under the rows' own weights.
type covariances struct {
	rows    *Rows
	workers []struct{ panel, gram, zeros []float64 }
}

func newCovariances(r *Rows) *covariances {
	return &covariances{rows: r, workers: make([]struct{ panel, gram, zeros []float64 }, r.threads)}
}

func (c *covariances) of(cols []int32, worker int) func(i int) []float64 {
	r, s, size := c.rows, &c.workers[worker], len(cols)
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
	if len(s.panel) < 2*size*stride {
		s.panel = kernel.Aligned(2 * size * stride)
	}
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
