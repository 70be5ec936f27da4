package formula

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/matrix"
)

const (
	// A design is sparse if it has sparseColumns columns or more, and a row can
	// fill at most one in sparseShare of them.
	sparseColumns = 50
	sparseShare   = 5

	blockValues = 2048 // entries of a term that are formed at once, to stay in cache
)

// perRow is how many of the term's columns a typical row fills: the product over its
// parts. A factor fills one. Under sum coding the reference fills all k − 1, so if the
// k levels are equally common the mean is under two.
func (t *term) perRow() int {
	count := 1
	for _, p := range t.parts {
		if p.factor == nil {
			count *= p.width()
		} else if !p.full && p.factor.coding == sumToZero {
			count *= min(2, p.width())
		} else if p.factor.coding == cumulative {
			count *= (p.width() + 1) / 2
		}
	}
	return count
}

// perRow is how many columns of X a typical row fills.
func (s *Schema) perRow() int {
	count := 0
	for i := range s.terms {
		count += s.terms[i].perRow()
	}
	return count
}

// isSparse depends on the schema alone, so that every chunk and fold is stored alike.
func (s *Schema) isSparse() bool {
	return len(s.names) >= sparseColumns && s.perRow()*sparseShare <= len(s.names)
}

// buildX returns X for the batch, or nil if it would be empty. It refuses a size that
// is too great before it takes any memory.
func (s *Schema) buildX(b *batch, sparse bool) (*matrix.Matrix, error) {
	n, p := len(b.rows), len(s.names)
	if n == 0 || p == 0 {
		return nil, nil
	}
	a := assembler{batch: b, terms: s.terms, cache: map[*variable]values{}}
	build, perRow := a.dense, p
	if sparse {
		build, perRow = a.sparse, s.perRow()
	}
	// Predictions keep to the two plain forms, so that a row's does not depend on the other rows.
	if !b.Predict && len(s.terms) == len(s.entire().terms) {
		cost := p
		if sparse {
			cost = sparseShare * 2 * perRow
		}
		if x := a.table(n, p, cost); x != nil || b.err != nil {
			return x, b.err
		}
	}
	if err := checkSize(n, p, n*perRow); err != nil {
		return nil, err
	}
	x, err := build(n, p)
	return x, cmp.Or(b.err, err)
}

// checkSize refuses a design of n rows and p columns whose stored values cannot be held.
func checkSize(n, p, values int) error {
	if err := memory.Check(8 * float64(values)); err != nil {
		return fmt.Errorf("formula: a design of %d rows and %d columns %w; "+
			"use fewer terms or rows, or stream the rows", n, p, err)
	}
	return nil
}

// An entry is a value of a term, at a column counted from the term's first. Zeros are
// never entries, so the work of a product of factors goes with the rows and not with
// the levels.
type entry struct {
	row, column int32
	value       float64
}

// An assembler multiplies out the terms for one batch.
type assembler struct {
	*batch
	terms         []term
	cache         map[*variable]values // so that a variable in many products is evaluated once
	entries, next []entry              // scratch: a product so far, and times one more part
}

// dense fills a matrix by columns, in which each term is one run of memory.
func (a *assembler) dense(n, p int) (*matrix.Matrix, error) {
	data := make([]float64, n*p)
	for _, t := range a.terms {
		a.fill(data[t.Start*n:t.End*n], &t)
	}
	return matrix.ColMajor(n, p, data)
}

// fill writes a term's columns into a block of zeros.
func (a *assembler) fill(block []float64, t *term) {
	n := len(a.rows)
	// A term of one numeric variable is a copy, and is not worth a place in the cache.
	if v := t.parts[0].variable; len(t.parts) == 1 && v.factor == nil {
		for k, column := range v.evaluate(a.batch).columns {
			copy(block[k*n:], column)
		}
		return
	}
	a.multiply(t, func(entries []entry) {
		for _, e := range entries {
			block[int(e.column)*n+int(e.row)] = e.value
		}
	})
}

// values evaluates a variable once.
func (a *assembler) values(v *variable) values {
	if _, ok := a.cache[v]; !ok {
		a.cache[v] = v.evaluate(a.batch)
	}
	return a.cache[v]
}

// sparse multiplies twice, to count and then to place, so that it allocates no
// more than the result needs. Column j's entries go from start[j] up to start[j+1].
func (a *assembler) sparse(n, p int) (*matrix.Matrix, error) {
	start := make([]int, p+1)
	for _, t := range a.terms {
		counts := start[t.Start+1:]
		a.multiply(&t, func(entries []entry) {
			for _, e := range entries {
				counts[e.column]++
			}
		})
	}
	// The counts become offsets. Their total is exact, where perRow was an estimate.
	for j := range p {
		start[j+1] += start[j]
	}
	if err := checkSize(n, p, start[p]); err != nil {
		return nil, err
	}
	rows, values := make([]int32, start[p]), make([]float64, start[p])
	free := slices.Clone(start) // the next place in each column
	for _, t := range a.terms {
		free := free[t.Start:]
		a.multiply(&t, func(entries []entry) {
			for _, e := range entries {
				k := free[e.column]
				rows[k], values[k] = e.row, e.value
				free[e.column]++
			}
		})
	}
	return matrix.CSC(n, p, start, rows, values)
}

var errOverflow = errors.New("the product overflows; rescale its columns")

// multiply gives emit the non-zero values of a term, a block of rows at a time.
// Within each column they come in the order of the rows.
//
// A row of a term is the Kronecker product of its parts' rows. It starts as the single
// entry 1, and is multiplied by one part at a time. The first part varies fastest, so a
// part's column k moves an entry by k times the stride, the width of the parts before it.
func (a *assembler) multiply(t *term, emit func([]entry)) {
	operands := mapSlice(t.parts, func(p part) values { return a.values(p.variable) })
	// A block has as many rows as give about blockValues entries.
	step := max(1, blockValues/t.perRow())
	for first := 0; first < len(a.rows); first += step {
		a.entries = a.entries[:0]
		for i := first; i < min(first+step, len(a.rows)); i++ {
			a.entries = append(a.entries, entry{row: int32(i), value: 1})
		}
		stride := int32(1)
		for k, p := range t.parts {
			a.next = p.times(a.next[:0], a.entries, &operands[k], stride)
			a.entries, a.next = a.next, a.entries
			stride *= int32(p.width())
		}
		// Each part is finite, so only the product can have overflowed.
		for _, e := range a.entries {
			if !numeric.Finite(e.value) {
				a.fail(int(e.row), t.Name, errOverflow)
			}
		}
		emit(a.entries)
	}
}

// times appends to out each entry times the part, whose variable has the values v.
func (p part) times(out, entries []entry, v *values, stride int32) []entry {
	if p.factor != nil {
		return timesFactor(out, entries, p, v.codes, stride)
	}
	return timesColumns(out, entries, v.columns, stride)
}

// timesColumns appends to out each entry times each of the columns, leaving out zeros.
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

// timesFactor appends to out each entry, moved to the column of its row's level. The
// reference has no column: it gives nothing, or under sum coding −1 in every column.
//
// For the levels a, b and c, the rows are:
//
//	level  full     treatment  sum
//	a      1 0 0    0 0         1  0
//	b      0 1 0    1 0         0  1
//	c      0 0 1    0 1        −1 −1
func timesFactor(out, entries []entry, p part, codes []int32, stride int32) []entry {
	if p.factor.coding == cumulative {
		return timesSteps(out, entries, p.factor, codes, stride)
	}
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
