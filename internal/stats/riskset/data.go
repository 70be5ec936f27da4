package riskset

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Data is a valid survival response. Start, Competing, Stratum and Order may be nil.
type Data struct {
	Start, Stop []float64
	Event       []bool
	Competing   []bool // the rows that end in another kind of event; there is then no Start
	Stratum     []int
	Weight      []float64
	// Order is [ByTime] of Stop, kept so that all the folds of a response share one sort.
	Order []int
}

// ByStratum returns the rows of each stratum in order of stop time, and the strata in
// order of label. Rows that tie keep their order. The caller must not modify them.
func (d Data) ByStratum() (strata [][]int) {
	rows := d.Order
	if !inOrder(rows, d.Stop) { // The times are the caller's, and may have changed.
		rows = ByTime(d.Stop)
	}
	if d.Stratum == nil && len(rows) > 0 {
		return [][]int{rows}
	}
	rows = slices.Clone(rows)
	sortByKey(rows, func(i int) uint64 { return uint64(d.Stratum[i]) ^ signBit })
	first := 0
	for k, i := range rows {
		if k+1 == len(rows) || d.Label(rows[k+1]) != d.Label(i) {
			strata, first = append(strata, rows[first:k+1]), k+1
		}
	}
	return strata
}

// ByTime returns the rows in order of their times. Rows that tie keep their order.
func ByTime(times []float64) []int {
	rows := numeric.Sequence(len(times))
	sortByKey(rows, func(i int) uint64 { return timeKey(times[i]) })
	return rows
}

// inOrder reports whether a permutation is the one that [ByTime] would give.
func inOrder(rows []int, times []float64) bool {
	if len(rows) != len(times) {
		return false
	}
	for k := 1; k < len(rows); k++ {
		if i, j := rows[k-1], rows[k]; times[i] > times[j] || times[i] == times[j] && i > j {
			return false
		}
	}
	return true
}

// Label returns row i's stratum, which is 0 if there are none.
func (d Data) Label(i int) int {
	if d.Stratum == nil {
		return 0
	}
	return d.Stratum[i]
}

const signBit = 1 << 63

// timeKey maps times to integers in the same order, with both zeros alike.
func timeKey(t float64) uint64 {
	if t < 0 {
		return signBit - math.Float64bits(-t)
	}
	return signBit | math.Float64bits(t)
}

// sortByKey is a stable radix sort of rows, which are 0 to n − 1 in some order. It skips the
// digits in which no keys differ, so whole numbers of days take two or three passes.
func sortByKey(rows []int, key func(row int) uint64) {
	keys := make([]uint64, len(rows))
	var differing uint64
	for i := range keys {
		keys[i] = key(i)
		differing |= keys[i] ^ keys[0]
	}
	from, to := rows, make([]int, len(rows))
	for differing != 0 {
		shift := bits.TrailingZeros64(differing)
		differing &^= 0xff << shift
		var next [256]int // by digit: first its count, then where its next row goes
		for _, k := range keys {
			next[uint8(k>>shift)]++
		}
		start := 0
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, i := range from {
			digit := uint8(keys[i] >> shift)
			to[next[digit]] = i
			next[digit]++
		}
		from, to = to, from
	}
	copy(rows, from)
}
