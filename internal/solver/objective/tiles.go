package objective

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A tile is the run of rows that one worker has in hand, with that worker's scratch space.
type tile struct {
	number, lo, hi int
	// A pass turns in, a change in η, into out. Each has the tile's rows of one output after
	// another, as the tile's loss does. In out they start stride apart.
	in, out []float64
	stride  int
	// panel has a line for each of some working columns. It is in scratch, unless it is kept between passes.
	panel   []float64
	scratch panel

	vectors, weights, products []float64
	_                          [64]byte // keeps the threads off each other's cache lines
}

func (t *tile) rows() int { return t.hi - t.lo }

// tileRows returns how many of n rows to read at a time, for so many outputs.
func tileRows(n, outputs int) int {
	// At most 4 KB of each column, so that a hundred stay in the second-level cache, beside the outputs.
	length := min(512, max(128, 4096/outputs))
	tiles := max(1, (n+length/2)/length)
	return min(n, (n/tiles+16)&^15)
}

func (r *Rows) tiles() int { return (r.n + r.tile - 1) / r.tile }

// eachTile calls do for every tile, in order within each stripe.
func (r *Rows) eachTile(stripes int, do func(stripe int, t *tile)) {
	tiles, size := r.tiles(), r.tile*len(r.lists)
	parallel.For(r.threads, stripes, func(stripe, worker int) {
		t := &r.workers[worker]
		t.vectors = grow(t.vectors, 2*size)
		for t.number = stripe * tiles / stripes; t.number < (stripe+1)*tiles/stripes; t.number++ {
			t.lo, t.hi = t.number*r.tile, min(r.n, (t.number+1)*r.tile)
			t.stride = t.rows()
			t.in, t.out = t.vectors[:t.stride*len(r.lists)], t.vectors[size:][:t.stride*len(r.lists)]
			do(stripe, t)
		}
	})
}

// interleaved reports whether η and the residual are kept a tile after another, which
// with several outputs is not the order of other vectors: an output after another.
func (r *Rows) interleaved() bool { return len(r.lists) > 1 && len(r.losses) > 1 }

// ofTile returns a tile's part of a vector that is kept a tile after another.
func (r *Rows) ofTile(v []float64, t *tile) []float64 {
	return v[t.lo*len(r.lists) : t.hi*len(r.lists)]
}

// fetch returns a tile's part of a vector that is kept an output after another. It may overwrite the tile's in.
func (r *Rows) fetch(v []float64, t *tile) []float64 {
	if !r.interleaved() {
		return r.ofTile(v, t)
	}
	for k := range r.lists {
		copy(t.in[k*t.rows():], r.part(v, k)[t.lo:t.hi])
	}
	return t.in
}

// save is the reverse of fetch, for a vector that is interleaved.
func (r *Rows) save(v, part []float64, t *tile) {
	for k := range r.lists {
		copy(r.part(v, k)[t.lo:t.hi], part[k*t.rows():])
	}
}

// byOutput returns η or the residual an output after another. If that takes a copy, it is made in scratch.
func (r *Rows) byOutput(scratch, v []float64) []float64 {
	if !r.interleaved() {
		return v
	}
	scratch = Resize(scratch, len(v))
	for lo := 0; lo < r.n; lo += r.tile {
		t := tile{lo: lo, hi: min(r.n, lo+r.tile)}
		r.save(scratch, r.ofTile(v, &t), &t)
	}
	return scratch
}

// eachLoss has fill set the part of dst, which is kept an output after another, for the rows of each loss.
func (r *Rows) eachLoss(dst []float64, fill func(part []float64, t *tile)) {
	if len(r.losses) == 1 {
		r.workers[0].number, r.workers[0].lo, r.workers[0].hi = 0, 0, r.n
		fill(dst, &r.workers[0])
		return
	}
	r.eachTile(parallel.Even(min(32, r.tiles(), len(dst)/8192)), func(_ int, t *tile) {
		if !r.interleaved() {
			fill(r.ofTile(dst, t), t)
			return
		}
		fill(t.out, t)
		r.save(dst, t.out, t)
	})
}

// panelStride is that of the lines in a tile's scratch space.
func (r *Rows) panelStride() int { return kernel.PanelStride(r.tile) }

// A panel is a copy of one tile's rows of some working columns.
type panel struct {
	number int // of the tile
	cols   []int32
	lines  []float64
}

// loadPanel has p hold the listed columns of the view, and makes it the tile's panel.
// Rows of weight zero get zeros, since their values may be too large to multiply.
func (r *Rows) loadPanel(t *tile, p *panel, cols []int32) {
	stride := r.panelStride()
	if p.number != t.number || len(p.lines) < len(cols)*stride {
		p.number, p.cols, p.lines = t.number, p.cols[:0], grow(p.lines, len(cols)*stride)
	}
	var mask []float64
	if r.mask != nil {
		mask = r.mask[t.lo:]
	}
	for i, j := range cols {
		if i >= len(p.cols) || p.cols[i] != j {
			r.view.Load(p.lines[i*stride:][:t.rows()], j, mask, t.lo)
		}
	}
	p.cols, t.panel = append(p.cols[:0], cols...), p.lines
}

// maskOf returns 1 for each positive weight and 0 for the others, or nil if all are positive.
func maskOf(weights []float64) []float64 {
	if !slices.Contains(weights, 0) {
		return nil
	}
	mask := make([]float64, len(weights))
	for i, w := range weights {
		if w > 0 {
			mask[i] = 1
		}
	}
	return mask
}
