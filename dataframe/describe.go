package dataframe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Describe returns a frame with a row for each column: its name and kind, how
// many values are missing and how many distinct, and for numbers and booleans
// the mean, sample standard deviation, minimum, median and maximum. It prints
// whole, however many columns there are.
func (f *Frame) Describe() *Frame {
	statistics := []string{"missing", "distinct", "mean", "sd", "min", "median", "max"}
	kinds, table := make([]string, len(f.cols)), make([][]float64, len(statistics))
	for j, c := range f.cols {
		kinds[j] = c.kind.String()
		for k, v := range c.describe() {
			table[k] = append(table[k], v)
		}
	}
	cols := []Column{Strings("column", f.Names()), Strings("kind", kinds)}
	for k, name := range statistics {
		cols = append(cols, Numbers(name, table[k]))
	}
	description, _ := New(cols...) // the names are distinct, and the lengths equal
	description.unabridged = true
	return description
}

// describe returns the statistics in the order of [Frame.Describe]. The median
// adds two halves, so that it cannot overflow.
func (c Column) describe() [7]float64 {
	v := slices.DeleteFunc(slices.Clone(c.floats), math.IsNaN)
	// A column has either floats or codes.
	missing := len(c.floats) - len(v) + count(c.codes, func(code int32) bool { return code < 0 })
	nan := math.NaN()
	d := [7]float64{float64(missing), float64(len(c.levels)), nan, nan, nan, nan, nan}
	slices.Sort(v)
	if n := len(v); n > 0 {
		if c.kind != Time {
			d[2], d[3] = stat.MeanStdDev(v, nil)
			d[4], d[5], d[6] = v[0], v[(n-1)/2]/2+v[n/2]/2, v[n-1]
		}
		d[1] = float64(len(slices.Compact(v)))
	}
	return d
}
