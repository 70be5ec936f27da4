// Package numeric holds the small facts about numbers and lists of them that
// every layer needs.
package numeric

import (
	"math"
	"slices"
)

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first value that is not [Finite], or −1.
func FirstNonFinite(x []float64) int {
	return slices.IndexFunc(x, func(v float64) bool { return !Finite(v) })
}

// NaNs returns n missing values.
func NaNs(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// Sequence returns 0, 1, … n−1.
func Sequence(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// Pick returns the elements of x at the given indices, in a new slice. A nil x gives nil.
func Pick[T any](x []T, indices []int) []T {
	if x == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = x[i]
	}
	return picked
}
