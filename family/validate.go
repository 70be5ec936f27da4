package family

import (
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A RowError reports a row whose response or weight a family cannot use.
type RowError struct {
	Row    int    // index from 0 into the response given to [Family.Loss]
	Reason string // the fault and its remedy, without the row
}

// Error returns the reason, preceded by the row's index.
func (e *RowError) Error() string { return fmt.Sprintf("family: row index %d: %s", e.Row, e.Reason) }

func rowErrorf(row int, format string, args ...any) error {
	return &RowError{Row: row, Reason: fmt.Sprintf(format, args...)}
}

// A domain is the set of responses that a family models.
type domain struct {
	family   string
	shape    string                // the responses that it takes, in words
	hasShape func(y Response) bool // whether y is one of them
	values   string                // the finite numbers that it takes, in words
	hasValue func(y float64) bool  // whether y is one of them; nil admits all
}

// admit checks y and its weights, and returns the weights with nil replaced by ones.
func (d domain) admit(y Response, weights []float64) ([]float64, error) {
	if err := y.Err(); err != nil {
		return nil, err
	}
	if !d.hasShape(y) {
		return nil, fmt.Errorf("family: %s needs %s, but the response is %s; change the response or the family",
			d.family, d.shape, y.describe())
	}
	for _, col := range y.columns {
		for i, v := range col {
			if !numeric.Finite(v) {
				return nil, rowErrorf(i, "the response is %v; correct or drop the row", v)
			}
			if d.hasValue != nil && !d.hasValue(v) {
				return nil, rowErrorf(i, "the response is %v, but %s needs %s; "+
					"correct the row or choose another family", v, d.family, d.values)
			}
		}
	}
	return admitWeights(weights, y.rows)
}

func admitWeights(weights []float64, n int) ([]float64, error) {
	if weights == nil {
		return slices.Repeat([]float64{1}, n), nil
	}
	if len(weights) != n {
		return nil, fmt.Errorf("family: the response has %d rows but %d weights; give one for each row",
			n, len(weights))
	}
	for i, w := range weights {
		if !numeric.Finite(w) || w < 0 {
			return nil, rowErrorf(i, "the weight is %v; give a finite weight of 0 or more", w)
		}
	}
	return weights, nil
}

func nonNegative(x float64) bool { return x >= 0 }

func oneColumn(y Response) bool { return y.kind == numerical && y.width == 1 }
