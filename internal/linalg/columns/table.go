package columns

import (
	"slices"
	"sync"
	"weak"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A table stores a design by its terms, as X = Z·M.
//
// Z has a column, here called a slot, of ones; one for each dense column; and one
// for each cell of each block, which marks the rows in that cell. M is small and
// sparse. So X·β is a look-up in each block, and Xᵀ·r a sum by cell, however many
// columns the blocks stand for.
type table struct {
	n     int
	dense dense
	all   []int32 // the numbers of the dense columns
	// The blocks' codes have one type. Plain lists those without a multiplier.
	blocks, plain []*block
	mix           csc // M, with a row for each slot

	// By column: its block, or −1 if it is dense; its rows that are not zero; and its run.
	home, entries, run []int32
	// gapless marks the columns that have a value, and no multiplier, in every row.
	gapless []bool
	// runLength counts the columns of each run: neighbours in one block that share no cell.
	runLength []int32
}

// firstDense is the slot of the first dense column. The slot of ones is 0.
const firstDense = 1

// A block divides the rows into cells, such as the combinations of some factors' levels.
type block struct {
	codes
	first, cells int       // its slots
	by           []float64 // multiplies each row, unless it is nil
	n            int
	alone        [1]*block // a list of just this block
	// The index is larger than the codes, and most fits need it only at their start. So it is
	// left to the collector, and built again if need be.
	index    weak.Pointer[cellIndex]
	indexing sync.Mutex
}

// A TableBuilder collects a design's columns in any order, to store them by terms.
type TableBuilder struct {
	t       table
	members Triplets // of M
	counts  []int32  // the rows in each slot
	added   int      // dense columns
}

// NewTableBuilder starts a design of n rows and p columns, so many of which will be dense.
func NewTableBuilder(n, p, denseColumns int) *TableBuilder {
	b := &TableBuilder{counts: slices.Repeat([]int32{int32(n)}, firstDense+denseColumns)}
	b.t = table{n: n, all: Sequence(0, denseColumns), home: slices.Repeat([]int32{-1}, p)}
	b.t.dense = dense{grid[float64]{n, denseColumns, n, make([]float64, n*denseColumns)}}
	return b
}

// Dense makes the columns from first up to end dense, and returns their zeroed
// storage, by column, to be filled in.
func (b *TableBuilder) Dense(first, end int) []float64 {
	storage := b.t.dense.data[b.added*b.t.n:][:(end-first)*b.t.n]
	for j := first; j < end; j++ {
		b.members.Add(firstDense+b.added, j, 1)
		b.added++
	}
	return storage
}

// Block adds a division of the rows into so many cells, none of them empty. It returns a
// function that gives column j a value in a cell's rows, where by, unless it is nil,
// multiplies it. A column belongs to one block, and is zero in its other cells.
func (b *TableBuilder) Block(cellOf []int32, cells int, by []float64) (set func(cell, j int, value float64)) {
	first, home := len(b.counts), int32(len(b.t.blocks))
	b.t.blocks = append(b.t.blocks, &block{codes: narrowCodes(cellOf, cells), first: first, cells: cells, by: by})
	b.counts = append(b.counts, make([]int32, cells)...)
	for _, cell := range cellOf {
		b.counts[first+int(cell)]++
	}
	return func(cell, j int, value float64) {
		b.members.Add(first+cell, j, value)
		b.t.home[j] = home
	}
}

// Store returns the design. Any column that was given no values is zero.
func (b *TableBuilder) Store() Store {
	t, p := b.t, len(b.t.home)
	t.mix = *b.members.Compress(len(b.counts), p).(*csc)
	mostCells := 0
	for _, b := range t.blocks {
		mostCells = max(mostCells, b.cells)
	}
	t.recode(func(b *block) (codes, []float64) { return b.widen(mostCells), b.by })
	t.entries, t.run = make([]int32, p), make([]int32, p)
	lastRun := slices.Repeat([]int32{-1}, len(b.counts)) // to have used each slot
	for j := range p {
		slots, _ := t.mix.column(j)
		if len(slots) == 0 {
			t.home[j] = max(0, t.home[max(0, j-1)]) // a level that no row has does not end its run
		}
		run := int32(len(t.runLength) - 1)
		shares := slices.ContainsFunc(slots, func(slot int32) bool { return lastRun[slot] == run })
		if j == 0 || t.home[j] < 0 || t.home[j] != t.home[j-1] || shares {
			run, t.runLength = run+1, append(t.runLength, 0)
		}
		t.run[j] = run
		t.runLength[run]++
		for _, slot := range slots {
			lastRun[slot] = run
			t.entries[j] += b.counts[slot]
		}
		t.gapless = append(t.gapless, int(t.entries[j]) == t.n && (t.home[j] < 0 || t.blocks[t.home[j]].by == nil))
	}
	return &t
}

// recode replaces the blocks with ones that have other codes and multipliers for the same cells.
func (t *table) recode(change func(*block) (codes, []float64)) {
	t.blocks, t.plain = slices.Clone(t.blocks), nil
	for at, b := range t.blocks {
		c, by := change(b)
		t.blocks[at] = newBlock(c, t.n, b.first, b.cells, by)
		if by == nil {
			t.plain = append(t.plain, t.blocks[at])
		}
	}
}

func newBlock(c codes, n, first, cells int, by []float64) *block {
	b := &block{codes: c, first: first, cells: cells, by: by, n: n}
	b.alone[0] = b
	return b
}

// A cellIndex lists the rows of one cell after another.
type cellIndex struct{ start, rows []int32 }

// rowsOf returns a cell's rows.
func (b *block) rowsOf(cell int) []int32 {
	b.indexing.Lock()
	defer b.indexing.Unlock()
	index := b.index.Value()
	if index == nil {
		index = b.sortRows()
		b.index = weak.Make(index)
	}
	return index.rows[index.start[cell]:index.start[cell+1]]
}

// sortRows is a counting sort by cell.
func (b *block) sortRows() *cellIndex {
	start, rows := make([]int32, b.cells+2), make([]int32, b.n)
	for i := range b.n {
		start[b.at(i)+2]++
	}
	for cell := range b.cells {
		start[cell+2] += start[cell+1]
	}
	for i := range b.n {
		next := &start[b.at(i)+1]
		rows[*next] = int32(i)
		*next++
	}
	return &cellIndex{start, rows}
}

// part returns the block's entries of a vector that has one for each slot.
func (b *block) part(bySlot []float64) []float64 { return bySlot[b.first:][:b.cells] }

// expand adds to each row of dst its multiplier times its cell's entry of bySlot.
func (b *block) expand(dst, bySlot []float64, lo int) {
	if b.by == nil {
		b.gather(dst, bySlot, b.alone[:], lo)
		return
	}
	inPieces(len(dst), func(x []float64, at int) {
		clear(x)
		b.gather(x, bySlot, b.alone[:], lo+at)
		kernel.AxpyCentred(1, x, 0, b.by[lo+at:], dst[at:])
	})
}

// sum adds each row of x, times its multiplier, to its cell's entry of bySlot.
func (b *block) sum(bySlot, x []float64, lo int) {
	if b.by == nil {
		b.scatter(bySlot, x, b.alone[:], lo)
		return
	}
	inPieces(len(x), func(product []float64, at int) {
		kernel.Mul(product, x[at:][:len(product)], b.by[lo+at:])
		b.scatter(bySlot, product, b.alone[:], lo+at)
	})
}

// sumBlocks is [block.sum] for every block.
func (t *table) sumBlocks(bySlot, x []float64, lo int) {
	t.blocks[0].scatter(bySlot, x, t.plain, lo)
	for _, b := range t.blocks {
		if b.by != nil {
			b.sum(bySlot, x, lo)
		}
	}
}

// squares adds each row of w, times the square of its multiplier, to its cell's entry of bySlot.
func (b *block) squares(bySlot, w []float64) {
	inPieces(len(w), func(product []float64, at int) {
		kernel.Mul(product, w[at:][:len(product)], b.by[at:])
		b.sum(bySlot, product, at)
	})
}

// inPieces calls do with scratch space for each piece of a long vector, which starts at at.
func inPieces(length int, do func(scratch []float64, at int)) {
	buffer := pieces.Get().(*piece)
	defer pieces.Put(buffer)
	for at := 0; at < length; at += tileRows {
		do(buffer[:min(tileRows, length-at)], at)
	}
}

// tileRows is how many rows of several vectors stay in the first-level cache.
const tileRows = 512

// Subset copies the listed rows of a store. The copy is dense unless the store is [ByTerms].
func Subset(s Store, rows []int) Store {
	if paired, ok := s.(*Paired); ok {
		return paired.subset(rows)
	}
	whole, ok := s.(*table)
	if !ok {
		return denseSubset(s, rows)
	}
	t, n := *whole, len(rows)
	t.n = n
	t.dense = dense{grid[float64]{n, len(t.all), n, make([]float64, 0, n*len(t.all))}}
	for k := range t.all {
		column := whole.dense.part(k, 0, whole.n)
		for _, i := range rows {
			t.dense.data = append(t.dense.data, column[i])
		}
	}
	t.recode(func(b *block) (codes, []float64) {
		if b.by == nil {
			return b.pick(rows), nil
		}
		return b.pick(rows), numeric.Pick(b.by, rows)
	})
	return &t
}

// ByTerms reports whether s is a table.
func ByTerms(s Store) bool {
	_, ok := s.(*table)
	return ok
}
