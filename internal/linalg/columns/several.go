package columns

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// DotsSeveral multiplies the working columns from lo up to hi by several vectors, which lie end to
// end in x, and reads them from memory once. It adds that of vector k with column j to dst[k*p+j],
// which must be zero.
func (v *View) DotsSeveral(dst []float64, lo, hi int, x []float64) {
	_, p := v.store.Dims()
	d, plain := v.store.(*dense)
	for j := lo; plain && j < hi; j++ {
		plain = math.Abs(v.Centre(j)) <= 1e3*v.SD[j] || v.Inverse[j] == 0 // or centring afterwards would lose digits
	}
	if plain {
		kernel.Cross(dst[lo:], p, x, v.n, len(x)/v.n, d.data[lo*d.stride:], d.stride, hi-lo, v.n, 1)
	}
	for k := range len(x) / v.n {
		vector, products := x[k*v.n:][:v.n], dst[k*p:]
		if !plain {
			v.Dots(products[lo:], Sequence(lo, hi), vector, 0)
			continue
		}
		total := kernel.Sum(vector)
		for j := lo; j < hi; j++ {
			products[j] = (products[j] - v.Centre(j)*total) * v.Inverse[j]
		}
	}
}
