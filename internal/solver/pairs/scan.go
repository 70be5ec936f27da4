package pairs

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Scan scores every pair at a residual, whose outputs enter so many at a time.
func (s *Search) Scan(residual []float64, span int) {
	s.Scans++
	s.residual = append(s.residual[:0], residual...)
	n := len(s.weights)
	r, own, squares := make([]float64, n), make([]float64, len(s.variables)), s.scores
	clear(s.scores)
	if span*n < len(residual) {
		squares = make([]float64, len(s.scores))
	}
	for k := range len(residual) / n {
		// Centring the residual is as good as centring the columns.
		copy(r, residual[k*n:])
		kernel.Axpy(-kernel.Sum(r), s.weights, r)
		for a := range s.variables {
			own[a] = s.variables[a].squaredGradient(r)
		}
		s.tabulate(s.panel, r, s.searches, func(pair int, table []float64) {
			p := s.x.Pairs[pair]
			square := kernel.Dot(table, table) * s.inverse[pair] * s.inverse[pair]
			if s.variables[p.A].z != nil {
				square += own[p.B]
			}
			if s.variables[p.B].z != nil {
				square += own[p.A]
			}
			squares[pair] += square
		})
		if span*n < len(residual) {
			for pair, square := range squares {
				s.scores[pair], squares[pair] = max(s.scores[pair], square), 0
			}
		}
	}
	for pair, square := range s.scores {
		s.scores[pair] = math.Sqrt(square) / s.weight(pair)
	}
}

// squaredGradient returns the squared length of the products of v's basis with r.
func (v *variable) squaredGradient(r []float64) float64 {
	sums := make([]float64, v.size)
	if v.z != nil {
		sums[0] = kernel.Dot(v.z, r)
	}
	for i, level := range v.Levels {
		sums[level] += r[i]
	}
	return kernel.Dot(sums, sums)
}

// scratch is one worker's.
type scratch struct{ weighted, products, table []float64 }

// zeros returns a cleared buffer of a given length.
func zeros(buffer *[]float64, length int) []float64 {
	*buffer = slices.Grow((*buffer)[:0], length)[:length]
	clear(*buffer)
	return *buffer
}

// tabulate calls use, concurrently, for each wanted pair, with the table of Σ r·u·v for each u in
// the basis of A and v in that of B. Within the panel all the tables come from one matrix
// product, Zᵀ·diag(r)·Z, which is taken a strip at a time.
func (s *Search) tabulate(panel, r []float64, wanted func(pair int) bool, use func(pair int, table []float64)) {
	const strip = 4 * kernel.StripRows // variables
	n := len(r)
	parallel.Ranges(s.threads, len(s.variables), strip, func(lo, hi, worker int) {
		w, top, slots := &s.workers[worker], s.variables[lo].slot, len(panel)/n
		height, width := slots-top, slots-top
		if hi < len(s.variables) {
			height = s.variables[hi].slot - top
		}
		products := zeros(&w.products, height*width)
		w.cross(products, panel[top*n:], r, height, width)
		for pair := s.first[lo]; pair < s.first[hi]; pair++ {
			if !wanted(pair) {
				continue
			}
			a, b := s.members(pair)
			table := zeros(&w.table, a.size*b.size)
			if a.inPanel && b.inPanel {
				for k := range a.size {
					copy(table[k*b.size:][:b.size], products[(a.slot-top+k)*width+b.slot-top:])
				}
			} else {
				crossTable(table, a, b, r)
			}
			use(pair, table)
		}
	})
}

// cross adds to products those of the first columns of z, times r, with more of its columns.
func (w *scratch) cross(products, z, r []float64, first, more int) {
	const tile = 2048 // rows
	n := len(r)
	for lo := 0; lo < n && first > 0; lo += tile {
		rows := min(tile, n-lo)
		w.weighted = slices.Grow(w.weighted[:0], first*rows)[:first*rows]
		for k := range first {
			kernel.Mul(w.weighted[k*rows:][:rows], z[k*n+lo:][:rows], r[lo:])
		}
		kernel.Cross(products, more, w.weighted, rows, first, z[lo:], n, more, rows, 1)
	}
}

// crossTable sums r by the cells of a pair that has a factor. The cells may be in either order.
func crossTable(table []float64, a, b *variable, r []float64) {
	if a.z != nil {
		a, b = b, a
	}
	r = r[:len(a.Levels)]
	if b.z != nil {
		z := b.z[:len(r)]
		for i, level := range a.Levels {
			table[level] += r[i] * z[i]
		}
		return
	}
	others, size := b.Levels[:len(r)], int32(a.size)
	for i, level := range a.Levels {
		table[level+size*others[i]] += r[i]
	}
}
