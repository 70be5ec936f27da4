package columns

import (
	"slices"
	"sync"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// This file makes a table a [Store].

func (t *table) Dims() (n, p int)  { return t.n, t.mix.p }
func (t *table) Entries(j int) int { return min(t.n, int(t.entries[j])) }

func (t *table) full(j int) bool { return t.gapless[j] }

// denseNumber returns dense column j's place among the dense ones.
func (t *table) denseNumber(j int) int { return int(t.mix.row[t.mix.start[j]]) - firstDense }

func (t *table) At(i, j int) float64 {
	if t.home[j] < 0 {
		return t.dense.At(i, t.denseNumber(j))
	}
	b := t.blocks[t.home[j]]
	value := t.mix.At(b.first+int(b.at(i)), j)
	if b.by != nil && value != 0 {
		value *= b.by[i]
	}
	return value
}

// zeroed holds vectors that are all zero, for spreading one column over its block's cells.
var zeroed = sync.Pool{New: func() any { return new([]float64) }}

func (t *table) Load(dst []float64, j int, c, a float64, w []float64, lo int) {
	if t.home[j] < 0 {
		t.dense.Load(dst, t.denseNumber(j), c, a, w, lo)
		return
	}
	bySlot := zeroed.Get().(*[]float64)
	if len(*bySlot) < t.mix.n {
		*bySlot = make([]float64, t.mix.n)
	}
	slots, values := t.mix.column(j)
	for k, slot := range slots {
		(*bySlot)[slot] = values[k]
	}
	b := t.blocks[t.home[j]]
	clear(dst)
	b.expand(dst, *bySlot, lo)
	t.mix.erase(j, *bySlot)
	zeroed.Put(bySlot)
	kernel.Centre(dst, dst, c, a, w)
}

// A fit takes a block's columns together, through a [Sweep], so these two need not be quick for one of them.

func (t *table) dot(j int, c float64, v []float64) (sum float64) {
	if t.home[j] < 0 {
		return t.dense.dot(t.denseNumber(j), c, v)
	}
	inPieces(t.n, func(x []float64, at int) {
		t.Load(x, j, c, 1, nil, at)
		sum += kernel.Dot(x, v[at:])
	})
	return sum
}

func (t *table) axpy(a float64, j int, c float64, w, v []float64) {
	if t.home[j] < 0 {
		t.dense.axpy(a, t.denseNumber(j), c, w, v)
		return
	}
	inPieces(t.n, func(x []float64, at int) {
		t.Load(x, j, c, a, from(w, at), at)
		kernel.Axpy(1, x, v[at:])
	})
}

func (t *table) dots(dst []float64, cols []int32, centre, v []float64, lo int) {
	z := t.centred(centre)
	sums := make([]float64, z.sumsLen())
	z.addSums(sums, v, lo)
	for i, j := range cols {
		dst[i] = z.fromSums(int(j), sums)
	}
}

func (t *table) combine(v []float64, cols []int32, centre, coef []float64, lo int) {
	z, c := t.centred(centre), Combination{cols: cols, coef: coef}
	z.toSlots(&c)
	for at := 0; at < len(v); at += tileRows {
		z.expand(v[at:min(len(v), at+tileRows)], &c, lo+at)
	}
}

// moments sums w and r by cell once, for all the columns of each block.
func (t *table) moments(sum, square, cross []float64, first int, centre, w, r []float64) {
	var cells cellMoments
	ofR := make([]float64, t.mix.n)
	for at := range sum {
		j := first + at
		if t.home[j] < 0 {
			t.dense.moments(sum[at:at+1], square[at:], cross[at:], t.denseNumber(j), from(centre, at), w, r)
			continue
		}
		if b := t.blocks[t.home[j]]; cells.take(t, t.home[j], w) {
			b.sum(ofR, r, 0)
		}
		sum[at], square[at] = cells.of(t, j, entry(centre, at))
		slots, values := t.mix.column(j)
		cross[at] = 0
		for k, slot := range slots {
			cross[at] += (values[k] - entry(centre, at)) * ofR[slot]
		}
	}
}

// cellMoments are the weighted sums, and sums of squares, of the slots of some blocks.
type cellMoments struct {
	sums, squares []float64
	taken         []bool // by block
}

// take adds a block's, and reports whether they were still lacking.
func (m *cellMoments) take(t *table, home int32, w []float64) bool {
	if m.taken == nil {
		m.sums, m.squares = make([]float64, t.mix.n), make([]float64, t.mix.n)
		m.taken = make([]bool, len(t.blocks))
	}
	if m.taken[home] {
		return false
	}
	m.taken[home] = true
	b := t.blocks[home]
	clear(b.part(m.sums))
	b.sum(m.sums, w, 0)
	if b.by == nil {
		copy(b.part(m.squares), b.part(m.sums))
	} else {
		clear(b.part(m.squares))
		b.squares(m.squares, w)
	}
	return true
}

// of returns the moments of a column, less a centre, whose block has been taken.
func (m *cellMoments) of(t *table, j int, centre float64) (sum, square float64) {
	slots, values := t.mix.column(j)
	for k, slot := range slots {
		d := values[k] - centre
		sum += d * m.sums[slot]
		square += d * d * m.squares[slot]
	}
	return sum, square
}

// A centredTable is a table less a centre for each full column. Those of the blocks'
// columns are taken from M, and the dense ones are left to the kernels.
type centredTable struct {
	*table
	value       []float64 // replaces M's
	denseCentre []float64
}

func (t *table) centred(centre []float64) *centredTable {
	if centre == nil {
		return &centredTable{t, t.mix.value, nil}
	}
	z := &centredTable{t, slices.Clone(t.mix.value), make([]float64, len(t.all))}
	for j, c := range centre {
		if t.home[j] < 0 {
			z.denseCentre[t.denseNumber(j)] = c
		} else if _, values := z.column(j); c != 0 {
			kernel.Centre(values, values, c, 1, nil)
		}
	}
	return z
}

func (z *centredTable) column(j int) (slots []int32, values []float64) {
	lo, hi := z.mix.start[j], z.mix.start[j+1]
	return z.mix.row[lo:hi], z.value[lo:hi]
}

// toSlots multiplies c's coefficients by M, and lists the dense columns and blocks that they use.
func (z *centredTable) toSlots(c *Combination) {
	c.bySlot = slices.Grow(c.bySlot[:0], z.mix.n)[:z.mix.n]
	clear(c.bySlot)
	c.denseCols, c.denseCoef, c.plain, c.multiplied = c.denseCols[:0], c.denseCoef[:0], c.plain[:0], c.multiplied[:0]
	var used [MostBlocks]bool
	for i, j := range c.cols {
		if z.home[j] < 0 {
			c.denseCols, c.denseCoef = append(c.denseCols, int32(z.denseNumber(int(j)))), append(c.denseCoef, c.coef[i])
			continue
		}
		used[z.home[j]] = true
		slots, values := z.column(int(j))
		for k, slot := range slots {
			c.bySlot[slot] += c.coef[i] * values[k]
		}
	}
	for home, b := range z.blocks {
		switch {
		case !used[home]:
		case b.by == nil:
			c.plain = append(c.plain, b)
		default:
			c.multiplied = append(c.multiplied, b)
		}
	}
}

// MostBlocks is the most that a table may have. Its Gram matrix takes a pass for each pair.
const MostBlocks = 64

// expand adds c, after toSlots, to dst.
func (z *centredTable) expand(dst []float64, c *Combination, lo int) {
	if len(c.denseCols) > 0 {
		z.dense.combine(dst, c.denseCols, z.denseCentre, c.denseCoef, lo)
	}
	z.blocks[0].gather(dst, c.bySlot, c.plain, lo)
	for _, b := range c.multiplied {
		b.expand(dst, c.bySlot, lo)
	}
}

// sumsLen counts the slots, and then scratch space for the dense ones.
func (z *centredTable) sumsLen() int { return z.mix.n + len(z.all) }

// addSums adds Zᵀ·x to sums.
func (z *centredTable) addSums(sums, x []float64, lo int) {
	sums[0] += kernel.Sum(x)
	if scratch := sums[z.mix.n:][:len(z.all)]; len(scratch) > 0 {
		z.dense.dots(scratch, z.all, z.denseCentre, x, lo)
		kernel.Axpy(1, scratch, sums[firstDense:])
	}
	z.sumBlocks(sums, x, lo)
}

// fromSums returns entry j of Mᵀ·sums.
func (z *centredTable) fromSums(j int, sums []float64) (sum float64) {
	for k := z.mix.start[j]; k < z.mix.start[j+1]; k++ {
		sum += z.value[k] * sums[z.mix.row[k]]
	}
	return sum
}
