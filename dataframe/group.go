package dataframe

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Groups are the rows of a frame, divided by the values of some of its columns.
type Groups struct {
	frame *Frame
	keys  []string
}

// GroupBy divides the rows by the values of the named columns. A missing value is a value like
// any other, so no row is left out. With no names, all the rows are one group.
func (f *Frame) GroupBy(keys ...string) Groups { return Groups{f, slices.Clone(keys)} }

// Aggregate returns a row for each group that occurs, in the order of [Frame.Sort], with its
// keys and then the statistics. With no statistics, it gives the distinct keys.
func (g Groups) Aggregate(statistics ...Statistic) (*Frame, error) {
	if g.frame == nil {
		return nil, errors.New("there are no groups; make them with Frame.GroupBy")
	}
	f := g.frame
	keys, err := f.Select(g.keys...)
	if err != nil {
		return nil, err
	}
	groups := combine(f.rows, rankEach(f.rows, keys.cols)...)
	cols, faults := make([]Column, len(statistics)), make([]error, len(statistics))
	inParallel(len(statistics), f.rows, func(k int) { cols[k], faults[k] = statistics[k].compute(f, groups) })
	if err := cmp.Or(faults...); err != nil {
		return nil, err
	}
	table, err := New(append(keys.take(groups.firstRows()).cols, cols...)...)
	if err != nil {
		return nil, fmt.Errorf("%w with Statistic.As", err)
	}
	return table, nil
}

// A Statistic makes one value of each group's rows. All but [Count] pass over missing values, and all
// but Count and [Distinct] are missing for a group that has no others.
//
// Its column has a name such as "count" or "mean_age".
type Statistic struct {
	name, column string
	counts       bool // it needs no column
	numeric      bool // its column must be Number or Bool
	of           func(c Column, groups ranking) Column
}

// As gives the statistic's column another name.
func (s Statistic) As(name string) Statistic {
	s.name = name
	return s
}

func (s Statistic) compute(f *Frame, groups ranking) (c Column, err error) {
	if s.of == nil {
		return c, errors.New("a statistic is empty; make it with a function such as dataframe.Mean")
	}
	if !s.counts {
		c, err = f.Column(s.column)
	}
	switch {
	case err != nil:
		return c, err
	case s.numeric && c.kind != Number && c.kind != Bool:
		return c, fmt.Errorf("%s needs numbers, but column %q is %v; use Min, Max, First or Distinct",
			s.name, c.name, c.kind)
	}
	c = s.of(c, groups)
	c.name, c.index = s.name, false
	return c, nil
}

// Count is the number of rows.
func Count() Statistic {
	return Statistic{name: "count", counts: true, of: func(_ Column, groups ranking) Column {
		counts := make([]float64, groups.distinct)
		for _, g := range groups.of {
			counts[g]++
		}
		return Numbers("", counts)
	}}
}

// Sum adds up a Number column, or counts where a Bool column is true.
func Sum(column string) Statistic {
	return ofNumbers("sum", column, func(x []float64, groups ranking) []float64 {
		sums, _ := sumByGroup(x, groups)
		return sums
	})
}

// Mean is the mean of a Number column, or the share of a Bool column that is true.
func Mean(column string) Statistic { return ofNumbers("mean", column, meanByGroup) }

// SD is the sample standard deviation, which needs two values.
func SD(column string) Statistic {
	return ofNumbers("sd", column, func(x []float64, groups ranking) []float64 {
		means, counts := meanByGroup(x, groups), make([]float64, groups.distinct)
		squares := make([]float64, groups.distinct)
		for i, g := range groups.of {
			if !math.IsNaN(x[i]) {
				squares[g] += (x[i] - means[g]) * (x[i] - means[g])
				counts[g]++
			}
		}
		for g, n := range counts {
			squares[g] = math.Sqrt(squares[g] / max(0, n-1)) // 0/0 for fewer than two
		}
		return squares
	})
}

// Median is the middle value, or the mean of the two in the middle.
func Median(column string) Statistic {
	return ofNumbers("median", column, func(x []float64, groups ranking) []float64 {
		return reduceByGroup(x, groups, median)
	})
}

// Reduce is a statistic of the caller's own, called name. It gives reduce each group's numbers in the
// order of their rows, and reduce may change them. Different statistics may be computed concurrently.
func Reduce(name, column string, reduce func(values []float64) float64) Statistic {
	return ofNumbers("", column, func(x []float64, groups ranking) []float64 {
		return reduceByGroup(x, groups, reduce)
	}).As(name)
}

// Min is the value that [Frame.Sort] would put first, in a column of any kind.
func Min(column string) Statistic { return extreme("min", column, -1) }

// Max is the value that a descending [Frame.Sort] would put first, in a column of any kind.
func Max(column string) Statistic { return extreme("max", column, 1) }

// First is the value in the earliest row that has one, in a column of any kind.
func First(column string) Statistic {
	return Statistic{name: "first_" + column, column: column, of: func(c Column, groups ranking) Column {
		return c.take(bestRows(c, groups, func(_, _ int) bool { return false }))
	}}
}

// Distinct is the number of different values in a column of any kind.
func Distinct(column string) Statistic {
	return Statistic{name: "distinct_" + column, column: column, of: func(c Column, groups ranking) Column {
		counts := make([]float64, groups.distinct)
		for _, i := range combine(c.Len(), groups, c.rank()).firstRows() {
			counts[groups.of[i]] += indicator(!c.IsMissing(i))
		}
		return Numbers("", counts)
	}}
}

func ofNumbers(what, column string, of func([]float64, ranking) []float64) Statistic {
	return Statistic{name: what + "_" + column, column: column, numeric: true, of: func(c Column, g ranking) Column {
		return Numbers("", of(c.floats, g))
	}}
}

// extreme picks the least value of each group for the sign −1, and the greatest for 1.
func extreme(what, column string, sign int) Statistic {
	return Statistic{name: what + "_" + column, column: column, of: func(c Column, groups ranking) Column {
		x := c.floats
		better := func(i, j int) bool { return float64(sign)*x[i] > float64(sign)*x[j] }
		if c.kind == Text || c.kind == Time {
			ranks := c.rank().of
			better = func(i, j int) bool { return sign*ranks[i] > sign*ranks[j] }
		}
		return c.take(bestRows(c, groups, better))
	}}
}
