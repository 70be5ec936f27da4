package dataframe

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/stats/periods"
)

// Split draws the given share of the rows at random for train, and leaves the
// rest for test. Both keep the frame's order. A seed always gives the same split.
func (f *Frame) Split(share float64, seed uint64) (train, test *Frame, err error) {
	n, err := f.trainingRows(share)
	if err != nil {
		return nil, nil, err
	}
	rank := rand.New(rand.NewPCG(seed, 0)).Perm(f.rows)
	return f.divide(func(i int) bool { return rank[i] < n })
}

// SplitStratified is [Frame.Split] that takes the share, to within a row, from each combination of
// values in the named columns. Missing values are a stratum too. Numbers or times with over 20
// distinct values are stratified by their deciles.
func (f *Frame) SplitStratified(share float64, seed uint64, by ...string) (train, test *Frame, err error) {
	n, cols, err := f.splitBy(share, by)
	if err != nil {
		return nil, nil, err
	}
	strata := rankEach(f.rows, cols)
	for k, r := range strata {
		if cols[k].kind != Text && r.distinct > 20 {
			r.toDeciles()
		}
	}
	// The rows are shuffled within strata, and one is taken wherever ⌊(place·n + phase)/rows⌋ steps up.
	// Those places are evenly spaced, so every run of rows has its share of them.
	random := rand.New(rand.NewPCG(seed, 0))
	trains, phase := make([]bool, f.rows), random.IntN(f.rows)
	for _, i := range sortRows(random.Perm(f.rows), strata...) {
		trains[i], phase = phase+n >= f.rows, (phase+n)%f.rows
	}
	return f.divide(func(i int) bool { return trains[i] })
}

// toDeciles gives each value, in place, the tenth of the values in which its first row falls.
func (r ranking) toDeciles() {
	_, starts := r.sort(numeric.Sequence(len(r.of)))
	for i, rank := range r.of {
		r.of[i] = 10 * starts[rank] / starts[r.distinct] // which is 10 for a missing value
	}
}

// SplitGrouped is [Frame.Split] that keeps together the rows with the same values in the named
// columns, such as a patient's. It comes as near to the share of rows as a draw of whole groups does.
func (f *Frame) SplitGrouped(share float64, seed uint64, by ...string) (train, test *Frame, err error) {
	n, cols, err := f.splitBy(share, by)
	if err != nil {
		return nil, nil, err
	}
	if err := checkComplete(cols); err != nil {
		return nil, nil, err
	}
	groups := combine(f.rows, rankEach(f.rows, cols)...)
	place := rand.New(rand.NewPCG(seed, 0)).Perm(groups.distinct)
	for i, g := range groups.of {
		groups.of[i] = place[g]
	}
	return f.divideNear(n, groups, by[0])
}

// SplitByTime gives train the earliest rows, and test the later ones. Rows of one time stay together,
// so the share is as near as that allows. Both keep the frame's order.
//
// The column may be of any kind, but text needs a declared order or one that is certain, as
// that of week2 and week10 is.
func (f *Frame) SplitByTime(share float64, column string) (train, test *Frame, err error) {
	n, cols, err := f.splitBy(share, []string{column})
	if err != nil {
		return nil, nil, err
	}
	if err := checkComplete(cols); err != nil {
		return nil, nil, err
	}
	times, err := cols[0].rankInTime()
	if err != nil {
		return nil, nil, err
	}
	return f.divideNear(n, times, column)
}

// rankInTime trusts the labels above a declared order that is no ranking, since R and pandas list
// a factor's levels alphabetically unless told otherwise.
func (c Column) rankInTime() (ranking, error) {
	r := c.rank()
	if c.kind != Text || c.ordered {
		return r, nil
	}
	var seen dictionary // in the order of their first rows
	place := make([]int32, c.Len())
	for i, code := range c.codes {
		place[i] = seen.code(c.levels[code])
	}
	ranks, certain := periods.Rank(seen.levels)
	switch {
	case certain:
		for i := range r.of {
			r.of[i] = ranks[place[i]]
		}
		r.distinct = slices.Max(ranks) + 1
	case c.order == nil || slices.IsSorted(c.order):
		return r, fmt.Errorf("column %q: the order in time of labels such as %s and %s is not certain; "+
			"declare it with Column.AsOrdered", c.name, excerpt(seen.levels[0]), excerpt(seen.levels[1]))
	}
	return r, nil
}

// trainingRows returns the number of rows that a share stands for.
func (f *Frame) trainingRows(share float64) (int, error) {
	if !(share > 0 && share < 1) {
		return 0, fmt.Errorf("the share of rows to train on is %v; it must lie between 0 and 1", share)
	}
	n := int(math.Round(share * float64(f.rows)))
	if n == 0 || n == f.rows {
		return 0, fmt.Errorf("a share of %v of %d rows leaves one part empty", share, f.rows)
	}
	return n, nil
}

// splitBy checks the arguments of a split, and returns the number of training rows and the columns.
func (f *Frame) splitBy(share float64, names []string) (n int, cols []Column, err error) {
	if len(names) == 0 {
		return 0, nil, errors.New("there is nothing to split by; name a column, or use Split")
	}
	cols, err = f.columns(names)
	if err == nil {
		n, err = f.trainingRows(share)
	}
	return n, cols, err
}

func checkComplete(cols []Column) error {
	for _, c := range cols {
		for i := range c.Len() {
			if c.IsMissing(i) {
				return fmt.Errorf("column %q, row %d: the value is missing, so the row belongs to neither part; "+
					"fill it in, or filter the row out", c.name, i+1)
			}
		}
	}
	return nil
}

// divideNear trains on the lowest ranks, as many as come nearest to n rows and leave neither part empty.
func (f *Frame) divideNear(n int, r ranking, column string) (train, test *Frame, err error) {
	if r.distinct < 2 {
		return nil, nil, fmt.Errorf("column %q has one value, so its rows cannot be parted; split by another", column)
	}
	_, starts := r.sort(numeric.Sequence(f.rows))
	cut := 1
	for cut+1 < r.distinct && starts[cut+1]-n < n-starts[cut] {
		cut++
	}
	return f.divide(func(i int) bool { return r.of[i] < cut })
}

func (f *Frame) divide(trains func(i int) bool) (train, test *Frame, err error) {
	return f.Filter(trains), f.Filter(func(i int) bool { return !trains(i) }), nil
}
