package dataframe

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// sumByGroup returns each group's sum, or NaN, and its number of values.
func sumByGroup(x []float64, groups ranking) (sums, counts []float64) {
	sums, counts = make([]float64, groups.distinct), make([]float64, groups.distinct)
	for i, g := range groups.of {
		if !math.IsNaN(x[i]) {
			sums[g] += x[i]
			counts[g]++
		}
	}
	for g, n := range counts {
		if n == 0 {
			sums[g] = math.NaN()
		}
	}
	return sums, counts
}

// meanByGroup corrects each mean by that of the residuals, so that a constant is its own mean.
func meanByGroup(x []float64, groups ranking) []float64 {
	means, counts := sumByGroup(x, groups)
	for g, n := range counts {
		means[g] /= n
	}
	residuals := make([]float64, groups.distinct)
	for i, g := range groups.of {
		if r := x[i] - means[g]; numeric.Finite(r) {
			residuals[g] += r
		}
	}
	for g, n := range counts {
		means[g] += residuals[g] / n
	}
	return means
}

// reduceByGroup copies each group's values to one place, and applies reduce to those that have any.
func reduceByGroup(x []float64, groups ranking, reduce func([]float64) float64) []float64 {
	next := make([]int, groups.distinct)
	for _, g := range groups.of {
		next[g]++
	}
	toStarts(next)
	starts, gathered := slices.Clone(next), make([]float64, len(x))
	for i, g := range groups.of {
		if !math.IsNaN(x[i]) {
			gathered[next[g]] = x[i]
			next[g]++
		}
	}
	results := numeric.NaNs(groups.distinct)
	for g, start := range starts {
		if next[g] > start {
			results[g] = reduce(slices.Clip(gathered[start:next[g]]))
		}
	}
	return results
}

// bestRows returns the first row of each group whose value no other betters, or [noRow].
func bestRows(c Column, groups ranking, better func(i, j int) bool) []int {
	best := slices.Repeat([]int{noRow}, groups.distinct)
	for i, g := range groups.of {
		missing := c.kind == Text && c.codes[i] < 0 || c.kind != Text && math.IsNaN(c.floats[i])
		if !missing && (best[g] == noRow || better(i, best[g])) {
			best[g] = i
		}
	}
	return best
}

// median reorders v, which has no NaN and is not empty. It adds two halves, so that it cannot overflow.
func median(v []float64) float64 {
	middle := len(v) / 2
	selectAt(v, middle)
	if len(v)%2 == 1 {
		return v[middle]
	}
	return slices.Max(v[:middle])/2 + v[middle]/2
}

// selectAt puts at index k the value that sorting would, with none greater before it. This is
// quickselect, which turns to sorting if its pivots are poor, as they are among many ties.
func selectAt(v []float64, k int) {
	for tries := 2 * bits.Len(uint(len(v))); tries > 0 && len(v) > 8; tries-- {
		a, b, c := v[0], v[len(v)/2], v[len(v)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		// Lomuto's partition, with a count in place of a branch that no processor could predict.
		less := 0
		for i, x := range v {
			v[i], v[less] = v[less], x
			step := 0
			if x < pivot {
				step = 1
			}
			less += step
		}
		switch {
		case less == 0:
			tries = 0
		case k < less:
			v = v[:less]
		default:
			v, k = v[less:], k-less
		}
	}
	slices.Sort(v)
}
