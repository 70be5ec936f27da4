package formula

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A fill takes the place of a column's missing values.
//
// It is learned once for each input, from the rows that are kept for training, and is
// saved with the schema so that new data are filled alike.
type fill struct {
	Value float64 `json:"value,omitzero"` // for every kind but Text
	Level string  `json:"level,omitzero"` // for Text
}

// An imputer finds the weighted mean of a column or, if it is a factor, the value with
// the most weight. So a weight of 2 imputes as the same row twice would.
type imputer struct {
	mode    bool
	gaps    bool // whether a row lacked the value
	moments basis.Moments
	values  map[float64]float64 // the weight of each
	levels  map[string]float64
}

// newImputer returns an imputer for the column. Text always takes its mode; so do
// logical values and numbers that make a factor, whose mean would be none of their
// levels.
func newImputer(in *input) *imputer {
	mode := in.discrete || in.kind == dataframe.Bool
	return &imputer{mode: mode, values: map[float64]float64{}, levels: map[string]float64{}}
}

// add includes the given rows of a column, apart from missing and infinite values. It
// sums row by row, so that rounding does not depend on where a chunk ends. Nil weights are ones.
func (m *imputer) add(v vector, weights []float64, rows []int) {
	for _, i := range rows {
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		switch {
		case !(weight > 0) || !numeric.Finite(weight):
		case v.isMissing(i):
			m.gaps = true
		case v.isText():
			m.levels[v.levels[v.codes[i]]] += weight
		case !numeric.Finite(v.floats[i]):
		case m.mode:
			m.values[v.floats[i]] += weight
		default:
			m.moments.Add(v.floats[i], weight)
		}
	}
}

// result returns the fill, or nil if there was no value to learn it from.
func (m *imputer) result() *fill {
	switch {
	case len(m.levels) > 0:
		return &fill{Level: commonest(m.levels)}
	case len(m.values) > 0:
		return &fill{Value: commonest(m.values) + 0} // not −0, which JSON would omit
	case m.moments.Weight > 0 && numeric.Finite(m.moments.Weight) && numeric.Finite(m.moments.Mean):
		return &fill{Value: m.moments.Mean}
	}
	return nil
}

// settleFills ends the pass that learns the fills, if this was it.
func (t *trainer) settleFills() error {
	if len(t.imputers) == 0 {
		return nil
	}
	// The inputs give an order, which the map lacks, so that the same column is always blamed.
	for _, in := range t.inputs {
		m := t.imputers[in]
		if m == nil {
			continue
		}
		in.fill, in.gaps = m.result(), m.gaps && t.opts.Missing == Indicate
		if in.fill == nil && in.gaps && m.moments.Weight == 0 {
			t.warn("%q has no values, so it has no effect to estimate", in.name)
			in.fill = new(fill)
			if in.kind == dataframe.Text {
				in.fill.Level = missingLevel
			}
		}
		if in.fill == nil {
			return fmt.Errorf("formula: column %q has no finite mean or other value to impute from; "+
				"leave it out", in.name)
		}
	}
	clear(t.imputers)
	return t.indicate()
}

// commonest returns the key with the most weight. A tie goes to the first in sort order,
// so that the order of the rows does not matter.
func commonest[T, W cmp.Ordered](weights map[T]W) T {
	byWeight := func(a, b T) int { return cmp.Compare(weights[a], weights[b]) }
	return slices.MaxFunc(slices.Sorted(maps.Keys(weights)), byWeight)
}

// reimpute replaces the batch's fills with those of the rows b.ImputeFrom, if there
// are any. The schema keeps its own.
func (s *Schema) reimpute(b *batch) error {
	for _, i := range b.ImputeFrom {
		if i < 0 || i >= b.length {
			return fmt.Errorf("formula: ImputeFrom has the index %d, but the frame has %d rows", i, b.length)
		}
	}
	for j, in := range s.inputs {
		if src := &b.sources[j]; b.ImputeFrom != nil && src.missing > 0 && src.fill != nil {
			m := newImputer(in)
			m.add(src.vector, b.weights, b.ImputeFrom)
			// A column with no value in those rows is constant there, whatever its fill.
			src.fill = cmp.Or(m.result(), src.fill)
		}
	}
	return nil
}

// imputedCells counts the cells of the kept rows that are filled in.
func (s *Schema) imputedCells(b *batch) int {
	cells := 0
	for j, src := range b.sources {
		if src.missing > 0 && src.fill != nil && !s.inputs[j].asLevel {
			for _, i := range b.rows {
				if src.isMissing(i) {
					cells++
				}
			}
		}
	}
	return cells
}
