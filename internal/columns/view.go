package columns

import (
	"math"
	"sort"

	"github.com/lariat-stats/lariat/internal/kernel"
)

// Intercept is the index of a column of ones. In a list it may only come first.
const Intercept int32 = -1

// A View presents a store's columns centred and scaled, without a copy. Until
// [View.Standardise] has run it offers only the intercept. After that it is
// safe for concurrent use.
type View struct {
	Scaling
	store   Store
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
	return v
}

// Rows returns the number of rows.
func (v *View) Rows() int { return v.n }

// Sparse reports whether columns can only be read whole.
func (v *View) Sparse() bool { return IsSparse(v.store) }

// Grain returns how many columns make a task worth giving to another thread.
func (v *View) Grain() int { return v.grain }

// Cost estimates the nanoseconds taken to read column j once.
func (v *View) Cost(j int32) float64 {
	if sparse, ok := v.store.(*csc); ok && j != Intercept {
		return 8 + 0.7*float64(sparse.Entries(int(j)))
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
	v.DotsWithSum(dst, cols, x, lo, v.SumFor(x))
}

// SumFor returns the sum of x if the view is sparse, and so needs it to centre products with x.
func (v *View) SumFor(x []float64) float64 {
	if !v.Sparse() {
		return 0
	}
	return kernel.Sum(x)
}

// DotsWithSum is Dots given SumFor(x), which can cost more than a few sparse columns do.
func (v *View) DotsWithSum(dst []float64, cols []int32, x []float64, lo int, total float64) {
	if len(cols) > 0 && cols[0] == Intercept {
		dst[0] = kernel.Sum(x)
		dst, cols = dst[1:], cols[1:]
	}
	if len(cols) == 0 {
		return
	}
	v.store.dots(dst, cols, v.eager, x, lo)
	if v.lazy == nil {
		for i, j := range cols {
			dst[i] *= v.Inverse[j]
		}
		return
	}
	for i, j := range cols {
		dst[i] = (dst[i] - v.lazy[j]*total) * v.Inverse[j]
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
}

// Reset empties c.
func (c *Combination) Reset() { *c = Combination{cols: c.cols[:0], coef: c.coef[:0], work: c.work[:0]} }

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
	from, to := c.work.Run(run, runs)
	if from < to {
		v.store.combine(dst, c.cols[from:to], v.eager, c.coef[from:to], lo)
	}
}

// A Column is one working column, split for coordinate descent into a stored
// part and a constant. The intercept is all constant, and a dense column all stored.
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

// Dot multiplies the stored part by x.
func (c *Column) Dot(x []float64) float64 {
	if c.store == nil {
		return 0
	}
	return c.store.dot(c.j, c.centre, x) * c.scale
}

// Axpy adds a·w times the stored part to x.
func (c *Column) Axpy(a float64, w, x []float64) {
	if c.store != nil {
		c.store.axpy(a*c.scale, c.j, c.centre, w, x)
	}
}

// Moments returns the sums of w times the stored part and w times its square.
// It overwrites scratch, which spares an allocation.
func (c *Column) Moments(w []float64, scratch *[4]float64) (sum, square float64) {
	if c.store == nil {
		return 0, 0
	}
	scratch[3] = c.centre
	c.store.moments(scratch[:1], scratch[1:2], scratch[2:3], c.j, scratch[3:], w, w)
	return scratch[0] * c.scale, scratch[1] * c.scale * c.scale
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
