package dataframe

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A ranking numbers the distinct values of a key from 0, in ascending order. Sorting, grouping,
// joining and splitting all work on rankings, and so agree on which values are equal.
type ranking struct {
	of       []int // for each row
	distinct int   // also the rank of a missing value
}

// rank orders text by its declared levels or else its bytes, and other kinds by value.
func (c Column) rank() ranking {
	switch c.kind {
	case Text:
		return c.rankLevels()
	case Time:
		// Days as floats cannot tell nanoseconds apart, so those are a second key.
		seconds, nanoseconds := numeric.NaNs(len(c.times)), make([]float64, len(c.times))
		for i, t := range c.times {
			if !t.IsZero() {
				seconds[i], nanoseconds[i] = float64(t.Unix()), float64(t.Nanosecond())
			}
		}
		r := combine(len(c.times), rankNumbers(seconds), rankNumbers(nanoseconds))
		if slices.ContainsFunc(seconds, math.IsNaN) {
			r.distinct-- // the last combination is that of the missing values
		}
		return r
	}
	return rankNumbers(c.floats)
}

func (c Column) rankLevels() ranking {
	// Entry code + 1 ranks a code, so that entry 0 serves for a missing value.
	rankOf := append([]int{len(c.levels)}, numeric.Sequence(len(c.levels))...)
	next := 0
	for _, level := range c.order {
		if code, occurs := slices.BinarySearch(c.levels, level); occurs {
			rankOf[code+1] = next
			next++
		}
	}
	r := ranking{make([]int, len(c.codes)), len(c.levels)}
	for i, code := range c.codes {
		r.of[i] = rankOf[code+1]
	}
	return r
}

// A keyedRow is a row's index with bits that sort as its number does.
type keyedRow struct {
	key uint64
	row int
}

func rankNumbers(values []float64) ranking {
	keyed := make([]keyedRow, 0, len(values))
	for i, v := range values {
		// Flipping the sign bit, and all the bits of a negative number, puts floats in the order of integers.
		switch bits := math.Float64bits(v); {
		case v < 0:
			keyed = append(keyed, keyedRow{^bits, i})
		case v >= 0: // which −0 is, and NaN is not
			keyed = append(keyed, keyedRow{bits | 1<<63, i})
		}
	}
	keyed = radixSort(keyed)
	r := ranking{of: make([]int, len(values))}
	for k, entry := range keyed {
		r.of[entry.row] = r.distinct
		if k+1 == len(keyed) || keyed[k+1].key != entry.key {
			r.distinct++
		}
	}
	for i, v := range values {
		if math.IsNaN(v) {
			r.of[i] = r.distinct
		}
	}
	return r
}

// radixSort sorts by one digit of the keys at a time, from the lowest. It passes over bits
// that no two keys differ in, which for whole numbers are most of them.
func radixSort(rows []keyedRow) []keyedRow {
	const digitBits = 11
	const mask = 1<<digitBits - 1
	var varying uint64
	for _, r := range rows {
		varying |= r.key ^ rows[0].key
	}
	spare := make([]keyedRow, len(rows))
	for shift := 0; varying>>shift != 0; shift += digitBits {
		if varying>>shift&mask == 0 {
			continue
		}
		var next [mask + 1]int
		for _, r := range rows {
			next[r.key>>shift&mask]++
		}
		toStarts(next[:])
		for _, r := range rows {
			digit := r.key >> shift & mask
			spare[next[digit]] = r
			next[digit]++
		}
		rows, spare = spare, rows
	}
	return rows
}

// toStarts replaces the sizes of consecutive runs by the index at which each starts.
func toStarts(sizes []int) {
	start := 0
	for k, size := range sizes {
		sizes[k], start = start, start+size
	}
}

// sort returns the rows in order of rank, with ties as they were, and where each rank's
// rows start. The rows of rank k, which may be r.distinct, are sorted[starts[k]:starts[k+1]].
func (r ranking) sort(rows []int) (sorted, starts []int) {
	starts = make([]int, r.distinct+2)
	for _, i := range rows {
		starts[r.of[i]]++
	}
	toStarts(starts)
	sorted, next := make([]int, len(rows)), slices.Clone(starts)
	for _, i := range rows {
		sorted[next[r.of[i]]] = i
		next[r.of[i]]++
	}
	return sorted, starts
}

// sortRows orders rows by the first key, then the second, and so on. Each sort is stable, so
// the last key goes first.
func sortRows(rows []int, keys ...ranking) []int {
	for _, key := range slices.Backward(keys) {
		rows, _ = key.sort(rows)
	}
	return rows
}

// combine ranks the combinations of some keys over n rows. A missing value counts as one more
// value, so every row's rank is below the number of combinations.
func combine(n int, keys ...ranking) ranking {
	if len(keys) == 1 {
		r := keys[0]
		if slices.Contains(r.of, r.distinct) {
			r.distinct++
		}
		return r
	}
	r, sorted := ranking{of: make([]int, n)}, sortRows(numeric.Sequence(n), keys...)
	for k, i := range sorted {
		r.of[i] = r.distinct
		if k+1 == n || slices.ContainsFunc(keys, func(key ranking) bool { return key.of[i] != key.of[sorted[k+1]] }) {
			r.distinct++
		}
	}
	return r
}

// rankEach ranks columns of n rows.
func rankEach(n int, cols []Column) []ranking {
	keys := make([]ranking, len(cols))
	inParallel(len(cols), n, func(j int) { keys[j] = cols[j].rank() })
	return keys
}

// firstRows returns the first row of each rank.
func (r ranking) firstRows() []int {
	first := make([]int, r.distinct+1)
	for i, rank := range slices.Backward(r.of) {
		first[rank] = i
	}
	return first[:r.distinct]
}
