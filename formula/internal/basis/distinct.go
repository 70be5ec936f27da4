package basis

import (
	"maps"
	"math"
)

// maxDistinct bounds a sample of distinct values, so that a selector takes it in one pass.
const maxDistinct = digits / 2

// A distinctSample holds the distinct values of a column: all of them, up to maxDistinct,
// and beyond that a uniform sample. A value is kept if its hash starts with level zero
// bits, and the level is the least at which few enough do. So the sample depends neither
// on the order of the values nor on how often each is repeated.
type distinctSample struct {
	values map[float64]bool
	level  int
}

func newDistinctSample() *distinctSample { return &distinctSample{values: map[float64]bool{}} }

// add includes x. Each rise in the level drops about half of the sample.
func (s *distinctSample) add(x float64) {
	x += 0 // −0 is 0
	if s.admits(x) {
		s.values[x] = true
	}
	for len(s.values) > maxDistinct {
		s.level++
		maps.DeleteFunc(s.values, func(x float64, _ bool) bool { return !s.admits(x) })
	}
}

// admits hashes x by the finaliser of SplitMix64, which is one to one.
func (s *distinctSample) admits(x float64) bool {
	h := math.Float64bits(x)
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return (h^h>>31)>>(64-s.level) == 0
}

// quantiles returns count evenly spaced quantiles of the sample, with low and high added
// to it. No two of those values are equal, so the quantiles rise from above low to below high.
func (s *distinctSample) quantiles(count int, low, high float64) ([]float64, error) {
	s.values[low], s.values[high] = true, true
	selector := newSelector(count)
	for x := range s.values {
		selector.add(x)
	}
	return selector.endPass()
}
