package columns

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/gram"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A Gram multiplies a view's working columns with each other under weights, in the
// way that suits their storage. The zero value is ready, and keeps its scratch space.
type Gram struct {
	weights []float64
	panels  *gram.Accumulator
	sparse  sparseGram
	table   tableGram
	summed  bool      // table is under the current weights
	row     []float64 // scratch
	border  []float64 // scratch
}

// Weigh gives the weights, none of them negative, which must not change until the next call.
func (g *Gram) Weigh(weights []float64) { g.weights, g.summed = weights, false }

// Add adds the product of working columns cols[c] and cols[o] to
// dst[(c−first)*stride+o], for c ≥ first and o ≤ c. It may overwrite the rest of those rows.
func (g *Gram) Add(ctx context.Context, dst []float64, stride int, v *View, cols []int32, first int) {
	switch {
	case v.table != nil:
		g.row = slices.Grow(g.row[:0], len(cols))
		for c := first; c < len(cols) && ctx.Err() == nil; c++ {
			row := g.row[:c+1]
			g.Row(ctx, row, v, cols[c], cols[:c+1])
			kernel.Axpy(1, row, dst[(c-first)*stride:])
		}
	case v.Sparse():
		g.sparse.add(ctx, dst, stride, v, cols, first, g.weights)
	case isBorder(v, cols, first):
		g.addBorder(ctx, dst, stride, v, cols, first)
	default:
		load := func(dst []float64, c int, root []float64, lo int) { v.Load(dst, cols[c], root, lo) }
		g.byPanels(ctx, v, gram.Job{Sums: [][]float64{dst}, Stride: stride, First: first, Order: len(cols)}, load)
	}
}

// byPanels completes and runs a job on dense vectors, each of which load multiplies by √w.
func (g *Gram) byPanels(ctx context.Context, v *View, job gram.Job, load func([]float64, int, []float64, int)) {
	if g.panels == nil {
		g.panels = gram.NewAccumulator(v.threads)
	}
	job.Rows, job.Tile = v.n, gram.Tile
	job.Pack = func(p *gram.Panel, lo, hi int) {
		root := p.Spare()
		for i, w := range g.weights[lo:hi] {
			root[i] = math.Sqrt(w)
		}
		for c := range p.Count {
			load(p.Vector(c), c, root, lo)
		}
	}
	g.panels.Run(ctx, job)
}

// Row sets dst to the products of working column j with the listed ones. The view must be [View.ByTerms].
func (g *Gram) Row(ctx context.Context, dst []float64, v *View, j int32, cols []int32) {
	if t := &g.table; !g.summed {
		t.sum(ctx, v, g.weights)
		order := len(t.lines)
		t.square = append(t.square[:0], make([]float64, order*order)...)
		g.byPanels(ctx, v, gram.Job{Sums: [][]float64{t.square}, Stride: order, Order: order}, t.loadDense)
		t.setDense()
		g.summed = true
	}
	v.FromSums(dst, cols, g.table.row(v.Column(j), cols))
}

// GramCost estimates the nanoseconds of [Gram.Add] for m columns, which take so many to read once.
func (v *View) GramCost(m, reading float64) float64 {
	n := float64(v.n)
	switch {
	case v.table != nil:
		ofRows, fixed := v.table.gramCost(m)
		return ofRows + fixed
	case v.Sparse():
		return reading*(8+reading/n) + n + 3*m*m
	}
	return 2*reading + 3*n + m*m*(0.5+n/70)
}
