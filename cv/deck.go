package cv

import (
	"math"
	"math/rand/v2"
	"slices"
)

// rank numbers the distinct labels of the listed rows from 0, in ascending order.
// The other rows get −1.
func rank(rows, labelOf []int) (rankOf []int, distinct int) {
	const tableSize = 1 << 10
	// Labels that are small, as folds and classes nearly always are, need no search.
	var table [tableSize]int
	var labels []int
	for _, i := range rows {
		if label := labelOf[i]; uint(label) >= tableSize {
			labels = append(labels, label)
		} else if table[label] == 0 {
			table[label], labels = 1, append(labels, label)
		}
	}
	slices.Sort(labels)
	labels = slices.Compact(labels)
	for at, label := range labels {
		if uint(label) < tableSize {
			table[label] = at
		}
	}
	rankOf = slices.Repeat([]int{-1}, len(labelOf))
	for _, i := range rows {
		if label := labelOf[i]; uint(label) < tableSize {
			rankOf[i] = table[label]
		} else {
			rankOf[i], _ = slices.BinarySearch(labels, label)
		}
	}
	return rankOf, len(labels)
}

// groupRows collects the rows, in their order, by ascending label. With nil labels each is alone.
func groupRows(rows, labelOf []int) [][]int {
	if labelOf == nil {
		return slices.Collect(slices.Chunk(rows, 1))
	}
	rankOf, distinct := rank(rows, labelOf)
	groups := make([][]int, distinct)
	for _, i := range rows {
		groups[rankOf[i]] = append(groups[rankOf[i]], i)
	}
	return groups
}

// sequence returns 0, 1, … n−1.
func sequence(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// A deck has a card for each row or group, to be dealt in order.
type deck struct {
	rows   []int
	groups [][]int // nil if each row is a card
	order  []int
}

func newDeck(rows, groupOf []int) deck {
	if groupOf == nil {
		return deck{rows: rows, order: sequence(len(rows))}
	}
	groups := groupRows(rows, groupOf)
	return deck{groups: groups, order: sequence(len(groups))}
}

func (d deck) rowsOf(card int) []int {
	if d.groups == nil {
		return d.rows[card : card+1]
	}
	return d.groups[card]
}

func (d deck) shuffle(seed uint64, stream int) {
	rand.New(rand.NewPCG(seed, uint64(stream))).Shuffle(len(d.order), func(a, b int) {
		d.order[a], d.order[b] = d.order[b], d.order[a]
	})
}

// stratify brings the cards of each stratum together. A group takes the highest of its rows'.
func (d deck) stratify(stratumOf []int) {
	stratumOfCard := make([]int, len(d.order))
	for card := range stratumOfCard {
		for _, i := range d.rowsOf(card) {
			stratumOfCard[card] = max(stratumOfCard[card], stratumOf[i])
		}
	}
	copy(d.order, slices.Concat(groupRows(d.order, stratumOfCard)...))
}

// dealer arranges the deck, and returns a function to call for the fold of each card in turn.
func (o Options) dealer(d deck, stratumOf []int, folds int) func(at int) int {
	n := len(d.order)
	held := min(max(1, int(math.Round(o.Holdout*float64(n)))), n-1)
	switch {
	case o.LeaveOneOut:
		return func(at int) int { return at }
	case o.TimeOrdered && o.Holdout > 0:
		return func(at int) int { return (at+held)/n - 1 }
	case o.TimeOrdered:
		return func(at int) int { return at*(folds+1)/n - 1 }
	case d.groups != nil && o.Holdout == 0:
		return d.balancer(stratumOf, folds)
	}
	if slices.Max(stratumOf) > 0 {
		d.stratify(stratumOf)
	}
	if o.Holdout > 0 { // Take evenly spaced cards, and so a like share of each stratum.
		return func(at int) int { return ((at+1)*held+n/2)/n - (at*held+n/2)/n - 1 }
	}
	return func(at int) int { return at % folds }
}

// balancer gives each group, largest first, to the fold that has the least share of its strata so far.
func (d deck) balancer(stratumOf []int, folds int) func(at int) int {
	slices.SortStableFunc(d.order, func(a, b int) int { return len(d.groups[b]) - len(d.groups[a]) })
	strata := slices.Max(stratumOf) + 1
	total, count, size := make([]float64, strata), make([]float64, folds*strata), make([]int, folds)
	for _, group := range d.groups {
		for _, i := range group {
			total[stratumOf[i]]++
		}
	}
	return func(at int) int {
		group, best, least := d.groups[d.order[at]], 0, math.Inf(1)
		for fold := range folds {
			var crowding float64
			for _, i := range group {
				s := stratumOf[i]
				crowding += count[fold*strata+s] / (total[s] * total[s])
			}
			if crowding < least || crowding == least && size[fold] < size[best] {
				best, least = fold, crowding
			}
		}
		size[best] += len(group)
		for _, i := range group {
			count[best*strata+stratumOf[i]]++
		}
		return best
	}
}
