package formula

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/matrix"
)

// This file stores a long design by its terms. A term whose variables each take few
// values is the same in all the rows of a cell, a combination of those values. So it is
// stored as a small code for each row, and is multiplied out for one row of each cell.

const (
	// fewestTableRows is where a table starts to pay for its set-up.
	fewestTableRows = 1000
	// mostDenseColumns limits a table, since each of its passes reads them all.
	mostDenseColumns = 256
	// sharedCells is the most cells for unrelated terms to share: one byte for each row.
	sharedCells = 256
	// rowsPerCell is the least that the rows must outnumber the cells by, where there is a choice.
	rowsPerCell = 16
	// rowsPerSmoothCell is that for a smooth term. Those come many at a time, and every cell
	// has an entry in each column, which makes their Hessian dear.
	rowsPerSmoothCell = 128
	// columnsPerCode is about how many dense columns are as quick to read as one code.
	columnsPerCode = 4
)

// A division puts each row in one of so many cells.
type division struct {
	cellOf []int32
	cells  int
}

// A codedBlock is some terms that one division of the rows serves.
type codedBlock struct {
	keys  []*variable // whose values make the cells
	terms []*term
	// numbers are the other parts of the block's one term, if it has any. Each column of their
	// product multiplies a copy of the block.
	numbers []part
}

// A tablePlan says how to store each term.
type tablePlan struct {
	*assembler
	divisions map[*variable]division // with no cells for a variable that has too many values
	blocks    []*codedBlock
	dense     []*term
}

// table returns the design by terms, or nil if it would be no quicker to read than so many dense columns.
func (a *assembler) table(n, p, rival int) *matrix.Matrix {
	if n < fewestTableRows {
		return nil
	}
	plan := tablePlan{assembler: a, divisions: map[*variable]division{}}
	codes, denseColumns := 0, 0
	// Products come first, so that their margins find them.
	terms := make([]*term, len(a.terms))
	for i := range terms {
		terms[i] = &a.terms[i]
	}
	slices.SortStableFunc(terms, func(s, t *term) int { return cmp.Compare(len(t.parts), len(s.parts)) })
	for _, t := range terms {
		codes += plan.place(t)
		if last := len(plan.dense) - 1; last >= 0 && plan.dense[last] == t {
			denseColumns += t.End - t.Start
		}
		if codes > columns.MostBlocks || denseColumns > mostDenseColumns || a.err != nil || a.unseen != nil {
			return nil
		}
	}
	if codes == 0 || 3*(columnsPerCode*codes+denseColumns) > 2*rival {
		return nil
	}
	builder := columns.NewTableBuilder(n, p, denseColumns)
	for _, t := range plan.dense {
		a.fill(builder.Dense(t.Start, t.End), t)
	}
	for _, b := range plan.blocks {
		plan.store(builder, b)
	}
	return (*matrix.Matrix)(columns.Wrap(builder.Store()))
}

// place decides how to store a term, and returns how many codes that adds.
func (p *tablePlan) place(t *term) int {
	var keys, factors []*variable
	var numbers []part
	for _, part := range t.parts {
		if p.division(part.variable).cells > 0 {
			keys = append(keys, part.variable)
		}
		if part.factor != nil {
			factors = append(factors, part.variable)
		} else {
			numbers = append(numbers, part)
		}
	}
	fewCells := float64(len(p.rows) / rowsPerCell)
	if numbers != nil && (len(keys) < len(t.parts) || p.mostCells(keys) > fewCells) {
		copies := widthOf(numbers)
		if t.End-t.Start < columnsPerCode*copies {
			p.dense = append(p.dense, t)
			return 0
		}
		p.blocks = append(p.blocks, &codedBlock{factors, []*term{t}, numbers})
		return copies
	}
	// The term joins the block that it enlarges least, if any has room. With √n cells each,
	// the cross-table of two blocks is no larger than the data.
	var best *codedBlock
	least, room := math.Inf(1), min(sharedCells, math.Sqrt(float64(len(p.rows))))
	for _, b := range p.blocks {
		before, after := p.mostCells(b.keys), p.mostCells(union(b.keys, keys))
		if b.numbers == nil && after <= max(before, room) && after/before < least {
			best, least = b, after/before
		}
	}
	if best == nil {
		p.blocks = append(p.blocks, &codedBlock{keys: keys, terms: []*term{t}})
		return 1
	}
	best.keys, best.terms = union(best.keys, keys), append(best.terms, t)
	return 0
}

func widthOf(parts []part) int {
	width := 1
	for _, p := range parts {
		width *= p.width()
	}
	return width
}

