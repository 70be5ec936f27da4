package formula

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/basis"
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
	terms         []rowTerm
	entries       []entry // of the whole row, in order of their columns
	product, next []entry // scratch, as in an assembler
}

// A slot holds a variable's values in one row.
type slot struct {
	*variable
	code    int32     // of a factor
	numbers []float64 // of anything else, within work
	work    []float64
	operand values // the same, as a product takes them
}

// A rowTerm is a term with the slots of its parts.
type rowTerm struct {
	*term
	slots []*slot
	// A plain term is one variable whose values, or whose level's 1, go straight to their columns.
	plain      bool
	firstLevel int32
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
	for i := range s.terms {
		t := rowTerm{term: &s.terms[i], plain: len(s.terms[i].parts) == 1}
		for _, p := range t.parts {
			if slots[p.variable] == nil {
				slots[p.variable] = newSlot(p)
				r.slots = append(r.slots, slots[p.variable])
			}
			t.slots = append(t.slots, slots[p.variable])
			if p.factor != nil {
				t.plain, t.firstLevel = t.plain && p.factor.coding != sumToZero, p.firstLevel()
			}
		}
		r.terms = append(r.terms, t)
	}
	return r
}

func newSlot(p part) *slot {
	s := &slot{variable: p.variable, work: make([]float64, 1), operand: values{codes: make([]int32, 1)}}
	s.numbers = s.work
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
	r.Dropped = false
	for _, in := range r.needed {
		if r.lacks(in) {
			r.Dropped = true
			return r.schema.opts.Missing != Refuse
		}
	}
	for _, s := range r.slots {
		if !r.evaluate(s) {
			return false
		}
	}
	for i := range r.terms {
		if !r.place(i) {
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
func (r *Row) evaluate(s *slot) (ok bool) {
	switch {
	case s.factor != nil:
		s.code, ok = s.factor.codeIn(r)
		return ok
	case s.basis == nil:
		s.numbers[0] = s.number.number(r)
		return numeric.Finite(s.numbers[0])
	}
	x := s.basis.arg.number(r)
	if !numeric.Finite(x) {
		return false
	}
	r.Doubtful = r.Doubtful || basis.Strays(s.basis.Basis, x)
	s.numbers = s.basis.At(x, s.work)
	return numeric.FirstNonFinite(s.numbers) < 0
}

// place adds the entries of the term with index i, and reports whether they are finite.
func (r *Row) place(i int) bool {
	t := &r.terms[i]
	for _, s := range t.slots {
		if s.code == averaged {
			r.Unseen = append(r.Unseen, i)
			return true
		}
	}
	switch s, start := t.slots[0], int32(t.Start); {
	case !t.plain:
		return r.multiply(t)
	case s.factor == nil:
		for k, value := range s.numbers {
			if value != 0 {
				r.entries = append(r.entries, entry{column: start + int32(k), value: value})
			}
		}
	case s.code >= t.firstLevel:
		r.entries = append(r.entries, entry{column: start + s.code - t.firstLevel, value: 1})
	}
	return true
}

// multiply is assembler.multiply for one row. It reports whether the products are finite.
func (r *Row) multiply(t *rowTerm) bool {
	product, next := append(r.product[:0], entry{column: int32(t.Start), value: 1}), r.next
	stride := int32(1)
	for k, p := range t.parts {
		product, next = p.times(next[:0], product, t.slots[k].asOperand(), stride), product
		stride *= int32(p.width())
	}
	r.product, r.next = product, next
	if len(product) > 1 {
		slices.SortFunc(product, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	}
	for _, e := range product {
		if !numeric.Finite(e.value) {
			return false
		}
		r.entries = append(r.entries, e)
	}
	return true
}

// asOperand returns the slot's values as those of a batch of one row.
func (s *slot) asOperand() *values {
	s.operand.codes[0], s.operand.columns = s.code, s.operand.columns[:0]
	for k := range s.numbers {
		s.operand.columns = append(s.operand.columns, s.numbers[k:k+1])
	}
	return &s.operand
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
