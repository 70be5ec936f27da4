// Package folds assigns rows to folds: for cross-validation in memory and on a
// stream, and for the halves of stability selection. The folds of a given seed
// are the same in every release.
package folds

import (
	"math"
	"slices"
)

const (
	// Default is the number of folds when none is asked for.
	Default = 10
	// None is the fold of a row that is never held out.
	None = -1
)

// A Plan says which rows each split holds out. Its splits are the folds of each
// repeat in turn, so split s is fold s mod Folds of repeat ⌊s/Folds⌋.
type Plan struct {
	// FoldOf[r][i] is row i's fold in repeat r, or [None].
	FoldOf [][]int
	Folds  int
	// Ordered says that a fold is predicted from the earlier ones alone.
	Ordered bool
}

// Trains reports whether the rows of another fold, which may be [None], are in a fold's training set.
func (p Plan) Trains(fold, other int) bool { return other < fold || other > fold && !p.Ordered }

// Divide returns those of the rows that a split trains on, and those that it holds out.
func (p Plan) Divide(split int, rows []int) (train, held []int) {
	fold, foldOf := split%p.Folds, p.FoldOf[split/p.Folds]
	train = make([]int, 0, len(rows))
	for _, i := range rows {
		if foldOf[i] == fold {
			held = append(held, i)
		} else if p.Trains(fold, foldOf[i]) {
			train = append(train, i)
		}
	}
	return train, held
}

// Held counts the rows that the first repeat holds out.
func (p Plan) Held() (held int) {
	for _, fold := range p.FoldOf[0] {
		if fold != None {
			held++
		}
	}
	return held
}

// A Scheme is a way to make folds. The zero values of all but Folds give one
// draw of random folds.
type Scheme struct {
	// Folds is at least 1, and at most the number of units.
	Folds int
	// Holdout, if positive, is the share of the units in the only fold.
	Holdout float64
	// LeaveOneOut makes the kth unit the kth fold.
	LeaveOneOut bool
	// Ordered cuts the units, as they come, into Folds+1 blocks, of which the
	// first is never held out. With Holdout the fold is the last units.
	Ordered bool
	Repeats int
	Seed    uint64
}

// Plan assigns the units to folds, and leaves them in another order. Random folds
// get like shares of each stratum; stratumOf has one, from 0, for every row.
func (s Scheme) Plan(u Units, stratumOf []int) Plan {
	p := Plan{Folds: s.Folds, Ordered: s.Ordered}
	for repeat := range max(1, s.Repeats) {
		if !s.Ordered && !s.LeaveOneOut {
			u.shuffle(s.Seed, repeat)
		}
		p.FoldOf = append(p.FoldOf, u.assign(len(stratumOf), s.rule(u, stratumOf)))
	}
	return p
}

// rule orders the units, and returns the fold of each place in that order.
func (s Scheme) rule(u Units, stratumOf []int) func(place int) int {
	n := u.Len()
	held := min(max(1, int(math.Round(s.Holdout*float64(n)))), n-1)
	switch {
	case s.LeaveOneOut:
		return func(place int) int { return place }
	case s.Ordered && s.Holdout > 0:
		return func(place int) int { return (place+held)/n - 1 }
	case s.Ordered:
		return func(place int) int { return place*(s.Folds+1)/n - 1 }
	case u.groups != nil && s.Holdout == 0:
		return u.balance(stratumOf, s.Folds)
	}
	u.stratify(stratumOf)
	if s.Holdout > 0 {
		// A unit is held out where round(place·held/n) steps up. These are evenly
		// spaced, and so take a like share of each stratum.
		return func(place int) int { return ((place+1)*held+n/2)/n - (place*held+n/2)/n - 1 }
	}
	return func(place int) int { return place % s.Folds }
}

// balance gives each group, largest first, to the fold f that minimises
// Σ count(f, s)/total(s)² over the strata s of the group's rows. That is the greedy
// step towards equal shares of every stratum. A tie goes to the smaller fold.
// The function must be called once for each place, in order.
func (u Units) balance(stratumOf []int, folds int) func(place int) int {
	slices.SortStableFunc(u.order, func(a, b int) int { return len(u.groups[b]) - len(u.groups[a]) })
	strata := slices.Max(stratumOf) + 1
	total, count, size := make([]float64, strata), make([]float64, folds*strata), make([]int, folds)
	for _, i := range u.rows {
		total[stratumOf[i]]++
	}
	return func(place int) int {
		group := u.groups[u.order[place]]
		best, least := 0, math.Inf(1)
		for fold := range folds {
			var cost float64
			for _, i := range group {
				s := stratumOf[i]
				cost += count[fold*strata+s] / (total[s] * total[s])
			}
			if cost < least || cost == least && size[fold] < size[best] {
				best, least = fold, cost
			}
		}
		size[best] += len(group)
		for _, i := range group {
			count[best*strata+stratumOf[i]]++
		}
		return best
	}
}
