package formula

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/matrix"
)

const (
	// maxValues turns a request that no machine could meet into an error.
	maxValues = 1 << 33

	// A design is sparse if it has sparseColumns columns or more, and a row can
	// fill at most one in sparseShare of them.
	sparseColumns = 50
	sparseShare   = 5

	blockValues = 2048 // entries of a term that are formed at once, to stay in cache
)

// perRow is how many of the term's columns a typical row fills.
func (t *term) perRow() int {
	count := 1
	for _, p := range t.parts {
		if p.factor == nil {
			count *= p.width()
		} else if !p.full && p.factor.coding == sumToZero {
			count *= min(2, p.width())
		}
	}
	return count
}

func (s *Schema) perRow() int {
	count := 0
	for i := range s.terms {
		count += s.terms[i].perRow()
	}
	return count
}

func (s *Schema) isSparse() bool {
	return len(s.names) >= sparseColumns && s.perRow()*sparseShare <= len(s.names)
}

func (s *Schema) buildX(b *batch, sparse bool) (*matrix.Matrix, error) {
	n, p := len(b.rows), len(s.names)
	if n == 0 || p == 0 {
		return nil, nil
	}
	a := assembler{batch: b, terms: s.terms, cache: map[*variable]values{}}
	if sparse {
		if err := checkSize(n, p, n*s.perRow()); err != nil {
			return nil, err
		}
		return a.sparse(n, p)
	}
	if err := checkSize(n, p, n*p); err != nil {
		return nil, err
	}
	return a.dense(n, p)
}

func checkSize(n, p, values int) error {
	if int64(values) > maxValues {
		return fmt.Errorf("formula: a design of %d rows and %d columns would take %d GB; use fewer terms, or build it in chunks", n, p, values>>27)
	}
	return nil
}

// An entry is a value of a term, at a column counted from the term's first.
type entry struct {
	row, column int32
	value       float64
}

// An assembler multiplies out the terms for one batch.
type assembler struct {
	*batch
	terms         []term
	cache         map[*variable]values
	entries, next []entry
}

func (a *assembler) dense(n, p int) (*matrix.Matrix, error) {
	data := make([]float64, n*p)
	for i := range a.terms {
		t := &a.terms[i]
		block := data[t.Start*n : t.End*n]
		if v := t.parts[0].variable; len(t.parts) == 1 && v.factor == nil {
			x, err := v.evaluate(a.batch)
			if err != nil {
				return nil, err
			}
			for k, column := range x.columns {
				copy(block[k*n:], column)
			}
			continue
		}
		err := a.multiply(t, func(entries []entry) {
			for _, e := range entries {
				block[int(e.column)*n+int(e.row)] = e.value
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return matrix.ColMajor(n, p, data)
}

// sparse multiplies twice, to count and then to place, so that it allocates no
// more than the result needs.
func (a *assembler) sparse(n, p int) (*matrix.Matrix, error) {
	start := make([]int, p+1)
	for i := range a.terms {
		counts := start[a.terms[i].Start+1:]
		err := a.multiply(&a.terms[i], func(entries []entry) {
			for _, e := range entries {
				counts[e.column]++
			}
		})
		if err != nil {
			return nil, err
		}
	}
	for j := range p {
		start[j+1] += start[j]
	}
	if err := checkSize(n, p, start[p]); err != nil {
		return nil, err
	}
	rows, values, free := make([]int32, start[p]), make([]float64, start[p]), slices.Clone(start)
	for i := range a.terms {
		free := free[a.terms[i].Start:]
		err := a.multiply(&a.terms[i], func(entries []entry) {
			for _, e := range entries {
				k := free[e.column]
				rows[k], values[k] = e.row, e.value
				free[e.column]++
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return matrix.CSC(n, p, start, rows, values)
}

var errOverflow = errors.New("the product overflows; rescale its columns")

// multiply gives emit the non-zero values of a term, a block of rows at a time.
// Within each column they come in the order of the rows.
func (a *assembler) multiply(t *term, emit func([]entry)) error {
	operands := make([]values, len(t.parts))
	for k, p := range t.parts {
		x, ok := a.cache[p.variable]
		if !ok {
			var err error
			if x, err = p.evaluate(a.batch); err != nil {
				return err
			}
			a.cache[p.variable] = x
		}
		operands[k] = x
	}
	step := max(1, blockValues/t.perRow())
	for first := 0; first < len(a.rows); first += step {
		a.entries = a.entries[:0]
		for i := first; i < min(first+step, len(a.rows)); i++ {
			a.entries = append(a.entries, entry{row: int32(i), value: 1})
		}
		stride := int32(1)
		for k, p := range t.parts {
			if p.factor != nil {
				a.next = timesFactor(a.next[:0], a.entries, p, operands[k].codes, stride)
			} else {
				a.next = timesColumns(a.next[:0], a.entries, operands[k].columns, stride)
			}
			a.entries, a.next = a.next, a.entries
			stride *= int32(p.width())
		}
		for _, e := range a.entries {
			if !isFinite(e.value) {
				return a.errorAt(int(e.row), t.Name, errOverflow)
			}
		}
		emit(a.entries)
	}
	return nil
}

func timesColumns(out, entries []entry, columns [][]float64, stride int32) []entry {
	for k, x := range columns {
		for _, e := range entries {
			if value := e.value * x[e.row]; value != 0 {
				out = append(out, entry{e.row, e.column + int32(k)*stride, value})
			}
		}
	}
	return out
}

func timesFactor(out, entries []entry, p part, codes []int32, stride int32) []entry {
	first, width := p.firstLevel(), int32(p.width())
	for _, e := range entries {
		switch k := codes[e.row] - first; {
		case k == width: // the reference under sum coding
			for k := range width {
				out = append(out, entry{e.row, e.column + k*stride, -e.value})
			}
		case k >= 0:
			out = append(out, entry{e.row, e.column + k*stride, e.value})
		}
	}
	return out
}
