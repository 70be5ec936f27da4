package formula

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat/formula/internal/basis"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// A slot holds a variable's values in one row.
type slot struct {
	*variable
	row     int       // the count of the row that it was evaluated for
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
	start      int32
	input      int // the one that the term is, as most are, or else −1
}

// newRowTerm adds to slots any that the term needs and that it lacks.
func newRowTerm(of *term, slots map[*variable]*slot) rowTerm {
	t := rowTerm{term: of, plain: len(of.parts) == 1, start: int32(of.Start), input: -1}
	for _, p := range t.parts {
		if slots[p.variable] == nil {
			slots[p.variable] = newSlot(p)
		}
		t.slots = append(t.slots, slots[p.variable])
		switch {
		case p.factor != nil:
			t.plain = t.plain && p.factor.coding != sumToZero && p.factor.coding != cumulative
			t.firstLevel = p.firstLevel()
		case t.plain && p.number.column != nil:
			t.input = p.number.column.index
		}
	}
	return t
}

func newSlot(p part) *slot {
	s := &slot{variable: p.variable, work: make([]float64, 1), operand: values{codes: make([]int32, 1)}}
	s.numbers = s.work
	if p.basis != nil {
		s.work = make([]float64, p.basis.Room())
	}
	return s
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

// place adds the entries of t, which has the index i, and reports whether they can be used.
func (r *Row) place(t *rowTerm, i int) bool {
	unseen := false
	for _, s := range t.slots {
		if s.row != r.count && !r.evaluate(s) {
			return false
		}
		s.row, unseen = r.count, unseen || s.code == averaged
	}
	switch s := t.slots[0]; {
	case unseen:
		r.Unseen = append(r.Unseen, i)
	case !t.plain:
		return r.multiply(t)
	case s.factor == nil:
		for k, value := range s.numbers {
			r.add(t.start+int32(k), value)
		}
	case s.code >= t.firstLevel:
		r.add(t.start+s.code-t.firstLevel, 1)
	}
	return true
}

// multiply is assembler.multiply for one row. It reports whether the products are finite.
func (r *Row) multiply(t *rowTerm) bool {
	product, next := append(r.product[:0], entry{column: t.start, value: 1}), r.next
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
	r.Doubtful = r.Doubtful || !f.expectsNew()
	return f.standIn(r.opts)
}
