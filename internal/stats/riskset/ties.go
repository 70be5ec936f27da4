package riskset

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

const (
	// ofTypical is the share of a typical time within which two are tied. It is √ε,
	// as in R's survival.
	ofTypical = 0x1p-26
	// ofOwn is the share of their own size within which they are tied in any case.
	ofOwn = 1e-13
)

// Before reports whether time a precedes b by more than rounding error, among times
// whose distinct values are given in ascending order.
//
// A typical time is the size of the upper quartile, or the range if that is less. So the
// ties depend on no unit, one huge time does not tie all the others, and timestamps a
// second apart stay apart. R takes the mean, which ties both.
func Before(a, b float64, distinct []float64) bool {
	var typical float64
	if last := len(distinct) - 1; last > 0 {
		typical = min(math.Abs(distinct[3*last/4]), distinct[last]-distinct[0])
	}
	return b-a > max(ofTypical*typical, ofOwn*min(math.Abs(a), math.Abs(b)))
}

// Tie returns the times with each run of them, in which none is [Before] the next,
// replaced by its least. Times that are not finite are left alone. It returns its
// arguments if there is nothing to tie, and otherwise copies.
func Tie(start, stop []float64) (tiedStart, tiedStop []float64) {
	finite := slices.DeleteFunc(slices.Concat(start, stop), func(t float64) bool { return !numeric.Finite(t) })
	distinct := slices.Compact(numeric.Pick(finite, ByTime(finite)))

	replacement, first := map[float64]float64{}, 0
	for k := 1; k < len(distinct); k++ {
		if Before(distinct[k-1], distinct[k], distinct) {
			first = k
		} else {
			replacement[distinct[k]] = distinct[first]
		}
	}
	if len(replacement) == 0 {
		return start, stop
	}
	tiedStart, tiedStop = slices.Clone(start), slices.Clone(stop)
	for _, times := range [][]float64{tiedStart, tiedStop} {
		for i, t := range times {
			if least, ok := replacement[t]; ok {
				times[i] = least
			}
		}
	}
	return tiedStart, tiedStop
}
