package model

import (
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/stats/folds"
	"github.com/lariat-stats/lariat/internal/stats/periods"
)

// rankInTime numbers the values of a fold or group column from 0 in order of time, or
// refuses text whose order is not certain. The field is the one that names the column.
//
// Where −1 is the least number it is never held out, as anywhere. Among numbers that run
// below it, it is a period like the others, and must not train the folds before it.
func rankInTime(c dataframe.Column, field string) ([]int, error) {
	if c.Kind() != dataframe.Text {
		sorted := SortedDistinct(c.Floats())
		if sorted[0] == folds.None {
			return Rank(c), nil
		}
		return Map(c.Floats(), func(v float64) int {
			rank, _ := slices.BinarySearch(sorted, v)
			return rank
		}), nil
	}
	// An unranked order that is alphabetical may be only its writer's default.
	if order := c.Order(); c.IsOrdered() || !slices.IsSorted(order) {
		place := IndexOf(order)
		return Rank(dataframe.Numbers(c.Name(), Map(c.Codes(), func(code int32) float64 {
			return float64(place[c.Levels()[code]])
		}))), nil
	}
	// The labels go in the order of their first rows, and place is by code, from 1.
	var labels []string
	place := make([]int, len(c.Levels()))
	for _, code := range c.Codes() {
		if place[code] == 0 {
			labels = append(labels, c.Levels()[code])
			place[code] = len(labels)
		}
	}
	ranks, certain := periods.Rank(labels)
	if !certain {
		return nil, BadOption(field, "time-ordered folds need the order of %s, and that of %s is not certain; "+
			"give the periods as numbers, as dates such as 2024-03-31, or as one word and a number, such as week12, "+
			"or declare their order",
			c.Name(), Quoted(labels))
	}
	return Map(c.Codes(), func(code int32) int { return ranks[place[code]-1] }), nil
}
