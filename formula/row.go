package formula

import (
	"cmp"
	"math"
	"slices"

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
	places []int    // of each of Schema.Inputs, among all the inputs
	needed []*input // those in which a gap drops the row, or is refused

	numbers []float64 // by input; NaN is missing
	texts   []string  // by input; "" is missing
	stack   []float64 // the arguments of the calls being evaluated

	slots         []*slot
	operands      [][]*slot // of each term
	entries       []entry   // of the whole row, in order of their columns
	product, next []entry   // scratch, as in an assembler
}

// A slot holds a variable's values in one row.
type slot struct {
	*variable
	values
	work []float64 // of a basis
}

// NewRow returns a row in which every value is missing. Of the options, only those for unseen
// levels apply.
func (s *Schema) NewRow(opts BuildOptions) *Row {
	r := &Row{schema: s, opts: opts, numbers: numeric.NaNs(len(s.inputs)), texts: make([]string, len(s.inputs))}
	for _, in := range s.inputs {
		if in.roles != 0 {
			r.places = append(r.places, in.index)
		}
		if in.required&(asPredictor|asOffset) != 0 && in.fill == nil {
			r.needed = append(r.needed, in)
		}
	}
	if s.offsets != nil {
		r.Offset = make([]float64, len(s.offsets[0]))
	}
	slots := map[*variable]*slot{}
	for _, t := range s.terms {
		r.operands = append(r.operands, mapSlice(t.parts, func(p part) *slot {
			if slots[p.variable] == nil {
				slots[p.variable] = newSlot(p)
				r.slots = append(r.slots, slots[p.variable])
			}
			return slots[p.variable]
		}))
	}
	return r
}

func newSlot(p part) *slot {
	s := &slot{variable: p.variable}
	if p.factor != nil {
		s.codes = make([]int32, 1)
		return s
	}
	s.columns = slices.Collect(slices.Chunk(make([]float64, p.width()), 1))
	if p.basis != nil {
		s.work = make([]float64, p.basis.Room())
	}
	return s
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
	r.entries, r.Unseen, r.Doubtful = r.entries[:0], r.Unseen[:0], false
	r.Dropped = slices.ContainsFunc(r.needed, r.lacks)
	if r.Dropped {
		return r.schema.opts.Missing != Refuse
	}
	for _, s := range r.slots {
		if !r.evaluate(s) {
			return false
		}
	}
	for i := range r.schema.terms {
		if !r.multiply(i) {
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

func (r *Row) lacks(in *input) bool {
	if in.isText() {
		return r.texts[in.index] == ""
	}
	return math.IsNaN(r.numbers[in.index])
}

// evaluate is variable.evaluate for one row. It reports whether the values can be used.
func (r *Row) evaluate(s *slot) bool {
	if s.factor != nil {
		code, ok := s.factor.codeIn(r)
		s.codes[0] = code
		return ok
	}
	if s.basis == nil {
		s.columns[0][0] = s.number.number(r)
		return numeric.Finite(s.columns[0][0])
	}
	x := s.basis.arg.number(r)
	if !numeric.Finite(x) {
		return false
	}
	r.Doubtful = r.Doubtful || s.basis.strays(x)
	for k, value := range s.basis.At(x, s.work) {
		if !numeric.Finite(value) {
			return false
		}
		s.columns[k][0] = value
	}
	return true
}

// multiply is assembler.multiply for one row. It reports whether the term's values are finite.
func (r *Row) multiply(i int) bool {
	t, operands := &r.schema.terms[i], r.operands[i]
	for _, s := range operands {
		if s.factor != nil && s.codes[0] == averaged {
			r.Unseen = append(r.Unseen, i)
			return true
		}
	}
	r.product = append(r.product[:0], entry{column: int32(t.Start), value: 1})
	if len(operands) == 1 {
		r.entries = t.parts[0].times(r.entries, r.product, &operands[0].values, 1)
		return true
	}
	stride := int32(1)
	for k, p := range t.parts {
		r.next = p.times(r.next[:0], r.product, &operands[k].values, stride)
		r.product, r.next = r.next, r.product
		stride *= int32(p.width())
	}
	slices.SortFunc(r.product, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	r.entries = append(r.entries, r.product...)
	return !slices.ContainsFunc(r.product, func(e entry) bool { return !numeric.Finite(e.value) })
}

// codeIn is factor.codes for one row. It reports whether the row has a code.
func (f *factor) codeIn(r *Row) (code int32, ok bool) {
	switch {
	case f.indicated && r.lacks(f.arg.source):
		code, ok = f.index[missingLevel]
	case f.isText():
		level := f.arg.text(r)
		if level == "" {
			return 0, false
		}
		code, ok = f.index[level]
	default:
		x := f.arg.number(r)
		if !numeric.Finite(x) {
			return 0, false
		}
		code, ok = f.keys()[keyOf(f.kind, x)]
	}
	if ok {
		return code, true
	}
	r.Doubtful = r.Doubtful || !f.hasOther()
	return f.standIn(r.opts)
}
