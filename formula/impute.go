package formula

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
)

// A fill takes the place of a column's missing values.
type fill struct {
	Value float64 `json:"value,omitzero"` // for every kind but Text
	Level string  `json:"level,omitzero"` // for Text
}

// An imputer finds the mean of a column, or its commonest value if it is a factor.
type imputer struct {
	mode    bool
	moments basis.Moments
	values  map[float64]int
	levels  map[string]int
}

func newImputer(in *input) *imputer {
	if in.discrete || in.kind == dataframe.Bool || in.kind == dataframe.Text {
		return &imputer{mode: true, values: map[float64]int{}, levels: map[string]int{}}
	}
	return &imputer{}
}

func (m *imputer) add(v vector) {
	counts := make([]int, len(v.levels))
	for _, code := range v.codes {
		if code >= 0 {
			counts[code]++
		}
	}
	for code, count := range counts {
		if count > 0 {
			m.levels[v.levels[code]] += count
		}
	}
	for _, x := range v.floats {
		switch {
		case !isFinite(x):
		case m.mode:
			m.values[x]++
		default:
			m.moments.Add(x)
		}
	}
}

// result returns the fill, and false if there was no value to learn it from.
func (m *imputer) result() (fill, bool) {
	switch {
	case len(m.levels) > 0:
		return fill{Level: commonest(m.levels)}, true
	case len(m.values) > 0:
		return fill{Value: commonest(m.values) + 0}, true // not −0, which JSON would omit
	}
	return fill{Value: m.moments.Mean}, m.moments.N > 0 && isFinite(m.moments.Mean)
}

// commonest breaks ties by sort order.
func commonest[T cmp.Ordered](counts map[T]int) T {
	return slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b T) int { return counts[a] - counts[b] })
}

// reimpute replaces the batch's fills with those of the rows b.ImputeFrom.
func (s *Schema) reimpute(b *batch) error {
	for _, i := range b.ImputeFrom {
		if i < 0 || i >= b.length {
			return fmt.Errorf("formula: ImputeFrom has the index %d, but the frame has %d rows", i, b.length)
		}
	}
	for j, in := range s.inputs {
		if src := &b.sources[j]; src.missing > 0 && src.fill != nil {
			m := newImputer(in)
			m.add(src.take(b.ImputeFrom))
			// A column with no value in those rows is constant there, whatever its fill.
			if f, ok := m.result(); ok {
				src.fill = &f
			}
		}
	}
	return nil
}

// imputedCells counts the cells of the kept rows that are filled in.
func (b *batch) imputedCells() int {
	cells := 0
	for _, src := range b.sources {
		if src.missing > 0 && src.fill != nil {
			for _, i := range b.rows {
				if src.isMissing(i) {
					cells++
				}
			}
		}
	}
	return cells
}