func union(a, b []*variable) []*variable {
	return slices.Concat(a, slices.DeleteFunc(slices.Clone(b), func(v *variable) bool { return slices.Contains(a, v) }))
}

// mostCells multiplies the variables' numbers of values.
func (p *tablePlan) mostCells(keys []*variable) float64 {
	cells := 1.0
	for _, v := range keys {
		cells *= float64(p.division(v).cells)
	}
	return cells
}

// division groups the rows by a factor's level, or by the argument of a basis, such as
// an age in years, if that has few values.
func (p *tablePlan) division(v *variable) division {
	d, known := p.divisions[v]
	switch {
	case known:
	case v.factor != nil:
		d = division{p.values(v).codes, len(v.factor.levels)}
	case v.basis != nil && v.basis.Width() >= columnsPerCode-1:
		x := p.evaluate(v.basis.arg).floats
		most := len(x) / rowsPerCell
		if v.shape != nil {
			most = len(x) / rowsPerSmoothCell
		}
		d = divide(len(x), min(sharedCells, most), func(i int) uint64 { return math.Float64bits(x[i]) })
	}
	p.divisions[v] = d
	return d
}

// divide groups n rows by a key, numbering the cells in order of appearance. It gives up
// beyond the most cells.
func divide(n, most int, key func(row int) uint64) division {
	cellOf, numbers := make([]int32, n), map[uint64]int32{}
	// Most rows find their key here, and spare the map.
	var recent [1 << 12]struct {
		key  uint64
		cell int32 // plus one
	}
	for i := range cellOf {
		k := key(i)
		entry := &recent[k*0x9e3779b97f4a7c15>>52]
		if entry.cell == 0 || entry.key != k {
			if _, seen := numbers[k]; !seen {
				if len(numbers) == most {
					return division{}
				}
				numbers[k] = int32(len(numbers))
			}
			entry.key, entry.cell = k, numbers[k]+1
		}
		cellOf[i] = entry.cell - 1
	}
	return division{cellOf, len(numbers)}
}

// store gives the builder a block's cells, and its terms' values in the first row of each.
func (p *tablePlan) store(builder *columns.TableBuilder, b *codedBlock) {
	n := len(p.rows)
	d := division{cellOf: make([]int32, n)}
	for _, v := range b.keys {
		so, next := d.cellOf, p.division(v).cellOf
		d = divide(n, n, func(i int) uint64 { return uint64(so[i])<<32 | uint64(next[i]) })
	}
	first := make([]int, 0, d.cells)
	for i, cell := range d.cellOf {
		if int(cell) == len(first) {
			first = append(first, i)
		}
	}

	var copies []func(cell, j int, value float64)
	if b.numbers == nil {
		copies = append(copies, builder.Block(d.cellOf, d.cells, nil))
	} else {
		product := make([]float64, n*widthOf(b.numbers))
		p.fill(product, &term{Term: Term{Name: b.terms[0].Name}, parts: b.numbers})
		for by := range slices.Chunk(product, n) {
			copies = append(copies, builder.Block(d.cellOf, d.cells, by))
		}
	}

	sample := p.sample(b, first)
	for _, t := range b.terms {
		sample.multiply(t, func(entries []entry) {
			for _, e := range entries {
				set := copies[0]
				if b.numbers != nil {
					set = copies[numbersColumn(t, int(e.column))]
				}
				set(int(e.row), t.Start+int(e.column), e.value)
			}
		})
	}
	p.err, p.warnings = sample.err, sample.warnings
}

// sample returns an assembler for some rows, in which a block's numbers are all ones.
func (p *tablePlan) sample(b *codedBlock, rows []int) *assembler {
	few := *p.batch
	few.rows = numeric.Pick(p.rows, rows)
	sample := &assembler{batch: &few, cache: map[*variable]values{}}
	for _, v := range b.keys {
		if v.factor != nil {
			sample.cache[v] = values{codes: numeric.Pick(p.values(v).codes, rows)}
		}
	}
	ones := slices.Repeat([]float64{1}, len(rows))
	for _, number := range b.numbers {
		sample.cache[number.variable] = values{columns: slices.Repeat([][]float64{ones}, number.width())}
	}
	return sample
}

// numbersColumn returns the column of the product of a term's numbers that its column k has.
func numbersColumn(t *term, k int) (column int) {
	stride := 1
	for _, p := range t.parts {
		if p.factor == nil {
			column, stride = column+k%p.width()*stride, stride*p.width()
		}
		k /= p.width()
	}
	return column
}
