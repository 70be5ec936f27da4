package formula

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Every expression has two forms: eval works a column at a time, and number or text one row at
// a time. One constructor makes both from a single function of the operands' values, so a new
// function or operator is defined once. A new kind of variable needs a case in Row.evaluate.

// A Row builds the design of one new row after another, without allocating. Its values are
// those of [Schema.Build] for prediction, bit for bit. It is not safe for concurrent use.
type Row struct {
	// These describe the row that was last built.
	Dropped  bool      // it lacks a value, and has no design
	Doubtful bool      // Schema.Build would warn of it
	Offset   []float64 // as in a [Design]
	Unseen   []int     // the indices in [Schema.Terms] of those that [Design.Unseen] would list

	schema *Schema
	opts   BuildOptions
	places []int // of each of Schema.Inputs, among all the inputs
	// These list the inputs in which a gap drops the row, or is refused.
	neededNumbers, neededTexts []int

	numbers []float64 // by input; NaN is missing
	texts   []string  // by input; "" is missing
	stack   []float64 // the arguments of the calls being evaluated

	count         int // of the rows so far
	terms         []rowTerm
	entries       []entry // of the whole row, in order of their columns
	product, next []entry // scratch, as in an assembler
}

// NewRow returns a row in which every value is missing. Of the options, only those for unseen
// levels apply.
func (s *Schema) NewRow(opts BuildOptions) *Row {
	r := &Row{schema: s, opts: opts, numbers: numeric.NaNs(len(s.inputs)), texts: make([]string, len(s.inputs))}
	for _, in := range s.inputs {
		if in.roles != 0 {
			r.places = append(r.places, in.index)
		}
		switch {
		case in.required&(asPredictor|asOffset) == 0 || in.fill != nil:
		case in.isText():
			r.neededTexts = append(r.neededTexts, in.index)
		default:
			r.neededNumbers = append(r.neededNumbers, in.index)
		}
	}
	if s.offsets != nil {
		r.Offset = make([]float64, len(s.offsets[0]))
	}
	slots := map[*variable]*slot{}
	for i := range s.terms {
		r.terms = append(r.terms, newRowTerm(&s.terms[i], slots))
	}
	return r
}

// Set gives a value to the input with that index in [Schema.Inputs]. It is the text if the input
// is Text, and otherwise the number, as a frame's column would hold it. NaN and "" are missing.
func (r *Row) Set(input int, number float64, text string) {
	j := r.places[input]
	r.numbers[j], r.texts[j] = number, text
}

// Build evaluates the terms and the offsets. It reports false for a row that is an error, that
// has an exposure of 0, or that lies outside the breaks of a cut; [Schema.Build] says which.
func (r *Row) Build() bool {
	r.entries, r.Unseen = r.entries[:0], r.Unseen[:0]
	r.count++
	r.Dropped, r.Doubtful = r.isIncomplete(), false
	if r.Dropped {
		return r.schema.opts.Missing != Refuse
	}
	for i := range r.terms {
		t := &r.terms[i]
		if t.input >= 0 && numeric.Finite(r.numbers[t.input]) {
			r.add(t.start, r.numbers[t.input])
		} else if !r.place(t, i) {
			return false
		}
	}
	clear(r.Offset)
	for _, columns := range r.schema.offsets {
		for k := range columns {
			r.Offset[k] += columns[k].number(r)
		}
	}
	return numeric.FirstNonFinite(r.Offset) < 0
}

// Dot returns start plus the row of X times coef. Each product is rounded and then added, in the
// order of the columns.
func (r *Row) Dot(start float64, coef []float64) float64 {
	for _, e := range r.entries {
		start += float64(coef[e.column] * e.value)
	}
	return start
}

func (r *Row) isIncomplete() bool {
	numbers, texts := r.numbers, r.texts
	for _, j := range r.neededNumbers {
		if math.IsNaN(numbers[j]) {
			return true
		}
	}
	for _, j := range r.neededTexts {
		if texts[j] == "" {
			return true
		}
	}
	return false
}

// add gives a column its value. As in an assembler, a zero is no entry.
func (r *Row) add(column int32, value float64) {
	if value != 0 {
		r.entries = append(r.entries, entry{column: column, value: value})
	}
}

func (r *Row) lacks(in *input) bool {
	if in.isText() {
		return r.texts[in.index] == ""
	}
	return math.IsNaN(r.numbers[in.index])
}
