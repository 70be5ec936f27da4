package cv

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat/internal/stats/folds"
)

const maxRepeats = 10_000

// plan assigns the listed rows, out of len(stratumOf), to folds.
func (o Options) plan(rows, stratumOf []int) (folds.Plan, error) {
	if err := o.checkFolds(len(stratumOf)); err != nil {
		return folds.Plan{}, err
	}
	if o.FoldOf != nil {
		return o.givenPlan(rows)
	}
	units := folds.NewUnits(rows, o.GroupOf)
	count, err := o.countFolds(units.Len())
	if err != nil {
		return folds.Plan{}, err
	}
	return folds.Scheme{
		Folds: count, Holdout: o.Holdout, LeaveOneOut: o.LeaveOneOut, Ordered: o.TimeOrdered,
		Repeats: o.Repeats, Seed: o.Seed,
	}.Plan(units, stratumOf), nil
}

// checkFolds refuses options that are out of range for n rows, or that contradict each other.
func (o Options) checkFolds(n int) error {
	const either = "; ask for one or the other"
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
		return badOption("FoldOf",
			"given folds leave nothing for groups, leave-one-out or a holdout share to decide"+either)
	case o.LeaveOneOut && (o.Folds > 0 || o.Holdout > 0 || o.TimeOrdered):
		return badOption("LeaveOneOut",
			"it cannot be combined with a number of folds, a holdout share or time order"+either)
	case o.Holdout > 0 && o.Folds > 0:
		return badOption("Holdout", "a single validation set cannot be combined with a number of folds"+either)
	case o.Repeats > 1 && (given || o.LeaveOneOut || o.TimeOrdered):
		return badOption("Repeats",
			"given, leave-one-out and time-ordered folds are the same each time; repeat only random folds")
	}
	return nil
}

// countFolds returns the number of folds to make of so many rows or groups.
func (o Options) countFolds(units int) (int, error) {
	what, most := "rows", units
	if o.GroupOf != nil {
		what = "groups"
	}
	if o.TimeOrdered && o.Holdout == 0 {
		most-- // The first block is only trained on.
	}
	switch {
	case most < 2:
		return 0, badOption("Folds", "there are too few %s of positive weight to split: %d; "+
			"give more, or fit without cross-validation", what, units)
	case o.Folds > most:
		return 0, badOption("Folds", "it is %d, but %d %s of positive weight allow at most %d; ask for fewer",
			o.Folds, units, what, most)
	case o.Holdout > 0:
		return 1, nil
	case o.LeaveOneOut:
		return units, nil
	}
	return cmp.Or(o.Folds, min(folds.Default, most)), nil
}

// givenPlan numbers the folds of o.FoldOf that hold any of the rows.
func (o Options) givenPlan(rows []int) (folds.Plan, error) {
	foldOf, count := folds.Rank(rows, o.FoldOf)
	bad := slices.IndexFunc(o.FoldOf, func(fold int) bool { return fold < folds.None })
	switch {
	case bad >= 0:
		return folds.Plan{}, badOption("FoldOf", "row index %d has fold %d; "+
			"number the folds from 0, with −1 for a row that is never held out", bad, o.FoldOf[bad])
	case count < 2:
		return folds.Plan{}, badOption("FoldOf", "all the rows are in one fold; give at least two")
	case o.Folds > 0 && o.Folds != count && o.Folds != slices.Max(o.FoldOf)+1:
		return folds.Plan{}, badOption("Folds", "it is %d, which is not the number of folds given; leave it out",
			o.Folds)
	}
	// The lowest label is only trained on if it is −1, or the first in time.
	if o.TimeOrdered || slices.ContainsFunc(rows, func(i int) bool { return o.FoldOf[i] == folds.None }) {
		count--
		for _, i := range rows {
			foldOf[i]--
		}
	}
	return folds.Plan{FoldOf: [][]int{foldOf}, Folds: count, Ordered: o.TimeOrdered}, nil
}
