package folds

import (
	"math/rand/v2"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Units are what a split keeps whole: single rows, or groups of them.
type Units struct {
	rows   []int
	groups [][]int // nil if each row is a unit
	order  []int   // the unit at each place
}

// NewUnits returns the units of the listed rows, which ascend. groupOf has a label,
// any integer, for every row listed or not; if it is nil each row is alone.
func NewUnits(rows, groupOf []int) Units {
	if groupOf == nil {
		return Units{rows: rows, order: numeric.Sequence(len(rows))}
	}
	groups := Group(rows, groupOf)
	return Units{rows, groups, numeric.Sequence(len(groups))}
}

// Len returns the number of units.
func (u Units) Len() int { return len(u.order) }

// Halves draws two halves with the same number of units and like shares of each
// stratum, and returns each row's: 0, 1, or [None] for a row that is not listed or
// is in the odd unit. It leaves u as it is, so draws may be made concurrently.
func (u Units) Halves(stratumOf []int, seed uint64, draw int) []int {
	// Going by first rows makes the halves independent of the groups' labels.
	u.order = slices.Clone(u.order)
	slices.SortFunc(u.order, func(a, b int) int { return u.rowsOf(a)[0] - u.rowsOf(b)[0] })
	u.shuffle(seed, draw)
	u.order = u.order[:u.Len()&^1]
	u.stratify(stratumOf)
	return u.assign(len(stratumOf), func(place int) int { return place % 2 })
}

// Batches divides the units at random into at most limit batches, and returns the
// rows of each. It leaves the units in another order.
func (u Units) Batches(limit int, seed uint64, draw int) [][]int {
	u.shuffle(seed, draw)
	batches := make([][]int, min(limit, u.Len()))
	for place, unit := range u.order {
		batches[place%limit] = append(batches[place%limit], u.rowsOf(unit)...)
	}
	return batches
}

func (u Units) rowsOf(unit int) []int {
	if u.groups == nil {
		return u.rows[unit : unit+1]
	}
	return u.groups[unit]
}

func (u Units) shuffle(seed uint64, draw int) {
	rand.New(rand.NewPCG(seed, uint64(draw))).Shuffle(u.Len(), func(a, b int) {
		u.order[a], u.order[b] = u.order[b], u.order[a]
	})
}

// stratify sorts the units stably by stratum. A group takes the highest of its rows'.
func (u Units) stratify(stratumOf []int) {
	if slices.Max(stratumOf) == 0 {
		return
	}
	stratumOfUnit := make([]int, len(u.rows))
	for _, unit := range u.order {
		for _, i := range u.rowsOf(unit) {
			stratumOfUnit[unit] = max(stratumOfUnit[unit], stratumOf[i])
		}
	}
	copy(u.order, slices.Concat(Group(u.order, stratumOfUnit)...))
}

// assign returns the folds of n rows, given that of the unit at each place.
func (u Units) assign(n int, foldAt func(place int) int) []int {
	foldOf := slices.Repeat([]int{None}, n)
	for place, unit := range u.order {
		fold := foldAt(place)
		for _, i := range u.rowsOf(unit) {
			foldOf[i] = fold
		}
	}
	return foldOf
}

// Rank numbers the distinct labels of the listed rows from 0, in ascending order.
// The other rows get [None].
func Rank(rows, labelOf []int) (rankOf []int, distinct int) {
	// Small labels, as folds and classes nearly always are, go by a table: only
	// one of each is sorted, and none is searched for.
	const tableSize = 1 << 10
	var table [tableSize]int
	var labels []int
	for _, i := range rows {
		label := labelOf[i]
		if uint(label) >= tableSize {
			labels = append(labels, label)
		} else if table[label] == 0 {
			table[label], labels = 1, append(labels, label)
		}
	}
	slices.Sort(labels)
	labels = slices.Compact(labels)
	for rank, label := range labels {
		if uint(label) < tableSize {
			table[label] = rank
		}
	}
	rankOf = slices.Repeat([]int{None}, len(labelOf))
	for _, i := range rows {
		if uint(labelOf[i]) < tableSize {
			rankOf[i] = table[labelOf[i]]
		} else {
			rankOf[i], _ = slices.BinarySearch(labels, labelOf[i])
		}
	}
	return rankOf, len(labels)
}

// Group collects the rows, in their order, by ascending label. With nil labels each is alone.
func Group(rows, labelOf []int) [][]int {
	if labelOf == nil {
		return slices.Collect(slices.Chunk(rows, 1))
	}
	rankOf, distinct := Rank(rows, labelOf)
	groups := make([][]int, distinct)
	for _, i := range rows {
		groups[rankOf[i]] = append(groups[rankOf[i]], i)
	}
	return groups
}
