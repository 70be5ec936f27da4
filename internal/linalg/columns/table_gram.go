package columns

import (
	"context"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A tableGram holds Zᵀ·diag(w)·Z for a table. Block against block is a weighted
// cross-table, and block against dense column a sum by cell, so its cost goes with
// the square of the number of terms, and not of columns.
type tableGram struct {
	*centredTable
	w []float64
	// lines has the row of the slot of ones, and then that of each dense column.
	lines [][]float64
	// own is the diagonal, for the blocks' slots. A block has no other entries with itself.
	own []float64
	// pairs[a][b] has a row for each cell of block a and a column for each of b's. It is
	// nil if it would be larger than the data; its rows then come from the rows of Z.
	pairs [][][]float64

	square, line []float64 // scratch
}

// tabulates reports whether two blocks get a cross-table.
func (t *table) tabulates(a, b *block) bool { return a.cells*b.cells <= max(1<<16, t.n/2) }

// ManyLevels reports whether the view is of a table that has some cross-table larger than its data.
func (v *View) ManyLevels() bool {
	if v.table == nil {
		return false
	}
	for at, a := range v.table.blocks {
		if slices.ContainsFunc(v.table.blocks[:at], func(b *block) bool { return !v.table.tabulates(a, b) }) {
			return true
		}
	}
	return false
}

// TermsGramCost estimates the nanoseconds that the Gram matrices of all a table's columns
// take, for so many parts of its rows.
func TermsGramCost(s Store, parts int) float64 {
	t := s.(*table)
	ofRows, fixed := t.gramCost(float64(t.mix.p))
	return 2*ofRows + float64(parts)*fixed // which allows for copying the parts
}

// gramCost estimates the nanoseconds that the Gram matrix of m columns takes: in reading
// the rows, and however few they are.
func (t *table) gramCost(m float64) (ofRows, fixed float64) {
	d, blocks := float64(len(t.all)), float64(len(t.blocks))
	perRow := 2 + 0.6*blocks*(1+d) + d*(0.4+d/50)
	for at, a := range t.blocks {
		for _, b := range t.blocks[:at] {
			if t.tabulates(a, b) {
				perRow, fixed = perRow+1, fixed+2*float64(a.cells*b.cells)
			} else {
				perRow += 6
			}
		}
	}
	entries := float64(len(t.mix.value)) * m / float64(1+t.mix.p)
	return perRow * float64(t.n), fixed + float64(t.mix.n)*(entries+m)/8 + m*(m+entries)
}

// sum reads the rows. Each task makes some entries from all of them, so no sum depends on the threads.
func (g *tableGram) sum(ctx context.Context, v *View, w []float64) {
	if g.centredTable != v.table {
		g.allocate(v.table)
	}
	g.w = w
	blocks := len(g.blocks)
	parallel.For(v.threads, blocks+len(g.lines), func(task, _ int) {
		switch {
		case ctx.Err() != nil:
		case task < blocks:
			g.crossTables(blocks - 1 - task)
		default:
			g.groupedSums(task - blocks)
		}
	})
	copy(g.own, g.lines[0])
	for _, b := range g.blocks {
		if b.by != nil {
			clear(b.part(g.own))
			b.squares(g.own, w)
		}
	}
}

func (g *tableGram) allocate(z *centredTable) {
	*g = tableGram{centredTable: z, own: make([]float64, z.mix.n), line: make([]float64, z.mix.n)}
	for range firstDense + len(z.all) {
		g.lines = append(g.lines, make([]float64, z.mix.n))
	}
	for _, a := range z.blocks {
		row := make([][]float64, len(z.blocks))
		for at, b := range z.blocks {
			if a != b && z.tabulates(a, b) {
				row[at] = make([]float64, a.cells*b.cells)
			}
		}
		g.pairs = append(g.pairs, row)
	}
}

// crossTables makes those of a block with the blocks before it, and their transposes.
func (g *tableGram) crossTables(at int) {
	a, tables := g.blocks[at], g.pairs[at][:at]
	var offsets [tileRows]int32
	for other, b := range g.blocks[:at] {
		mirror := g.pairs[other][at]
		if mirror == nil {
			continue
		}
		clear(mirror)
		inPieces(g.n, func(scratch []float64, lo int) {
			w, base := g.w[lo:][:len(scratch)], offsets[:len(scratch)]
			for _, by := range [][]float64{a.by, b.by} {
				if by != nil {
					kernel.Mul(scratch, w, by[lo:])
					w = scratch
				}
			}
			b.load(base, int32(a.cells), lo)
			a.cross(mirror, w, base, lo)
		})
		transpose(tables[other], mirror, b.cells, a.cells, a.cells)
	}
}

// groupedSums sums the weights times the slot of ones, or a dense column, by the cells of every block.
func (g *tableGram) groupedSums(slot int) {
	clear(g.lines[slot])
	inPieces(g.n, func(weighted []float64, lo int) {
		g.loadDense(weighted, slot, g.w[lo:], lo)
		g.sumBlocks(g.lines[slot], weighted, lo)
	})
}

// loadDense loads the slot of ones or of a dense column, as [View.Load] does a column.
func (g *tableGram) loadDense(dst []float64, slot int, w []float64, lo int) {
	if slot < firstDense {
		copy(dst, w)
		return
	}
	g.dense.Load(dst, slot-firstDense, entry(g.denseCentre, slot-firstDense), 1, w, lo)
}

// setDense copies in the lower triangle of the products of those slots, which is in square.
func (g *tableGram) setDense() {
	for i, line := range g.lines {
		for k := range i + 1 {
			line[k] = g.square[i*len(g.lines)+k]
			g.lines[k][i] = line[k]
		}
	}
}

// row returns Zᵀ·diag(w) times a working column, in scratch space. It is complete only
// in the slots that the listed columns need.
func (g *tableGram) row(column Column, cols []int32) []float64 {
	var needed uint64
	for _, j := range cols {
		if j != Intercept && g.home[j] >= 0 {
			needed |= 1 << g.home[j]
		}
	}
	kernel.Centre(g.line, g.lines[0], 0, column.Constant, nil)
	if column.store == nil {
		return g.line
	}
	slots, values := g.column(column.j)
	for k, slot := range slots {
		if home := g.home[column.j]; home < 0 {
			kernel.Axpy(column.scale, g.lines[slot], g.line)
		} else {
			g.addCell(home, int(slot), column.scale*values[k], needed)
		}
	}
	return g.line
}

// addCell adds scale times the row of a block's slot to line, for the blocks that have a bit in needed.
func (g *tableGram) addCell(home int32, slot int, scale float64, needed uint64) {
	a := g.blocks[home]
	cell := slot - a.first
	for k, line := range g.lines {
		g.line[k] += scale * line[slot]
	}
	g.line[slot] += scale * g.own[slot]
	for other, b := range g.blocks {
		if a == b || needed&(1<<other) == 0 {
			continue
		}
		sums := b.part(g.line)
		if pair := g.pairs[home][other]; pair != nil {
			kernel.Axpy(scale, pair[cell*b.cells:][:b.cells], sums)
			continue
		}
		for _, i := range a.rowsOf(cell) {
			sums[b.at(int(i))] += scale * g.w[i] * multiplier(a.by, i) * multiplier(b.by, i)
		}
	}
}

// multiplier returns by[i], reading nil as ones.
func multiplier(by []float64, i int32) float64 {
	if by == nil {
		return 1
	}
	return by[i]
}
