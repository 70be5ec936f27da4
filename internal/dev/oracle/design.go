package oracle

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A design reads X one column at a time.
type design struct {
	x        mat.Matrix
	n        int
	every    []int     // 0 to n−1
	mean, sd []float64 // weighted; sd is exactly 0 for a constant column
}

// newDesign finds each column's moments under w, which must sum to 1.
func newDesign(x mat.Matrix, w []float64) design {
	n, p := x.Dims()
	d := design{x: x, n: n, every: make([]int, n), mean: make([]float64, p), sd: make([]float64, p)}
	weighted := 0
	for i := range d.every {
		d.every[i] = i
		if w[i] > 0 {
			weighted++
		}
	}
	var col column
	total := sum(w)
	for j := range p {
		d.read(&col, j)
		d.mean[j], d.sd[j] = col.moments(w, total, weighted)
	}
	return d
}

// A column lists entries of X; those that it leaves out are zero.
type column struct {
	rows   []int
	values []float64
	buffer []float64
}

// read sets col to column j, reusing its storage.
func (d *design) read(col *column, j int) {
	if sparse, ok := d.x.(mat.ColNonZeroDoer); ok {
		col.rows, col.values = col.rows[:0], col.values[:0]
		sparse.DoColNonZero(j, func(i, _ int, v float64) {
			col.rows, col.values = append(col.rows, i), append(col.values, v)
		})
		return
	}
	col.rows = d.every
	if viewer, ok := d.x.(mat.RawColViewer); ok {
		col.values = viewer.RawColView(j)
		return
	}
	col.buffer = mat.Col(col.buffer, j, d.x)
	col.values = col.buffer
}

// moments returns the mean and standard deviation under weights that sum to
// total, of which the given number are positive. The entries left out are zeros,
// and add their weight times mean² to the variance. A constant column is told by
// its range, since rounding could leave its variance above 0.
func (c *column) moments(w []float64, total float64, weighted int) (mean, sd float64) {
	low, high, listed := math.Inf(1), math.Inf(-1), 0.0
	for k, i := range c.rows {
		if w[i] > 0 {
			v := c.values[k]
			mean += w[i] * v
			low, high = min(low, v), max(high, v)
			listed += w[i]
			weighted--
		}
	}
	variance := 0.0
	if weighted > 0 {
		low, high = min(low, 0), max(high, 0)
		variance = max(total-listed, 0) * mean * mean
	}
	if low == high {
		return low, 0
	}
	for k, i := range c.rows {
		variance += w[i] * (c.values[k] - mean) * (c.values[k] - mean)
	}
	return mean, math.Sqrt(variance)
}

// dot returns Σ (x − centre)·r over all rows, given total = sum(r). The rows
// left out contribute −centre times their share of the total.
func (c *column) dot(centre float64, r []float64, total float64) float64 {
	product, listed := 0.0, 0.0
	for k, i := range c.rows {
		product += (c.values[k] - centre) * r[i]
		listed += r[i]
	}
	return product - centre*(total-listed)
}

// correlation returns the weighted correlation matrix of columns that are not constant.
func (d *design) correlation(columns []int, w []float64) *mat.SymDense {
	corr := mat.NewSymDense(len(columns), nil)
	scaled := make([]float64, d.n)
	var col column
	for a, j := range columns {
		d.read(&col, j)
		clear(scaled)
		for k, i := range col.rows {
			scaled[i] = col.values[k]
		}
		floats.AddConst(-d.mean[j], scaled)
		floats.Mul(scaled, w)
		total := sum(scaled)
		for b, other := range columns[:a+1] {
			d.read(&col, other)
			corr.SetSym(a, b, col.dot(d.mean[other], scaled, total)/d.sd[j]/d.sd[other])
		}
	}
	return corr
}

// sum adds in row order, so that a full column's listed part equals it exactly.
func sum(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}

// sums returns the sum for each output.
func sums(x [][]float64) (totals []float64) {
	for _, output := range x {
		totals = append(totals, sum(output))
	}
	return totals
}
