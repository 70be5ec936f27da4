package basis

import (
	"errors"
	"math"
	"slices"
)

const (
	digitBits = 16
	digits    = 1 << digitBits
)

// A selector finds exact quantiles by radix selection. Each pass fixes 16 more
// bits of every order statistic that is wanted, so four always suffice, and one
// does for up to 65,536 values.
//
// A value's key is its bits, arranged to sort as it does. A pass counts the next digit
// of the keys that share a target's known bits, and the target's rank then picks its
// digit. The memory is that of one table of counts for each target, whatever the
// number of values.
type selector struct {
	probabilities []float64
	n             int
	targets       []target           // the order statistics on each side of each quantile
	known         int                // leading bits that the targets have so far
	buckets       map[uint64]*bucket // by those bits
}

// A target is an order statistic that is being sought.
type target struct {
	prefix uint64 // the key's known bits, or all of it once found
	rank   int    // among the keys with that prefix
	found  bool
}

// A bucket keeps the keys with one prefix until there are too many, and from
// then on counts their next digits.
type bucket struct {
	keys   []uint64
	counts []int
}

// newSelector returns a selector of count evenly spaced quantiles within (0, 1).
func newSelector(count int) *selector {
	s := &selector{buckets: map[uint64]*bucket{0: {}}}
	for k := range count {
		s.probabilities = append(s.probabilities, float64(k+1)*(1/float64(count+1)))
	}
	return s
}

// sortKey maps floats to integers in the same order. It sets the sign bit of a
// positive number, and flips every bit of a negative one.
func sortKey(x float64) uint64 {
	bits := math.Float64bits(x)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}

// fromKey is the inverse of sortKey.
func fromKey(key uint64) float64 {
	return math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63))
}

// add puts x in the bucket of its known bits, if any target lies there. In the first
// pass no bits are known, and the one bucket takes every value.
func (s *selector) add(x float64) {
	if s.known == 0 {
		s.n++
	}
	key := sortKey(x)
	b := s.buckets[key>>(64-s.known)]
	if b == nil {
		return
	}
	b.keys = append(b.keys, key)
	if len(b.keys) > digits {
		s.count(b)
	}
}

// count moves a bucket's keys into the counts of their next digit.
func (s *selector) count(b *bucket) {
	if b.counts == nil {
		b.counts = make([]int, digits)
	}
	for _, key := range b.keys {
		b.counts[key>>(64-s.known-digitBits)%digits]++
	}
	b.keys = b.keys[:0]
}

var errChanged = errors.New("its values changed between passes over the data")

// endPass returns the quantiles, or nil if it needs another pass. The first pass gives
// the number of values, and so the ranks to seek.
func (s *selector) endPass() ([]float64, error) {
	if s.n == 0 {
		return nil, errors.New("no value lies within the boundary knots")
	}
	if s.known == 0 {
		for _, p := range s.probabilities {
			below := int(s.position(p))
			s.targets = append(s.targets, target{rank: below}, target{rank: min(below+1, s.n-1)})
		}
	}
	for _, b := range s.buckets {
		if b.counts != nil {
			s.count(b)
		}
		slices.Sort(b.keys)
	}
	s.known += digitBits
	next := map[uint64]*bucket{}
	for i := range s.targets {
		t := &s.targets[i]
		if !t.found && !t.narrow(s.buckets[t.prefix]) {
			return nil, errChanged
		}
		if !t.found && s.known < 64 {
			next[t.prefix] = &bucket{}
		}
	}
	s.buckets = next
	if len(next) > 0 {
		return nil, nil
	}
	return s.quantiles(), nil
}

// narrow finds the target in its bucket, or else its next digit. It reports
// whether the bucket was large enough to hold it.
func (t *target) narrow(b *bucket) bool {
	if t.rank < len(b.keys) {
		t.prefix, t.found = b.keys[t.rank], true
		return true
	}
	for digit, count := range b.counts {
		if t.rank < count {
			t.prefix = t.prefix<<digitBits | uint64(digit)
			return true
		}
		t.rank -= count
	}
	return false
}

// position returns (n − 1)·p, the rank from 0 of the quantile p by definition 7 of
// Hyndman and Fan (1996), R's default. Here and below, conversions stop fused
// arithmetic from moving a knot off a tie.
func (s *selector) position(p float64) float64 { return float64(float64(s.n-1) * p) }

// quantiles interpolates between each pair of order statistics, and clamps the result
// to them against rounding.
func (s *selector) quantiles() []float64 {
	out := make([]float64, len(s.probabilities))
	for k, p := range s.probabilities {
		low, high := fromKey(s.targets[2*k].prefix), fromKey(s.targets[2*k+1].prefix)
		_, share := math.Modf(s.position(p))
		out[k] = min(max(float64((1-share)*low)+float64(share*high), low), high)
	}
	return out
}
