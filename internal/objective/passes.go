package objective

import (
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/parallel"
)

// This file holds the passes over the selected columns. Tall data are shared
// among threads by stripes of rows, and the rest by runs of columns. The cuts
// depend on the shape alone, so the sums do not depend on the threads.

// taskCost is the least work, in nanoseconds, that is worth a task of its own.
const taskCost = 15_000

func (r *Rows) tiles() int { return (r.n + r.tile - 1) / r.tile }

// parts returns how many tasks to cut one reading of the selection into.
func (r *Rows) parts(most int) int {
	return parallel.Even(min(most, int((r.reading+float64(len(r.eta)))/taskCost)))
}

// eachTile calls do for every tile, in order within each stripe.
func (r *Rows) eachTile(stripes int, do func(stripe, lo, hi int)) {
	tiles := r.tiles()
	parallel.For(r.threads, stripes, func(stripe, _ int) {
		for t := stripe * tiles / stripes; t < (stripe+1)*tiles/stripes; t++ {
			do(stripe, t*r.tile, min(r.n, (t+1)*r.tile))
		}
	})
}

func (r *Rows) resetSums() {
	for k := range r.lists {
		r.lists[k].sum.Reset()
	}
}

// expandTile sets rows lo to hi of dst to base plus each list's sum.
func (r *Rows) expandTile(dst, base []float64, lo, hi int) {
	for k := range r.lists {
		sum, rows := &r.lists[k].sum, dst[k*r.n+lo:k*r.n+hi]
		if base == nil {
			sum.Start(rows, nil)
		} else {
			sum.Start(rows, base[k*r.n+lo:])
		}
		r.selected.Add(rows, sum, 0, 1, lo)
	}
}

// expand sets dst to base, which may be nil, plus each list's sum.
func (r *Rows) expand(dst, base []float64) {
	// Each run has a vector of its own to clear and add up, which must be cheap beside the reading.
	runs := r.parts(min(4, 2+int(r.reading/float64(32*len(dst)))))
	switch {
	case r.tiles() > 1:
		r.eachTile(r.parts(min(32, r.tiles())), func(_, lo, hi int) { r.expandTile(dst, base, lo, hi) })
	case runs == 1:
		r.expandTile(dst, base, 0, r.n)
	default:
		r.partial = Resize(r.partial, runs*len(dst))
		parallel.For(r.threads, runs, func(run, _ int) {
			part := r.partial[run*len(dst):][:len(dst)]
			clear(part)
			for k := range r.lists {
				r.selected.Add(r.part(part, k), &r.lists[k].sum, run, runs, 0)
			}
		})
		if base != nil {
			kernel.Axpy(1, base, r.partial)
		}
		for run := 1; run < runs; run++ {
			kernel.Axpy(1, r.partial[run*len(dst):][:len(dst)], r.partial)
		}
		for k := range r.lists {
			r.lists[k].sum.Start(r.part(dst, k), r.part(r.partial, k))
		}
	}
}

// project sets dst to the products of the selected columns with v.
func (r *Rows) project(dst, v []float64) {
	if r.tiles() > 1 && len(r.lists) > 1 {
		// By tiles, so that a column that serves several outputs is fetched once.
		r.projectTiles(dst, v, func(_, _ int) float64 { return 0 })
		return
	}
	flat := dst
	if len(r.lists) > 1 {
		r.partial = Resize(r.partial, len(dst))
		flat = r.partial
	}
	for k := range r.lists {
		r.projectedSums[k] = r.selected.SumFor(r.part(v, k))
	}
	if runs := r.parts(8); runs == 1 {
		r.projectRun(flat, v, 0, 1)
	} else {
		parallel.For(r.threads, runs, func(run, _ int) { r.projectRun(flat, v, run, runs) })
	}
	if len(r.lists) > 1 {
		r.scatter(dst, flat)
	}
}

func (r *Rows) projectRun(flat, v []float64, run, runs int) {
	for k := range r.lists {
		l := &r.lists[k]
		from, to := l.work.Run(run, runs)
		r.selected.DotsWithSum(flat[l.start+from:], l.cols[from:to], r.part(v, k), 0, r.projectedSums[k])
	}
}

// scatter moves values from the order of the lists to that of the coordinates.
func (r *Rows) scatter(dst, flat []float64) {
	for k := range r.lists {
		l := &r.lists[k]
		for i, c := range l.at {
			dst[c] = flat[l.start+i]
		}
	}
}

// projectTiles is project, with each tile of v filled in just in time by prepare.
// It returns the sum of prepare's results.
func (r *Rows) projectTiles(dst, v []float64, prepare func(lo, hi int) float64) float64 {
	m, stripes := len(dst), r.parts(min(32, r.tiles()))
	// A stripe has its sums, then prepare's, then room for one tile's.
	width := kernel.PanelStride(2*m + 1 + 8)
	r.partial = Resize(r.partial, stripes*width)
	clear(r.partial)
	r.eachTile(stripes, func(stripe, lo, hi int) {
		sums := r.partial[stripe*width:]
		sums[m] += prepare(lo, hi)
		tile := sums[m+1:][:m]
		for k := range r.lists {
			l := &r.lists[k]
			r.selected.Dots(tile[l.start:], l.cols, v[k*r.n+lo:k*r.n+hi], lo)
		}
		kernel.Axpy(1, tile, sums)
	})
	for stripe := 1; stripe < stripes; stripe++ {
		kernel.Axpy(1, r.partial[stripe*width:][:m+1], r.partial)
	}
	r.scatter(dst, r.partial)
	return r.partial[m]
}

// fused is expand into eta, then between, then project of v, a tile at a time.
func (r *Rows) fused(dst, eta, base, v []float64, between func(lo, hi int) float64) float64 {
	return r.projectTiles(dst, v, func(lo, hi int) float64 {
		r.expandTile(eta, base, lo, hi)
		return between(lo, hi)
	})
}

// multiply sets dst to the anchored Hessian times the vector that is v at the coordinates at.
func (r *Rows) multiply(dst []float64, at []int32, v []float64) {
	r.resetSums()
	for i, c := range at {
		r.selected.Include(&r.lists[r.output[c]].sum, r.column[c], v[i])
	}
	if len(r.losses) > 1 {
		r.fused(dst, r.change, nil, r.product, func(lo, hi int) float64 {
			kernel.Mul(r.product[lo:hi], r.change[lo:hi], r.curve[lo:hi])
			return 0
		})
		return
	}
	r.expand(r.change, nil)
	r.applyCurve(r.product)
	r.project(dst, r.product)
}

// applyCurve sets dst to the anchored ∂²L/∂η² times change.
func (r *Rows) applyCurve(dst []float64) {
	if r.couple == nil {
		kernel.Mul(dst, r.change, r.curve)
		return
	}
	r.couple(dst, r.change)
	for k := range r.lists {
		kernel.AxpyCentred(r.floor, r.part(r.change, k), 0, r.Weights, r.part(dst, k))
	}
}
