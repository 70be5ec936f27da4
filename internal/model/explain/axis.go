package explain

import (
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
)

// curveSteps is about how many even steps a curve takes across its range.
const curveSteps = 100

// An axis is one of the things that an effect varies: a variable of the formula, or else an input.
type axis struct {
	values   dataframe.Column  // under the axis's name
	base     int               // the value that effects are relative to
	variable *formula.Variable // nil for an input

	// These are for the fine axis of a number.
	landmarks   []int     // the values that a short table shows; nil for all
	percentiles []float64 // of each value, if they are known
}

func factorAxis(v formula.Variable) axis {
	return axis{values: dataframe.Strings(v.Name, v.Levels), base: v.Reference, variable: &v}
}

// isFactor reports whether a takes the levels of a factor.
func (a axis) isFactor() bool { return a.variable != nil && a.variable.Levels != nil }

// rangeAxis returns the values of a number or a date: many if the axis is fine, and
// otherwise a low, a middle and a high one.
func rangeAxis(in formula.Input, r *profile.Range, fine bool) axis {
	marks := landmarks(r)
	middle := tidy(r.Middle(), r)
	values := []float64{marks[len(marks)/4-1], middle, marks[len(marks)-len(marks)/4]}
	if values[0] == values[2] {
		values = append(values, r.Min, r.Max)
	}
	if fine {
		values = slices.Concat(evenSteps(r), marks, []float64{middle})
	}
	slices.Sort(values)
	values = slices.Compact(values)
	a := axis{base: slices.Index(values, middle)}
	if fine && len(values) > len(marks) {
		a.landmarks = slices.DeleteFunc(numeric.Sequence(len(values)), func(i int) bool {
			return i != a.base && !slices.Contains(marks, values[i])
		})
	}
	if r.Missing > 0 {
		if a.landmarks != nil {
			a.landmarks = append(a.landmarks, len(values))
		}
		values = append(values, math.NaN())
	}
	if fine && len(r.Quantiles) > 1 {
		a.percentiles = percentiles(values, r)
	}
	a.values = dataframe.Numbers(in.Name, values)
	if in.Kind == dataframe.Time {
		a.values = dataframe.Times(in.Name, model.Map(values, dateOf))
	}
	return a
}

// landmarks returns the ends of a range with, between them, the 5th, 10th, 20th, … 90th and
// 95th percentiles, or else evenly spaced values.
func landmarks(r *profile.Range) []float64 {
	const count = 11
	marks := []float64{r.Min}
	for k := range count {
		mark := r.Min + (r.Max-r.Min)*float64(k+1)/(count+1)
		if last := len(r.Quantiles) - 1; last >= count {
			percentile := min(max(10*k, 5), 95)
			mark = r.Quantiles[min(max(percentile*(last+2)/100-1, 0), last)]
		}
		marks = append(marks, tidy(mark, r))
	}
	return append(marks, r.Max)
}

// percentiles returns the percentage of the rows that lie at or below each value, rounded
// down to that of a quantile.
func percentiles(values []float64, r *profile.Range) []float64 {
	steps := append(model.Map(r.Quantiles, func(q float64) float64 { return tidy(q, r) }), r.Max)
	return model.Map(values, func(v float64) float64 {
		if math.IsNaN(v) {
			return v
		}
		return float64(100*floats.Count(func(step float64) bool { return step <= v }, steps)) / float64(len(steps))
	})
}

// tidy rounds v, within its range, to what a reader can take in: a whole number if all the
// values are, and otherwise to three digits of its size or of the range, whichever is less.
func tidy(v float64, r *profile.Range) float64 {
	switch size := min(math.Abs(v), r.Max-r.Min); {
	case r.Whole:
		v = math.Round(v)
	case size > 0:
		v = roundTo(v, int(math.Floor(math.Log10(size)))-2)
	}
	return min(max(v, r.Min), r.Max) + 0 // not −0
}

// roundTo returns the number nearest to v's nearest multiple of 10ᵖ, so that it prints briefly.
func roundTo(v float64, p int) float64 {
	digits := strconv.FormatFloat(math.Round(v/math.Pow10(p)), 'f', 0, 64)
	rounded, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(p), 64)
	if err != nil {
		return v
	}
	return rounded
}

// evenSteps returns the multiples, within the range, of 1, 2 or 5 times a power of ten.
func evenSteps(r *profile.Range) (values []float64) {
	least := (r.Max - r.Min) / curveSteps
	if r.Whole {
		least = max(least, 1)
	}
	if least < 1e-300 {
		return nil
	}
	power := int(math.Floor(math.Log10(least)))
	multiples := []float64{1, 2, 5, 10}
	step := math.Pow10(power) * multiples[max(0, slices.IndexFunc(multiples, func(m float64) bool {
		return m*math.Pow10(power) >= least
	}))]
	for i := range curveSteps + 1 {
		if v := roundTo((math.Ceil(r.Min/step)+float64(i))*step, power); v >= r.Min && v <= r.Max {
			values = append(values, v+0)
		}
	}
	return values
}

// dateOf is the inverse of a time's number of days. NaN gives the missing time.
func dateOf(days float64) time.Time {
	if math.IsNaN(days) {
		return time.Time{}
	}
	return time.UnixMilli(int64(math.Round(days * 24 * 60 * 60 * 1e3))).UTC()
}

// label spells the value at index i for a reader.
func label(c dataframe.Column, i int) string {
	switch {
	case c.IsMissing(i):
		return "(missing)"
	case c.Kind() == dataframe.Number && len(c.Cell(i)) > 10:
		return strconv.FormatFloat(c.Floats()[i], 'g', 8, 64)
	}
	return c.Cell(i)
}
