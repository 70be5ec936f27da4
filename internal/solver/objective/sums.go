package objective

import (
	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// gramSums are the Gram matrices of some columns under many weights at once, at the anchor. They
// serve every output of the columns that they cover, so most coefficients enter without a pass over the rows.
type gramSums struct {
	columnSet
	// byPairs says that the weights are those of [pairWeights]. Otherwise they are each output's curve.
	byPairs bool
	// sums has a line, width long, for each pair of columns. It starts with an entry for each of the weights.
	sums            []float64
	weights, width  int
	gram            columns.Gram
	partial, square []float64
}

// triangle numbers the pairs j ≤ i.
func triangle(i, j int) int { return i*(i+1)/2 + j }

// line returns that of the columns at two places.
func (s *gramSums) line(i, j int) []float64 {
	return s.sums[triangle(max(i, j), min(i, j))*s.width:][:s.width]
}

// sumsCost estimates the nanoseconds of the sums for so many columns and weights.
func (r *Rows) sumsCost(count, weights float64) float64 {
	n, lines := float64(r.n), count*(count+1)/2
	if r.view.Sparse() || r.view.ByTerms() {
		return weights * (n + r.view.GramCost(count, r.reading*count/float64(len(r.column))) + 2*lines)
	}
	return n * (0.2*count + 1.4*weights + lines*(0.15+weights/22))
}

// cover extends the sums to the selected columns, or to all if that costs little more. It returns the new lines.
func (r *Rows) cover(s *gramSums, weights, width int) (added []float64) {
	known := len(s.cols)
	s.add(r.viewColumn)
	if len(s.cols) == known {
		return nil
	}
	p, cost := len(r.view.Inverse), func(count int) float64 { return r.sumsCost(float64(count), float64(weights)) }
	if p < 64+len(s.cols) && cost(1+p) <= 1.5*cost(len(s.cols)) {
		s.add(columns.Sequence(0, p))
	}
	s.weights, s.width = weights, width
	s.sums = Resize(s.sums[:triangle(known, 0)*width], triangle(len(s.cols), 0)*width)
	added = s.sums[triangle(known, 0)*width:]
	if r.view.Sparse() || r.view.ByTerms() {
		r.sumByGrams(s, added, known)
	} else {
		r.sumByProducts(s, added, known)
	}
	return added
}

// sumByGrams takes the Gram matrices one by one, for the columns from first on.
func (r *Rows) sumByGrams(s *gramSums, sums []float64, first int) {
	count := len(s.cols)
	s.square = Resize(s.square, (count-first)*count)
	take := func(at int, weights []float64) {
		clear(s.square)
		s.gram.Weigh(weights)
		s.gram.Add(r.ctx, s.square, count, r.view, s.cols, first)
		for i := first; i < count; i++ {
			for _, sum := range s.square[(i-first)*count:][:i+1] {
				sums[at], at = sum, at+s.width
			}
		}
	}
	if !s.byPairs {
		for k := range r.lists {
			take(k, r.part(r.curve, k))
		}
		return
	}
	pairWeights(r.spare(), r.change, r.n, r.couple, func(pair int, weights []float64) {
		for i, w := range weights {
			if w < 0 {
				weights[i] = 0 // A Gram takes none. This can only add curvature.
			}
		}
		take(pair, weights)
	})
}

// sumByProducts is sumByGrams for dense columns, as one matrix product: that of
// the columns' products in pairs with the weights.
func (r *Rows) sumByProducts(s *gramSums, sums []float64, first int) {
	const spareWords, taskWork = 1 << 20, 1 << 22
	stripes := parallel.Even(min(8, r.tiles(), 1+spareWords/len(sums), len(sums)*r.n/taskWork))
	s.partial = Resize(s.partial[:0], (stripes-1)*len(sums))
	r.eachTile(stripes, func(stripe int, t *tile) {
		switch {
		case r.ctx.Err() != nil:
		case stripe == 0:
			r.addProducts(s, sums, first, t)
		default:
			r.addProducts(s, s.partial[(stripe-1)*len(sums):], first, t)
		}
	})
	for at := 0; at < len(s.partial); at += len(sums) {
		kernel.Axpy(1, s.partial[at:][:len(sums)], sums)
	}
}

// addProducts adds one tile's part.
func (r *Rows) addProducts(s *gramSums, sums []float64, first int, t *tile) {
	const batch = 4 * kernel.StripRows
	stride, rows := r.panelStride(), t.rows()
	t.weights, t.products = grow(t.weights, s.weights*stride), grow(t.products, batch*stride)
	take := func(at int, weights []float64) { copy(t.weights[at*stride:], weights) }
	if s.byPairs {
		pairWeights(t.out, t.in, rows, r.couples[t.number], take)
	} else {
		for k := range r.lists {
			take(k, r.part(r.curve, k)[t.lo:t.hi])
		}
	}
	r.loadPanel(t, &t.scratch, s.cols)
	held := 0
	for i := first; i < len(s.cols); i++ {
		for j := range i + 1 {
			kernel.Mul(t.products[held*stride:], t.panel[i*stride:][:rows], t.panel[j*stride:])
			held++
			if held == batch || j == len(s.cols)-1 {
				kernel.Cross(sums, s.width, t.products, stride, held, t.weights, stride, s.weights, rows, 1)
				sums, held = sums[held*s.width:], 0
			}
		}
	}
}
