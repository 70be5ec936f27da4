package cv

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	defaultFolds = 10
	maxRepeats   = 10_000
	neverHeld    = -1 // the fold of a row that is only trained on, or has no weight
)

// A plan assigns rows to folds. Its splits are the folds of each repeat in turn.
type plan struct {
	foldOf  [][]int
	folds   int
	ordered bool
}

func (p plan) splits() int { return len(p.foldOf) * p.folds }

// trains reports whether the rows of another fold are in a fold's training set.
func (p plan) trains(fold, other int) bool { return other < fold || other > fold && !p.ordered }

// divide returns those of the rows that a split trains on, and those that it holds out.
func (p plan) divide(split int, rows []int) (train, held []int) {
	fold, foldOf := split%p.folds, p.foldOf[split/p.folds]
	train = make([]int, 0, len(rows))
	for _, i := range rows {
		if foldOf[i] == fold {
			held = append(held, i)
		} else if p.trains(fold, foldOf[i]) {
			train = append(train, i)
		}
	}
	return train, held
}

// small reports whether the folds have under three rows each, on average.
func (p plan) small() bool {
	held := 0
	for _, fold := range p.foldOf[0] {
		if fold != neverHeld {
			held++
		}
	}
	return held < 3*p.folds
}

// plan assigns the listed rows, out of len(stratumOf), to folds.
func (o Options) plan(rows, stratumOf []int) (plan, error) {
	n := len(stratumOf)
	if err := o.checkFolds(n); err != nil {
		return plan{}, err
	}
	if o.FoldOf != nil {
		return o.givenPlan(rows)
	}
	groups := groupRows(rows, o.GroupOf)
	folds, err := o.countFolds(len(groups))
	if err != nil {
		return plan{}, err
	}
	p := plan{folds: folds, ordered: o.TimeOrdered}
	for repeat := range max(1, o.Repeats) {
		if !o.TimeOrdered && !o.LeaveOneOut {
			shuffle(groups, o.Seed, repeat)
		}
		foldOf := slices.Repeat([]int{neverHeld}, n)
		foldAt := o.dealer(groups, stratumOf, folds)
		for at, group := range groups {
			fold := foldAt(at)
			for _, i := range group {
				foldOf[i] = fold
			}
		}
		p.foldOf = append(p.foldOf, foldOf)
	}
	return p, nil
}

func (o Options) checkFolds(n int) error {
	given := o.FoldOf != nil
	switch {
	case o.Folds < 0 || o.Folds == 1:
		return badOption("Folds", "it is %d; give 2 or more, or ask for a single validation set", o.Folds)
	case !(o.Holdout >= 0 && o.Holdout < 1):
		return badOption("Holdout", "it is %g; give a share between 0 and 1", o.Holdout)
	case o.Repeats < 0 || o.Repeats > maxRepeats:
		return badOption("Repeats", "it is %d; give a number from 1 to %d", o.Repeats, maxRepeats)
	case given && len(o.FoldOf) != n:
		return badOption("FoldOf", "it has %d values; give one for each of the %d rows", len(o.FoldOf), n)
	case o.GroupOf != nil && len(o.GroupOf) != n:
		return badOption("GroupOf", "it has %d values; give one for each of the %d rows", len(o.GroupOf), n)
	case given && (o.LeaveOneOut || o.Holdout > 0 || o.GroupOf != nil):
		return badOption("FoldOf", "given folds leave nothing for groups, leave-one-out or a holdout share to decide; ask for one or the other")
	case o.LeaveOneOut && (o.Folds > 0 || o.Holdout > 0 || o.TimeOrdered):
		return badOption("LeaveOneOut", "it cannot be combined with a number of folds, a holdout share or time order; ask for one or the other")
	case o.Holdout > 0 && o.Folds > 0:
		return badOption("Holdout", "a single validation set cannot be combined with a number of folds; ask for one or the other")
	case o.Repeats > 1 && (given || o.LeaveOneOut || o.TimeOrdered):
		return badOption("Repeats", "given, leave-one-out and time-ordered folds are the same each time; repeat only random folds")
	}
	return nil
}

// countFolds returns the number of folds to make of so many rows or groups.
func (o Options) countFolds(groups int) (int, error) {
	what, most := "rows", groups
	if o.GroupOf != nil {
		what = "groups"
	}
	if o.TimeOrdered && o.Holdout == 0 {
		most--
	}
	switch {
	case most < 2:
		return 0, badOption("Folds", "there are too few %s of positive weight to split: %d; give more, or fit without cross-validation", what, groups)
	case o.Folds > most:
		return 0, badOption("Folds", "it is %d, but %d %s of positive weight allow at most %d; ask for fewer", o.Folds, groups, what, most)
	case o.Holdout > 0:
		return 1, nil
	case o.LeaveOneOut:
		return groups, nil
	}
	return cmp.Or(o.Folds, min(defaultFolds, most)), nil
}

