package cv

import (
	"cmp"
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

// held counts the rows that the first repeat holds out.
func (p plan) held() (held int) {
	for _, fold := range p.foldOf[0] {
		if fold != neverHeld {
			held++
		}
	}
	return held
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
	d := newDeck(rows, o.GroupOf)
	folds, err := o.countFolds(len(d.order))
	if err != nil {
		return plan{}, err
	}
	p := plan{folds: folds, ordered: o.TimeOrdered}
	for repeat := range max(1, o.Repeats) {
		if !o.TimeOrdered && !o.LeaveOneOut {
			d.shuffle(o.Seed, repeat)
		}
		foldOf := slices.Repeat([]int{neverHeld}, n)
		foldAt := o.dealer(d, stratumOf, folds)
		for at, card := range d.order {
			fold := foldAt(at)
			for _, i := range d.rowsOf(card) {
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
	foldOf, folds := rank(rows, o.FoldOf)
	if folds < 2 {
		return plan{}, badOption("FoldOf", "all the rows are in one fold; give at least two")
	}
	if o.Folds > 0 && o.Folds != folds && o.Folds != slices.Max(o.FoldOf)+1 {
		return plan{}, badOption("Folds", "it is %d, which is not the number of folds given; leave it out", o.Folds)
	}
	if o.TimeOrdered || slices.ContainsFunc(rows, func(i int) bool { return o.FoldOf[i] == neverHeld }) {
		folds--
		for _, i := range rows {
			foldOf[i]--
		}
	}
	return plan{foldOf: [][]int{foldOf}, folds: folds, ordered: o.TimeOrdered}, nil
}
