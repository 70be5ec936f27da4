package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Two kinds of complete row can have no influence on a fit: one of weight 0, and one of
// exposure 0, whose offset is log 0 and whose expected count is 0 whatever the
// coefficients. A batch leaves both out before any term is evaluated. So nothing learns
// from them, and no value of theirs, such as a rate of 0/0, is an error.

// findWeights sets the batch's weights from the column that its options name. A column
// of text gives none.
func (s *Schema) findWeights(b *batch) error {
	if b.Weights == "" || b.Predict {
		return nil
	}
	k := slices.Index(s.opts.Reserved, b.Weights)
	if k < 0 {
		return fmt.Errorf("formula: the column of weights %q is not reserved; list it in Options.Reserved", b.Weights)
	}
	b.weights = b.sources[s.reserved[k].index].floats
	return nil
}

// isWeightless reports whether a row of the frame has the weight 0.
func (b *batch) isWeightless(row int) bool { return b.weights != nil && b.weights[row] == 0 }

// weightsWhere returns the weights of the kept rows in which v has a value, or nil if there are none.
func (b *batch) weightsWhere(v vector) (weights []float64) {
	for i := 0; b.weights != nil && i < len(b.rows); i++ {
		if !v.isMissing(i) {
			weights = append(weights, b.weights[b.rows[i]])
		}
	}
	return weights
}

// on returns a batch of other rows of the same frame.
func (b *batch) on(rows []int) *batch {
	other := *b
	other.rows = rows
	return &other
}

// remove takes the marked rows of the frame out of the batch, and returns those that it had.
func (b *batch) remove(marked map[int]bool) (removed []int) {
	if len(marked) == 0 {
		return nil
	}
	removed = slices.DeleteFunc(slices.Clone(b.rows), func(row int) bool { return !marked[row] })
	b.rows = slices.DeleteFunc(b.rows, func(row int) bool { return marked[row] })
	return removed
}

// unusable marks the batch's rows of weight 0 that would be an error in a design: those
// with a value that is not finite, or with a level that the schema does not know.
//
// It evaluates each expression that a design would check, on those rows alone. A
// product that overflows is not foreseen, and stays an error.
func (s *Schema) unusable(b *batch) map[int]bool {
	b = b.on(slices.DeleteFunc(slices.Clone(b.rows), func(row int) bool { return !b.isWeightless(row) }))
	marked := map[int]bool{}
	mark := func(v vector) {
		for i, row := range b.rows {
			if v.isMissing(i) || !v.isText() && !numeric.Finite(v.floats[i]) {
				marked[row] = true
			}
		}
	}
	exprs := slices.Concat(s.response, slices.Concat(s.offsets...))
	for _, step := range s.steps {
		if !step.gappy {
			exprs = append(exprs, step.arg)
		}
		f, ok := step.learner.(*factor)
		if !ok {
			continue
		}
		if _, allowed := f.standIn(b.BuildOptions); !allowed {
			mark(vector{kind: dataframe.Text, codes: f.match(f.arg.eval(b).asText())})
		}
	}
	for _, t := range s.terms {
		for _, p := range t.parts {
			if p.factor == nil && p.basis == nil {
				exprs = append(exprs, p.number)
			}
		}
	}
	for _, e := range exprs {
		mark(e.eval(b))
	}
	return marked
}

// unexposed marks the batch's rows in which an offset is −∞.
//
// With a log link the mean is exposure·exp(Xβ). At an exposure of 0 a count of 0 has
// the probability 1, so the row adds nothing to the likelihood.
func (s *Schema) unexposed(b *batch) map[int]bool {
	marked := map[int]bool{}
	for _, e := range s.exposures {
		for i, offset := range e.eval(b).floats {
			if math.IsInf(offset, -1) {
				marked[b.rows[i]] = true
			}
		}
	}
	return marked
}

var errUnexposed = errors.New("the offset is -Inf, as from an exposure of 0, and then the response can only be 0; " +
	"correct the exposure or drop the row")

// checkUnexposed fails at the first row of exposure 0 in which something was counted.
// No coefficients could give that row a finite loss.
func (s *Schema) checkUnexposed(b *batch) {
	if b.unexposed == nil {
		return
	}
	rows := b.on(b.unexposed)
	y := s.response[0].eval(rows)
	for i := range rows.rows {
		if y.isText() || y.floats[i] != 0 {
			rows.fail(i, s.response[0].label(), errUnexposed)
		}
	}
	b.err = rows.err
}
