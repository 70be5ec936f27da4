package model

import "slices"

// Map returns f of each element. A nil slice gives nil.
func Map[From, To any](values []From, f func(From) To) []To {
	mapped := slices.Grow([]To(nil), len(values))
	for _, v := range values {
		mapped = append(mapped, f(v))
	}
	return mapped
}

// SortedDistinct returns each value once, in ascending order. Folds and classes are few, and
// are found without sorting every row.
func SortedDistinct(values []float64) []float64 {
	const few = 32
	var distinct []float64
	for _, v := range values {
		if len(distinct) > few || !slices.Contains(distinct, v) {
			distinct = append(distinct, v)
		}
	}
	slices.Sort(distinct)
	return slices.Compact(distinct)
}

// Spread puts columns that have a value for each of rows, laid end to end, into
// columns of length n that hold blank elsewhere. The rows ascend, so if there are
// n of them it returns values itself.
func Spread[T any](values []T, rows []int, n int, blank T) []T {
	if values == nil || len(rows) == n {
		return values
	}
	full := slices.Repeat([]T{blank}, len(values)/len(rows)*n)
	for at, v := range values {
		full[at/len(rows)*n+rows[at%len(rows)]] = v
	}
	return full
}

// Gather is the inverse of [Spread].
func Gather[T any](full []T, rows []int, n int) []T {
	if full == nil || len(rows) == n {
		return full
	}
	values := make([]T, 0, len(full)/n*len(rows))
	for column := range slices.Chunk(full, n) {
		for _, i := range rows {
			values = append(values, column[i])
		}
	}
	return values
}
