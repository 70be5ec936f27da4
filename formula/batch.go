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

// A batch is the rows of one frame that the model can use.
type batch struct {
	BuildOptions
	rows     []int    // kept, as indices into the frame
	length   int      // of the frame
	sources  []source // for each input of the schema
	warnings []string
}

// A source is a whole column of the frame.
type source struct {
	vector
	missing int   // cells
	fill    *fill // nil unless they are imputed
}

var errNilFrame = errors.New("formula: the frame is nil")

// newBatch finds the columns of df that are used in the given ways, and the
// rows that have what the required ones need.
func (s *Schema) newBatch(df *dataframe.Frame, used, required role, opts BuildOptions) (*batch, error) {
	if df == nil {
		return nil, errNilFrame
	}
	b := &batch{BuildOptions: opts, length: df.Len(), sources: make([]source, len(s.inputs))}
	dropped := make([]bool, df.Len())
	for j, in := range s.inputs {
		if in.roles&used == 0 {
			continue
		}
		c, err := df.Column(in.name)
		if err != nil {
			return nil, withOthersAbsent(err, df, s.inputs[j+1:], used)
		}
		src := &b.sources[j]
		if src.vector, err = in.reconcile(c, opts.RowsBefore); err != nil {
			return nil, err
		}
		src.fill = in.fill
		if in.roles&required == 0 || !src.isText() && firstNonFinite(src.floats) < 0 {
			continue
		}
		for i := range dropped {
			if src.isMissing(i) {
				if s.opts.Missing == Refuse {
					return nil, &RowError{opts.RowsBefore + i + 1, in.name, fmt.Errorf("%w; fill it in, or choose to drop or impute", ErrMissing)}
				}
				src.missing++
				dropped[i] = dropped[i] || in.fill == nil
			}
		}
	}
	b.rows = make([]int, 0, df.Len())
	for i, drop := range dropped {
		if !drop {
			b.rows = append(b.rows, i)
		}
	}
	return b, nil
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
func (b *batch) input(j int) vector {
	src := &b.sources[j]
	if src.missing == 0 || src.fill == nil {
		return b.observed(j)
	}
	v := src.take(b.rows)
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
func (b *batch) observed(j int) vector {
	if len(b.rows) == b.length {
		return b.sources[j].vector
	}
	return b.sources[j].take(b.rows)
}

func (b *batch) warn(format string, args ...any) {
	if w := fmt.Sprintf(format, args...); !slices.Contains(b.warnings, w) {
		b.warnings = append(b.warnings, w)
	}
}

// rowNumber is what a user calls the kept row with index i.
func (b *batch) rowNumber(i int) int { return b.RowsBefore + b.rows[i] + 1 }

func (b *batch) errorAt(i int, term string, err error) error {
	return &RowError{b.rowNumber(i), term, err}
}

var errUndefined = errors.New("the value is not a number, as from 0/0 or the logarithm or root of a negative number")

// check returns an error for the first value that a model cannot use.
func (b *batch) check(v vector, term string) error {
	if i := slices.Index(v.codes, -1); i >= 0 {
		return b.errorAt(i, term, errUndefined)
	}
	switch i := firstNonFinite(v.floats); {
	case i < 0:
		return nil
	case math.IsNaN(v.floats[i]):
		return b.errorAt(i, term, errUndefined)
	default:
		return b.errorAt(i, term, fmt.Errorf("the value is %v; a model needs finite numbers", v.floats[i]))
	}
}

// evaluate returns the values of e, having checked them.
func (b *batch) evaluate(e expr) (vector, error) {
	v := e.eval(b)
	return v, b.check(v, e.label())
}
