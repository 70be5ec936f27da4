package formula

import (
	"math"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/kernel"
)

// A vector holds a value for each row. Its slices may be a frame's own, and
// are never written to.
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

// take returns the given rows in new slices.
func (v vector) take(rows []int) vector {
	if v.isText() {
		v.codes = gather(v.codes, rows)
	} else {
		v.floats = gather(v.floats, rows)
	}
	return v
}

func gather[T any](v []T, rows []int) []T {
	out := make([]T, len(rows))
	for i, r := range rows {
		out[i] = v[r]
	}
	return out
}

// asText returns v with each distinct value as a level.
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

// column returns v, which has no missing value, as a column of a frame.
func (v vector) column(name string) dataframe.Column {
	switch v.kind {
	case dataframe.Text:
		cells := make([]string, len(v.codes))
		for i, code := range v.codes {
			cells[i] = v.levels[code]
		}
		return dataframe.Strings(name, cells)
	case dataframe.Bool:
		cells := make([]bool, len(v.floats))
		for i, x := range v.floats {
			cells[i] = x != 0
		}
		return dataframe.Bools(name, cells)
	}
	return dataframe.Numbers(name, v.floats)
}

func isFinite(x float64) bool { return x-x == 0 }

// firstNonFinite returns the index of the first NaN or infinity, or −1.
func firstNonFinite(v []float64) int {
	// A finite sum clears every value, at the speed of the vector units.
	if isFinite(kernel.Sum(v)) {
		return -1
	}
	for i, x := range v {
		if !isFinite(x) {
			return i
		}
	}
	return -1
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
