package formula

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A vector holds a value for each row. Its slices may be a frame's own, and
// are never written to.
//
// A logical value is 0 or 1, and a date is days since 1970, so that arithmetic need
// not tell the kinds apart. Exactly one of floats and codes is in use.
type vector struct {
	kind   dataframe.Kind
	floats []float64 // every kind but Text; NaN is missing
	codes  []int32   // Text: indices into levels; −1 is missing
	levels []string  // Text: some may be unused or repeated
}

func (v vector) isText() bool { return v.kind == dataframe.Text }

func (v vector) isMissing(i int) bool {
	if v.isText() {
		return v.codes[i] < 0
	}
	return math.IsNaN(v.floats[i])
}

// level returns the text of row i, or "" if it is missing.
func (v vector) level(i int) string {
	if v.codes[i] < 0 {
		return ""
	}
	return v.levels[v.codes[i]]
}

// take returns the given rows in new slices.
func (v vector) take(rows []int) vector {
	v.codes = numeric.Pick(v.codes, rows)
	v.floats = numeric.Pick(v.floats, rows)
	return v
}

// present returns the numbers of v that are not missing.
func (v vector) present() vector {
	v.floats = slices.DeleteFunc(slices.Clone(v.floats), math.IsNaN)
	return v
}

// mapSlice returns f of each element of x, in a new slice.
func mapSlice[T, U any](x []T, f func(T) U) []U {
	out := make([]U, len(x))
	for i, element := range x {
		out[i] = f(element)
	}
	return out
}

// asText returns v with each distinct value as a level, in order of first appearance.
// Each value is spelled once, however many rows have it.
func (v vector) asText() vector {
	if v.isText() {
		return v
	}
	out := vector{kind: dataframe.Text, codes: make([]int32, len(v.floats))}
	index := map[float64]int32{}
	for i, x := range v.floats {
		if math.IsNaN(x) {
			out.codes[i] = -1
			continue
		}
		code, ok := index[x]
		if !ok {
			code = int32(len(out.levels))
			index[x] = code
			out.levels = append(out.levels, formatValue(v.kind, x))
		}
		out.codes[i] = code
	}
	return out
}

// column returns v, which has no missing value, as a column of a frame. A date becomes
// its number of days.
func (v vector) column(name string) dataframe.Column {
	switch v.kind {
	case dataframe.Text:
		return dataframe.Strings(name, mapSlice(v.codes, func(code int32) string { return v.levels[code] }))
	case dataframe.Bool:
		return dataframe.Bools(name, mapSlice(v.floats, func(x float64) bool { return x != 0 }))
	}
	return dataframe.Numbers(name, v.floats)
}

// firstNonFinite returns the index of the first NaN or infinity, or −1.
func firstNonFinite(v []float64) int {
	// A finite sum clears every value, at the speed of the vector units.
	if numeric.Finite(kernel.Sum(v)) {
		return -1
	}
	return numeric.FirstNonFinite(v)
}

// indicator is 1 for true, and 0 for false.
func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
