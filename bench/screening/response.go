package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/family"
)

// classes is 1 where y is positive, and otherwise 0.
func classes(y []float64) family.Response {
	return family.Values(each(y, func(v float64) float64 { return max(0, math.Copysign(1, v)) }))
}

// counts rounds exp(y/sd).
func counts(y []float64) family.Response { return family.Values(each(positive(y), math.Round)) }

// times are all events. A Cox model sees only their order, which is y's.
func times(y []float64) family.Response {
	return family.Survival(positive(y), slices.Repeat([]bool{true}, len(y)))
}

// positive returns exp(y/sd), where sd is y's standard deviation.
func positive(y []float64) []float64 {
	sd := stat.StdDev(y, nil)
	return each(y, func(v float64) float64 { return math.Exp(v / sd) })
}

func each(y []float64, f func(float64) float64) []float64 {
	values := make([]float64, len(y))
	for i, v := range y {
		values[i] = f(v)
	}
	return values
}
