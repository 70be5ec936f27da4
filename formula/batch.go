package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
)

// A batch is the rows of one frame that the model can use. Expressions are evaluated
// on a batch, and give a value for each of its rows.
//
// It keeps the first error in any row, and evaluation goes on regardless. So the
// routines that build from it return no errors, and their results are void if err is set.
type batch struct {
	BuildOptions
	rows     []int    // kept, as indices into the frame
	length   int      // of the frame
	sources  []source // for each input of the schema
	warnings []string
	err      error

	weights    []float64 // of each row of the frame, or nil
	weightless int       // rows left out for a weight of 0
	unexposed  []int     // rows left out for an exposure of 0, as indices into the frame

	lacking  map[string]int    // the rows left out that lack each column
	unseen   map[*factor][]int // the kept rows whose level is averaged
	unfilled bool              // inputs keep their gaps
}

// A source is a whole column of the frame, as the kind that it had in training.
type source struct {
	vector
	missing int   // cells
	fill    *fill // nil unless they are imputed
}

var errNilFrame = errors.New("formula: the frame is nil")

// newBatch finds the columns of df that are used in the given ways, and the rows that
// have what the required ones need. One list of rows serves the whole design, so that
// X, the response and the weights cannot fall out of line.
func (s *Schema) newBatch(df *dataframe.Frame, used, required role, opts BuildOptions) (*batch, error) {
	if df == nil {
		return nil, errNilFrame
	}
	b := &batch{BuildOptions: opts, length: df.Len(), sources: make([]source, len(s.inputs))}
	for j, in := range s.inputs {
		if in.roles&used == 0 {
			continue
		}
		c, err := df.Column(in.name)
		if err != nil {
			return nil, withOthersAbsent(err, df, s.inputs[j+1:], used)
		}
		src := &b.sources[j]
		src.vector, err = in.reconcile(c, opts.RowsBefore)
		if err != nil {
			return nil, err
		}
		src.fill = in.fill
	}
	if err := s.findWeights(b); err != nil {
		return nil, err
	}
	return b, s.chooseRows(b, required)
}

// chooseRows leaves out, in this order, the rows of weight 0, those that lack a required
// value, and those of exposure 0. Each is counted under the first reason that it meets.
func (s *Schema) chooseRows(b *batch, required role) error {
	incomplete := make([]bool, b.length)
	for j, in := range s.inputs {
		if in.required&required == 0 {
			continue
		}
		first, rows := b.markMissing(&b.sources[j], incomplete)
		if first >= 0 && s.opts.Missing == Refuse {
			return &RowError{b.RowsBefore + first + 1, in.name, errRefused}
		}
		if in.fill == nil {
			b.noteLacking(in.name, rows)
		}
	}
	b.rows = make([]int, 0, b.length)
	for i := range b.length {
		switch {
		case b.isWeightless(i) && (incomplete[i] || !b.KeepWeightless):
			b.weightless++
		case !incomplete[i]:
			b.rows = append(b.rows, i)
		}
	}
	if err := s.dropOutside(b, required); err != nil {
		return err
	}
	if b.KeepWeightless && b.weights != nil {
		b.weightless += len(b.remove(s.unusable(b)))
	}
	b.unexposed = b.remove(s.unexposed(b))
	return nil
}

var errRefused = fmt.Errorf("%w; fill it in, or choose to drop or impute", ErrMissing)

// noteLacking counts rows that are left out for want of the named value.
func (b *batch) noteLacking(name string, rows int) {
	if rows == 0 {
		return
	}
	if b.lacking == nil {
		b.lacking = map[string]int{}
	}
	b.lacking[name] += rows
}

