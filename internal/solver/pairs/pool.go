package pairs

import (
	"github.com/lariat-stats/lariat/internal/base/memory"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// A Pool is the design that the solver sees: the main columns, and then the blocks of a few pairs.
type Pool struct {
	X     columns.Store
	Pairs []int // ascending
	// Starts has the first column of each pair's block, and then the number of columns.
	Starts []int

	search *Search
	// cells has the cell of each column after the main ones. A pair's table has a line for each of a
	// factor's levels, and for a number one for z and one for 1. A's vary fastest.
	cells []int32
}

// A line is a part of one side of a pair's table. Row i has the value by[i] in line at+levels[i].
type line struct {
	at     int
	levels []int32   // nil for zeros
	by     []float64 // nil for ones
}

func (v *variable) lines() []line {
	if v.z != nil {
		return []line{{by: v.z}, {at: 1}}
	}
	return []line{{levels: v.Levels}}
}

// eachPart calls use with each part of a pair's block, in which every row has one cell and one value.
// It is given two vectors to hold them.
func (s *Search) eachPart(pair int, cellOf []int32, values []float64, use func()) {
	a, b := s.members(pair)
	wide := int32(a.Width() + 1)
	for _, u := range a.lines() {
		for _, v := range b.lines() {
			if u.at == 1 && v.at == 1 {
				continue // the intercept
			}
			scale := 1.0
			if u.by != nil && v.by != nil {
				scale = s.inverse[pair]
			}
			for i := range cellOf {
				cellOf[i], values[i] = int32(u.at)+wide*int32(v.at), scale
			}
			u.place(cellOf, values, 1)
			v.place(cellOf, values, wide)
			use()
		}
	}
}

func (l line) place(cellOf []int32, values []float64, stride int32) {
	for i, level := range l.levels {
		cellOf[i] += stride * level
	}
	for i, x := range l.by {
		values[i] *= x
	}
}

// Build returns the pool of an ascending list of pairs, unless it would not fit in memory.
// A cell that has no row gets no column.
func (s *Search) Build(list []int) (*Pool, error) {
	n, p := s.x.Main.Dims()
	pool := &Pool{Pairs: list, Starts: []int{p}, search: s}
	counts := make([]int, p) // of each column's entries
	for j := range p {
		counts[j] = s.x.Main.Entries(j)
	}
	cellOf, values := make([]int32, n), make([]float64, n)
	columnOf := make([][]int32, len(list)) // by cell
	for at, pair := range list {
		a, b := s.members(pair)
		table := make([]int32, (a.Width()+1)*(b.Width()+1))
		s.eachPart(pair, cellOf, values, func() {
			for _, cell := range cellOf {
				table[cell]++
			}
		})
		for cell, rows := range table {
			if rows > 0 {
				table[cell] = int32(len(counts))
				counts, pool.cells = append(counts, int(rows)), append(pool.cells, int32(cell))
			}
		}
		columnOf[at], pool.Starts = table, append(pool.Starts, len(counts))
	}
	x, err := newFilling(n, counts)
	if err != nil {
		return nil, err
	}
	for j := range p {
		columns.NonZeros(s.x.Main, j, func(i int, value float64) { x.set(i, j, value) })
	}
	for at, pair := range list {
		s.eachPart(pair, cellOf, values, func() {
			for i, cell := range cellOf {
				x.set(i, int(columnOf[at][cell]), values[i])
			}
		})
	}
	pool.X = x.store()
	return pool, nil
}

// A filling is a matrix, dense or sparse, whose columns each receive their rows in order.
type filling struct {
	n, p        int
	start, next []int // by column, if it is sparse
	row         []int32
	value       []float64
}

// newFilling makes room for at most so many entries in each column.
func newFilling(n int, counts []int) (*filling, error) {
	const sparseCost = 5 // of an entry, in dense ones
	x := &filling{n: n, p: len(counts), start: make([]int, len(counts)+1)}
	for j, count := range counts {
		x.start[j+1] = x.start[j] + count
	}
	entries := x.start[x.p]
	dense := n*x.p <= sparseCost*entries
	if dense {
		entries = n * x.p
	}
	if err := memory.Check(12 * float64(entries)); err != nil {
		return nil, err
	}
	x.value = make([]float64, entries)
	if !dense {
		x.row, x.next = make([]int32, entries), append(x.next, x.start...)
	}
	return x, nil
}

func (x *filling) set(i, j int, value float64) {
	if x.next == nil {
		x.value[j*x.n+i] = value
		return
	}
	x.row[x.next[j]], x.value[x.next[j]] = int32(i), value
	x.next[j]++
}

// store closes any gaps between the columns, and returns the matrix.
func (x *filling) store() columns.Store {
	if x.next == nil {
		return columns.NewDense(x.n, x.p, x.n, x.value)
	}
	end := 0
	for j := range x.p {
		copy(x.row[end:], x.row[x.start[j]:x.next[j]])
		x.start[j], end = end, end+copy(x.value[end:], x.value[x.start[j]:x.next[j]])
	}
	x.start[x.p] = end
	return columns.NewSparse(x.n, x.p, x.start, x.row[:end], x.value[:end])
}