// givenPlan numbers the folds of o.FoldOf that hold any of the rows.
func (o Options) givenPlan(rows []int) (plan, error) {
	if i := slices.IndexFunc(o.FoldOf, func(fold int) bool { return fold < neverHeld }); i >= 0 {
		return plan{}, badOption("FoldOf", "row index %d has fold %d; number the folds from 0, with −1 for a row that is never held out", i, o.FoldOf[i])
	}
	groups := groupRows(rows, o.FoldOf)
	if len(groups) < 2 {
		return plan{}, badOption("FoldOf", "all the rows are in one fold; give at least two")
	}
	if o.Folds > 0 && o.Folds != len(groups) && o.Folds != slices.Max(o.FoldOf)+1 {
		return plan{}, badOption("Folds", "it is %d, which is not the number of folds given; leave it out", o.Folds)
	}
	if o.TimeOrdered || o.FoldOf[groups[0][0]] == neverHeld {
		groups = groups[1:]
	}
	foldOf := slices.Repeat([]int{neverHeld}, len(o.FoldOf))
	for fold, group := range groups {
		for _, i := range group {
			foldOf[i] = fold
		}
	}
	return plan{foldOf: [][]int{foldOf}, folds: len(groups), ordered: o.TimeOrdered}, nil
}

// groupRows collects the rows by ascending label. With nil labels each is alone.
func groupRows(rows, labelOf []int) [][]int {
	if labelOf == nil {
		return slices.AppendSeq(make([][]int, 0, len(rows)), slices.Chunk(rows, 1))
	}
	return collect(rows, func(i int) int { return labelOf[i] })
}

// collect gathers items of equal label, in their order, by ascending label.
func collect[T any](items []T, label func(T) int) [][]T {
	var lists [][]T
	listOf := map[int]int{}
	for _, item := range items {
		at, seen := listOf[label(item)]
		if !seen {
			at, lists = len(lists), append(lists, nil)
			listOf[label(item)] = at
		}
		lists[at] = append(lists[at], item)
	}
	slices.SortFunc(lists, func(a, b []T) int { return cmp.Compare(label(a[0]), label(b[0])) })
	return lists
}

func shuffle(groups [][]int, seed uint64, repeat int) {
	rand.New(rand.NewPCG(seed, uint64(repeat))).Shuffle(len(groups), func(a, b int) {
		groups[a], groups[b] = groups[b], groups[a]
	})
}

// dealer puts the groups in the order in which to deal them, and returns a
// function to call for the fold of each in turn.
func (o Options) dealer(groups [][]int, stratumOf []int, folds int) func(at int) int {
	n := len(groups)
	held := min(max(1, int(math.Round(o.Holdout*float64(n)))), n-1)
	switch {
	case o.LeaveOneOut:
		return func(at int) int { return at }
	case o.TimeOrdered && o.Holdout > 0:
		return func(at int) int { return (at+held)/n - 1 }
	case o.TimeOrdered:
		return func(at int) int { return at*(folds+1)/n - 1 }
	case o.GroupOf != nil && o.Holdout == 0:
		slices.SortStableFunc(groups, func(a, b []int) int { return len(b) - len(a) })
		return balancer(groups, stratumOf, folds)
	}
	if slices.Max(stratumOf) > 0 {
		copy(groups, slices.Concat(collect(groups, func(group []int) int { return stratumOf[group[0]] })...))
	}
	if o.Holdout > 0 { // Take evenly spaced groups, and so a like share of each stratum.
		return func(at int) int { return ((at+1)*held+n/2)/n - (at*held+n/2)/n - 1 }
	}
	return func(at int) int { return at % folds }
}

// balancer gives each group to the fold that has the least share of its strata so far.
func balancer(groups [][]int, stratumOf []int, folds int) func(at int) int {
	strata := slices.Max(stratumOf) + 1
	total, count, size := make([]float64, strata), make([]float64, folds*strata), make([]int, folds)
	for _, group := range groups {
		for _, i := range group {
			total[stratumOf[i]]++
		}
	}
	return func(at int) int {
		best, least := 0, math.Inf(1)
		for fold := range folds {
			var crowding float64
			for _, i := range groups[at] {
				s := stratumOf[i]
				crowding += count[fold*strata+s] / (total[s] * total[s])
			}
			if crowding < least || crowding == least && size[fold] < size[best] {
				best, least = fold, crowding
			}
		}
		size[best] += len(groups[at])
		for _, i := range groups[at] {
			count[best*strata+stratumOf[i]]++
		}
		return best
	}
}
