package columns

import (
	"math"
	"sort"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Intercept is the index of a column of ones. In a list it may only come first.
const Intercept int32 = -1

// A View presents a store's columns centred and scaled, without a copy. Until
// [View.Standardise] has run it offers only the intercept. After that it is
// safe for concurrent use.
type View struct {
	Scaling
	store   Store
	table   *centredTable // the store, if it is a table and has been standardised
	n       int
	weights []float64
	// eager and lazy add up to the centres; see shareCentres. Either may be nil.
	eager, lazy []float64
	threads     int
	grain       int     // columns in a task of some 10 µs
	density     float64 // stored share of the entries
}

// NewView returns a view of s.
func NewView(s Store, threads int) *View {
	n, p := s.Dims()
	v := &View{store: s, n: n, threads: threads, density: 1, grain: max(1, 1<<15/n)}
	if sparse, ok := s.(*csc); ok && p > 0 {
		v.density = float64(len(sparse.row)) / float64(n) / float64(p)
		v.grain = int(1 + 1<<15/(16+8*v.density*float64(n)))
	}
	if ByTerms(s) {
		v.grain = max(1, p)
	}
	return v
}

// Rows returns the number of rows.
func (v *View) Rows() int { return v.n }

// Sparse reports whether columns can only be read whole.
func (v *View) Sparse() bool { return IsSparse(v.store) }

// ByTerms reports whether the store is a table. Its passes take all the columns at
// once, for the cost of a few.
func (v *View) ByTerms() bool { return v.table != nil }

// Grain returns how many columns make a task worth giving to another thread.
func (v *View) Grain() int { return v.grain }

// PassCost estimates the nanoseconds taken by a reading of the rows, before any column's [View.Cost].
func (v *View) PassCost() float64 {
	if v.table == nil {
		return 0
	}
	return float64(v.n) * (0.5*float64(len(v.table.blocks)) + 0.12*float64(len(v.table.all)))
}

// Cost estimates the nanoseconds taken to read column j once.
func (v *View) Cost(j int32) float64 {
	if v.table != nil {
		return 5
	}
	if sparse, ok := v.store.(*csc); ok && j != Intercept {
		return sparse.cost(j)
	}
	return 5 + 0.1*float64(v.n)
}

// Work holds the running total of the costs of a list of columns.
type Work []float64

// Add extends the list.
func (w *Work) Add(cost float64) { *w = append(*w, w.Total()+cost) }

// Total returns the cost of the whole list.
func (w Work) Total() float64 {
	if len(w) == 0 {
		return 0
	}
	return w[len(w)-1]
}

// Run returns one of so many stretches of the list that cost about the same.
func (w Work) Run(run, runs int) (from, to int) {
	if runs == 1 {
		return 0, len(w)
	}
	cut := func(run int) int { return sort.SearchFloat64s(w, w.Total()*float64(run)/float64(runs)+1) }
	return cut(run), cut(run + 1)
}

// Dots multiplies the listed working columns by x, which covers the rows from lo on.
func (v *View) Dots(dst []float64, cols []int32, x []float64, lo int) {
	var sums []float64
	if length := v.SumsLen(); length > 0 {
		sums = make([]float64, length)
		v.AddSums(sums, x, lo)
	}
	v.DotsGiven(dst, cols, x, lo, sums)
}

// SumsLen returns the length of a vector's sums, which are the work on it that all the
// columns share. A sparse view needs its total, to centre the products. A table needs
// its sum in every slot, and then nothing more of it. A dense view needs none.
func (v *View) SumsLen() int {
	switch {
	case v.table != nil:
		return v.table.sumsLen()
	case v.Sparse():
		return 1
	}
	return 0
}

// AddSums adds those of x, which covers the rows from lo on, to sums.
func (v *View) AddSums(sums, x []float64, lo int) {
	switch {
	case v.table != nil:
		for at := 0; at < len(x); at += 2 * tileRows {
			v.table.addSums(sums, x[at:min(len(x), at+2*tileRows)], lo+at)
		}
	case v.Sparse():
		sums[0] += kernel.Sum(x)
	}
}

// DotsGiven is Dots, given the sums of x.
func (v *View) DotsGiven(dst []float64, cols []int32, x []float64, lo int, sums []float64) {
	if v.table != nil {
		v.FromSums(dst, cols, sums)
		return
	}
	if len(cols) > 0 && cols[0] == Intercept {
		dst[0] = kernel.Sum(x)
		dst, cols = dst[1:], cols[1:]
	}
	if len(cols) > 0 {
		v.store.dots(dst, cols, v.eager, x, lo)
		v.standardiseDots(dst, cols, sums)
	}
}

// FromSums is DotsGiven for a view that is [View.ByTerms]. The intercept may be anywhere in the list.
func (v *View) FromSums(dst []float64, cols []int32, sums []float64) {
	for i, j := range cols {
		if j == Intercept {
			dst[i] = sums[0]
			continue
		}
		dst[i] = (v.table.fromSums(int(j), sums) - entry(v.lazy, int(j))*sums[0]) * v.Inverse[j]
	}
}

// standardiseDots turns products with the stored parts into those with the working columns.
func (v *View) standardiseDots(dst []float64, cols []int32, sums []float64) {
	if v.lazy == nil {
		for i, j := range cols {
			dst[i] *= v.Inverse[j]
		}
		return
	}
	for i, j := range cols {
		dst[i] = (dst[i] - v.lazy[j]*sums[0]) * v.Inverse[j]
	}
}

// Load sets dst to w times the rows of working column j from lo on.
func (v *View) Load(dst []float64, j int32, w []float64, lo int) {
	switch {
	case j != Intercept:
		v.store.Load(dst, int(j), v.Centre(int(j)), v.Inverse[j], w, lo)
	case w != nil:
		copy(dst, w)
	default:
		Fill(dst, 1)
	}
}

// Fill sets every element of x to value.
func Fill(x []float64, value float64) {
	for i := range x {
		x[i] = value
	}
}

// A Combination is a weighted sum of working columns, prepared for reading.
type Combination struct {
	cols     []int32
	coef     []float64
	constant float64
	work     Work

	// For a table, once ready: the coefficients of its slots and dense columns, and the blocks in use.
	bySlot, denseCoef []float64
	denseCols         []int32
	plain, multiplied []*block
}

// Reset empties c.
func (c *Combination) Reset() {
	c.cols, c.coef, c.work, c.constant = c.cols[:0], c.coef[:0], c.work[:0], 0
}

// Include adds coef times working column j to c.
func (v *View) Include(c *Combination, j int32, coef float64) {
	if j == Intercept {
		c.constant += coef
		return
	}
	coef *= v.Inverse[j]
	c.cols, c.coef = append(c.cols, j), append(c.coef, coef)
	c.constant -= coef * entry(v.lazy, int(j))
	c.work.Add(v.Cost(j))
}

// Ready must follow the last Include.
func (v *View) Ready(c *Combination) {
	if v.table != nil {
		v.table.toSlots(c)
	}
}

// Start sets dst to base, which may be nil, plus c's constant part.
func (c *Combination) Start(dst, base []float64) {
	if base == nil {
		clear(dst)
		base = dst
	}
	kernel.Centre(dst, base[:len(dst)], -c.constant, 1, nil)
}

// Add adds one of so many runs of c's columns into dst, which covers the rows from lo on.
func (v *View) Add(dst []float64, c *Combination, run, runs, lo int) {
	if v.table != nil {
		if run == 0 {
			v.table.expand(dst, c, lo)
		}
		return
	}
	from, to := c.work.Run(run, runs)
	if from < to {
		v.store.combine(dst, c.cols[from:to], v.eager, c.coef[from:to], lo)
	}
}

// A Column is one working column, split for coordinate descent into a stored
// part and a constant. The intercept is all constant, and a dense column all stored.
// A [Sweep] does the arithmetic.
type Column struct {
	Constant      float64
	store         Store
	j             int
	centre, scale float64
}

// Column returns working column j.
func (v *View) Column(j int32) Column {
	if j == Intercept {
		return Column{Constant: 1}
	}
	scale := v.Inverse[j]
	return Column{-entry(v.lazy, int(j)) * scale, v.store, int(j), entry(v.eager, int(j)), scale}
}

// Covariances sets dst to the weighted products of working column j with the
// listed ones. The scratch has a zero for each row, and is left so.
func (v *View) Covariances(dst []float64, j int32, cols []int32, scratch []float64) {
	sparse, ok := v.store.(*csc)
	if !ok {
		v.Load(scratch, j, v.weights, 0)
		v.Dots(dst, cols, scratch, 0)
		clear(scratch)
		return
	}
	sparse.axpy(v.Inverse[j], int(j), entry(v.eager, int(j)), v.weights, scratch)
	sparse.dots(dst, cols, v.eager, scratch, 0)
	sparse.erase(int(j), scratch)
	mean := entry(v.lazy, int(j)) * v.Inverse[j]
	for i, other := range cols {
		dst[i] = (dst[i] - mean*entry(v.lazy, int(other))) * v.Inverse[other]
	}
}

// Thin reports whether columns have so few entries that the largest change in
// a residual bounds their products with it better than its length does.
func (v *View) Thin() bool { return v.density < 0.02 }

// ThinNorm bounds the weighted mean absolute value of the stored part of working
// column j, given the largest weight.
func (v *View) ThinNorm(j int, heaviest float64) float64 {
	share := min(1, heaviest*float64(v.store.Entries(j)))
	mean := v.Mean[j] - entry(v.eager, j)
	return math.Sqrt(share*(v.SD[j]*v.SD[j]+mean*mean)) * v.Inverse[j]
}
