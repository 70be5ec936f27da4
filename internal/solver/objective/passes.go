package objective

import (
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// This file holds the passes over the selected columns. Tall data are shared
// among threads by stripes of rows, and the rest by runs of columns. The cuts
// depend on the shape alone, so the sums do not depend on the threads.

// taskCost is the least work, in nanoseconds, that is worth a task of its own.
const taskCost = 15_000

// parts returns how many tasks to cut one reading of the selection into.
func (r *Rows) parts(most int) int {
	return parallel.Even(min(most, int((r.reading+float64(len(r.eta)))/taskCost)))
}

// combine readies the sum of the columns of the coordinates at, or of all if at is nil, times values.
func (r *Rows) combine(at []int32, values []float64) {
	clear(r.matrix.values)
	for k := range r.lists {
		r.lists[k].sum.Reset()
	}
	if len(r.lists) == 1 && !r.matrix.used {
		r.selected.IncludeAll(&r.lists[0].sum, r.column, at, values)
		r.selected.Ready(&r.lists[0].sum)
		return
	}
	for i, value := range values {
		c := int32(i)
		if at != nil {
			c = at[i]
		}
		if r.matrix.used {
			r.matrix.values[r.matrix.at[c]] += value
		} else if value != 0 {
			r.selected.Include(&r.lists[r.output[c]].sum, r.column[c], value)
		}
	}
	for k := range r.lists {
		r.selected.Ready(&r.lists[k].sum)
	}
}

// takeSums sets sums to the view's, for each output of v.
func (r *Rows) takeSums(sums, v []float64) {
	clear(sums)
	for k := range r.lists {
		r.view.AddSums(r.sumsOf(sums, k), r.part(v, k), 0)
	}
}

// expandRows sets dst, in which the outputs start stride apart, to rows lo to hi of base plus each list's sum.
func (r *Rows) expandRows(dst []float64, stride int, base []float64, lo, hi int) {
	for k := range r.lists {
		sum, rows := &r.lists[k].sum, dst[k*stride:][:hi-lo]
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
		r.eachTile(r.parts(min(32, r.tiles())), func(_ int, t *tile) {
			r.expandRows(dst[t.lo:], r.n, base, t.lo, t.hi)
		})
	case runs == 1:
		r.expandRows(dst, r.n, base, 0, r.n)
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
	if r.view.ByTerms() || r.matrix.used || r.tiles() > 1 && len(r.lists) > 1 {
		// By tiles, so that a column that serves several outputs is fetched once.
		r.projectTiles(dst, func(t *tile) float64 {
			t.out, t.stride = v[t.lo:], r.n
			return 0
		})
		return
	}
	flat := dst
	if len(r.lists) > 1 {
		r.partial = Resize(r.partial, len(dst))
		flat = r.partial
	}
	r.takeSums(r.projectedSums, v)
	if runs := r.parts(8); runs == 1 {
		r.projectRun(flat, v, 0, 1)
	} else {
		parallel.For(r.threads, runs, func(run, _ int) { r.projectRun(flat, v, run, runs) })
	}
	if len(r.lists) > 1 {
		r.scatter(dst, flat)
	}
}

// projectRun does one of so many runs of each list, in the order of the lists.
func (r *Rows) projectRun(flat, v []float64, run, runs int) {
	for k := range r.lists {
		l := &r.lists[k]
		from, to := l.work.Run(run, runs)
		r.selected.DotsGiven(flat[l.start+from:], l.cols[from:to], r.part(v, k), 0, r.sumsOf(r.projectedSums, k))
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

// projectTiles is project, of the out that prepare gives each tile just in time.
// It returns the sum of prepare's results.
func (r *Rows) projectTiles(dst []float64, prepare func(t *tile) float64) float64 {
	// A table adds up its sums, and dense columns their products.
	m, byTerms := len(dst), r.view.ByTerms() && !r.matrix.used
	if byTerms {
		m = len(r.projectedSums)
	} else if r.matrix.used {
		m = len(r.matrix.values)
	}
	stripes := r.parts(min(32, r.tiles()))
	if byTerms {
		stripes = min(stripes, parallel.Even(max(2, len(r.eta)/(8*m))))
	}
	// A stripe has its totals, then prepare's, then room for one tile's.
	width := kernel.PanelStride(2*m + 1 + 8)
	r.partial = Resize(r.partial, stripes*width)
	clear(r.partial)
	r.eachTile(stripes, func(stripe int, t *tile) {
		if r.matrix.used {
			r.loadPanel(t, r.matrix.panelOf(t), r.matrix.cols)
		}
		totals := r.partial[stripe*width:]
		totals[m] += prepare(t)
		r.projectTile(totals[:m], totals[m+1:][:m], t)
	})
	for stripe := 1; stripe < stripes; stripe++ {
		kernel.Axpy(1, r.partial[stripe*width:][:m+1], r.partial)
	}
	prepared := r.partial[m]
	if r.matrix.used {
		for c, at := range r.matrix.at {
			dst[c] = r.partial[at]
		}
		return prepared
	}
	if byTerms {
		copy(r.projectedSums, r.partial)
		r.partial = Resize(r.partial, len(dst))
		for k := range r.lists {
			r.view.FromSums(r.partial[r.lists[k].start:], r.lists[k].cols, r.sumsOf(r.projectedSums, k))
		}
	}
	r.scatter(dst, r.partial)
	return prepared
}

// projectTile adds a tile's part to totals.
func (r *Rows) projectTile(totals, scratch []float64, t *tile) {
	switch {
	case r.matrix.used:
		r.projectByMatrix(totals, t)
	case r.view.ByTerms():
		for k := range r.lists {
			r.view.AddSums(r.sumsOf(totals, k), t.out[k*t.stride:][:t.rows()], t.lo)
		}
	default:
		for k := range r.lists {
			l := &r.lists[k]
			r.selected.Dots(scratch[l.start:], l.cols, t.out[k*t.stride:][:t.rows()], t.lo)
		}
		kernel.Axpy(1, scratch, totals)
	}
}

// fuses reports whether a pass takes each tile from the coefficients to the gradient before the next.
func (r *Rows) fuses() bool { return len(r.losses) > 1 || r.matrix.used }

// expandTile sets a tile's in to its rows of base, which may be nil, plus the combination.
func (r *Rows) expandTile(t *tile, base []float64) {
	if r.matrix.used {
		r.expandByMatrix(t, base)
	} else {
		r.expandRows(t.in, t.rows(), base, t.lo, t.hi)
	}
}

// evaluateTile sets a tile's part of η and of the residual, and returns its loss.
func (r *Rows) evaluateTile(t *tile) float64 {
	t.in, t.out = r.ofTile(r.eta, t), r.ofTile(r.residual, t)
	r.expandTile(t, r.Offset)
	return r.losses[t.number].Gradient(t.out, t.in)
}

// multiply sets dst to the anchored Hessian times the vector that is v at the coordinates at.
func (r *Rows) multiply(dst []float64, at []int32, v []float64) {
	r.combine(at, v[:len(at)])
	if r.fuses() {
		r.projectTiles(dst, r.multiplyTile)
		return
	}
	r.expand(r.change, nil)
	r.applyCurve(r.spare())
	r.project(dst, r.spare())
}

// multiplyTile is expand and applyCurve for one tile.
func (r *Rows) multiplyTile(t *tile) float64 {
	r.expandTile(t, nil)
	if r.couple != nil {
		r.couples[t.number](t.out, t.in)
	}
	for k := range r.lists {
		in, out := t.in[k*t.stride:][:t.stride], t.out[k*t.stride:]
		if r.couple == nil {
			kernel.Mul(out, in, r.part(r.curve, k)[t.lo:])
		} else {
			kernel.AxpyCentred(r.floor, in, 0, r.Weights[t.lo:], out)
		}
	}
	return 0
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

// coupleTiles sets dst to the product of v with the Hessian of each tile's loss.
func (r *Rows) coupleTiles(dst, v []float64) {
	r.eachLoss(dst, func(part []float64, t *tile) { r.couples[t.number](part, r.fetch(v, t)) })
}