// markMissing counts a source's missing cells and, unless they are imputed, marks their
// rows as incomplete. Of such rows that have weight it returns the first, or −1, and the number.
func (b *batch) markMissing(src *source, incomplete []bool) (first, rows int) {
	first = -1
	// Most numeric columns are complete, which one vector sum shows.
	if !slices.Contains(src.codes, -1) && firstNonFinite(src.floats) < 0 {
		return first, 0
	}
	for i := range incomplete {
		if !src.isMissing(i) {
			continue
		}
		src.missing++
		incomplete[i] = incomplete[i] || src.fill == nil
		if b.isWeightless(i) {
			continue
		}
		if first < 0 {
			first = i
		}
		rows++
	}
	return first, rows
}

// withOthersAbsent adds to the error for one absent column the first few others
// that df lacks, so that they need not be found one by one.
func withOthersAbsent(err error, df *dataframe.Frame, inputs []*input, used role) error {
	const most = 5
	present := map[string]bool{}
	for _, name := range df.Names() {
		present[name] = true
	}
	var absent []string
	for _, in := range inputs {
		if in.roles&used != 0 && !present[in.name] {
			absent = append(absent, strconv.Quote(in.name))
		}
	}
	if len(absent) > most {
		absent = append(absent[:most], fmt.Sprintf("and %d more", len(absent)-most))
	}
	if absent == nil {
		return err
	}
	return fmt.Errorf("%w (also absent: %s)", err, strings.Join(absent, ", "))
}

// input returns the kept rows of an input, with missing values imputed.
//
// Imputation happens here, at the input, so that every term sees the same value: a gap
// in x gives log(x) the logarithm of x's mean, and not the mean of its logarithms.
func (b *batch) input(j int) vector {
	src := &b.sources[j]
	if src.missing == 0 || src.fill == nil || b.unfilled {
		return b.observed(j)
	}
	v := src.take(b.rows)
	// The fill becomes a last level. Clip makes append copy the frame's own levels.
	if v.isText() {
		v.levels = append(slices.Clip(v.levels), src.fill.Level)
	}
	for i, code := range v.codes {
		if code < 0 {
			v.codes[i] = int32(len(v.levels) - 1)
		}
	}
	for i, x := range v.floats {
		if math.IsNaN(x) {
			v.floats[i] = src.fill.Value
		}
	}
	return v
}

// observed returns the kept rows of an input as they are in the frame.
//
// If every row is kept, that is the frame's own memory.
func (b *batch) observed(j int) vector {
	if len(b.rows) == b.length {
		return b.sources[j].vector
	}
	return b.sources[j].take(b.rows)
}

// warn adds a warning once, however many terms share the variable that draws it.
func (b *batch) warn(format string, args ...any) {
	if w := fmt.Sprintf(format, args...); !slices.Contains(b.warnings, w) {
		b.warnings = append(b.warnings, w)
	}
}

// rowNumber is what a user calls the kept row with index i.
//
// It counts from 1 through all the data, of which the frame may be one chunk.
func (b *batch) rowNumber(i int) int { return b.RowsBefore + b.rows[i] + 1 }

// fail records a fault in the kept row with index i, unless there is an earlier fault.
func (b *batch) fail(i int, term string, err error) {
	if b.err == nil {
		b.err = &RowError{b.rowNumber(i), term, err}
	}
}

var errUndefined = errors.New("the value is not a number, as from 0/0 or the logarithm or root of a negative number")

// check fails at the first value that a model cannot use. Missing inputs have been
// dropped or imputed by then, so a missing value here is one that arithmetic made.
func (b *batch) check(v vector, term string) {
	switch i := max(slices.Index(v.codes, -1), firstNonFinite(v.floats)); {
	case i < 0:
	case v.isMissing(i):
		b.fail(i, term, errUndefined)
	default:
		b.fail(i, term, fmt.Errorf("the value is %v; a model needs finite numbers", v.floats[i]))
	}
}

// evaluate returns the values of e, having checked them.
func (b *batch) evaluate(e expr) vector {
	v := e.eval(b)
	b.check(v, e.label())
	return v
}
