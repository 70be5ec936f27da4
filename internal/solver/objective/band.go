package objective

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// largestStiff is the order up to which the Hessian of a stiff loss is always stored.
const largestStiff = 1000

// A band holds one output's Hessian under a [Data.Stiff] loss. That is Peak times the Gram matrix of
// the rows in the band, plus the floor times that of all. Newton's steps are many, but each moves
// few rows in or out, so the first is updated by just those.
type band struct {
	cols   []int32
	inside []bool
	// columns is a copy of them, times √w. The Gram matrices are lower triangles.
	columns, whole, gram []float64
	entering, leaving    []int
	panel                []float64
}

// hasBands reports whether the selection's Hessian is kept in bands, whose copy must be under 256 MB.
func (r *Rows) hasBands() bool { return r.Stiff && r.n*len(r.column) <= 1<<25 }

// hessianByBands is [Rows.Hessian].
func (r *Rows) hessianByBands(dst []float64, stride, first int) {
	r.bands = Resize(r.bands, len(r.lists))
	for k := range r.lists {
		b, at := &r.bands[k], r.lists[k].at
		cols := make([]int32, len(at))
		for i, c := range at {
			cols[i] = r.viewColumn[c]
		}
		if len(cols) == 0 {
			continue
		}
		if !slices.Equal(cols, b.cols) {
			b.load(r, cols)
		}
		b.update(r, r.part(r.curve, k))
		for i, c := range at {
			if int(c) < first {
				continue
			}
			row, gram, whole := dst[(int(c)-first)*stride:], b.gram[i*len(at):], b.whole[i*len(at):]
			for j, other := range at[:i+1] {
				row[other] += r.Peak*gram[j] + r.floor*whole[j]
			}
		}
	}
}

// load starts again with other columns, and no row in the band.
func (b *band) load(r *Rows, cols []int32) {
	m, root := len(cols), make([]float64, r.n)
	for i, w := range r.Weights {
		root[i] = math.Sqrt(w)
	}
	b.cols, b.inside, b.columns = cols, make([]bool, r.n), grow(b.columns, m*r.n)
	for c, j := range cols {
		r.view.Load(b.columns[c*r.n:][:r.n], j, root, 0)
	}
	b.whole, b.gram = make([]float64, m*m), make([]float64, m*m)
	b.add(b.whole, 1, numeric.Sequence(r.n))
}

// update follows the rows' curvatures.
func (b *band) update(r *Rows, curve []float64) {
	b.entering, b.leaving = b.entering[:0], b.leaving[:0]
	for i, w := range r.Weights {
		inside := curve[i] > (r.floor+r.Peak/2)*w
		if inside && !b.inside[i] {
			b.entering = append(b.entering, i)
		} else if !inside && b.inside[i] {
			b.leaving = append(b.leaving, i)
		}
		b.inside[i] = inside
	}
	b.add(b.gram, 1, b.entering)
	b.add(b.gram, -1, b.leaving)
}

// add adds a times the Gram matrix of some rows to sum.
func (b *band) add(sum []float64, a float64, rows []int) {
	const tile = 256
	m, n, stride := len(b.cols), len(b.inside), kernel.PanelStride(tile)
	b.panel = grow(b.panel, m*stride)
	for rows := range slices.Chunk(rows, tile) {
		for c := range m {
			line, column := b.panel[c*stride:], b.columns[c*n:]
			for at, i := range rows {
				line[at] = column[i]
			}
		}
		kernel.CrossLower(sum, m, b.panel, stride, m, b.panel, stride, len(rows), 0, a)
	}
}
