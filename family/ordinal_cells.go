package family

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// cells are an ordinal response's observations of positive weight, sorted by class. A row of
// counts has a cell for each class in it. A cell whose class lies between the thresholds θ and
// θ′ adds w·ℓ to the loss, with ℓ = −log(F(θ′ − η) − F(θ − η)).
type cells struct {
	link          Link
	rows, classes int
	counts        bool
	runs          []run // one for each class that is present
	row           []int32
	w             []float64
	entropy       float64 // minus the log-likelihood of the saturated model

	// By cell, from the last derivation: η, w·∂ℓ/∂η, and −w·∂²ℓ/∂η∂θ for the lower and the upper
	// threshold. Since ℓ depends only on differences, those last two add up to w·∂²ℓ/∂η².
	eta, slope, lower, upper []float64
}

// A run is the cells of one class.
type run struct {
	class, lo, hi int
	weight        float64
}

// runTotals are a run's loss and its derivatives in the two thresholds.
type runTotals struct {
	value    float64
	down, up float64 // ∂/∂θ and −∂/∂θ′, which are both positive
	coupling float64 // −∂²/∂θ∂θ′
}

func newCells(link Link, y Response, w []float64) *cells {
	c := &cells{link: link, rows: y.rows, classes: y.width, counts: y.labels == nil}
	each := func(do func(row, class int, weight float64)) {
		for i, class := range y.labels {
			if w[i] > 0 {
				do(i, class, w[i])
			}
		}
		for class, counts := range y.columns {
			for i, count := range counts {
				if w[i]*count > 0 {
					do(i, class, w[i]*count)
				}
			}
		}
	}
	sizes, weights := make([]int, y.width), make([]float64, y.width)
	each(func(_, class int, weight float64) {
		sizes[class], weights[class] = sizes[class]+1, weights[class]+weight
	})
	next, total := make([]int, y.width), 0
	for class, size := range sizes {
		if size > 0 {
			c.runs = append(c.runs, run{class, total, total + size, weights[class]})
		}
		next[class], total = total, total+size
	}
	c.row, c.w = make([]int32, total), make([]float64, total)
	totals := rowTotals(y)
	each(func(row, class int, weight float64) {
		c.row[next[class]], c.w[next[class]] = int32(row), weight
		next[class]++
		if c.counts {
			c.entropy -= weight * math.Log(y.columns[class][row]/totals[row])
		}
	})
	return c
}

func (c *cells) Outputs() int { return 1 }

// gather takes each cell's η from its row.
func (c *cells) gather(eta []float64) {
	for _, v := range []*[]float64{&c.eta, &c.slope, &c.lower, &c.upper} {
		if *v == nil {
			*v = make([]float64, len(c.row))
		}
	}
	for at, i := range c.row {
		c.eta[at] = eta[i]
	}
}

// scatter sets each row of dst to the sum of its cells, over all the parts.
func (c *cells) scatter(dst []float64, parts ...[]float64) {
	clear(dst[:c.rows])
	for _, part := range parts {
		for at, i := range c.row {
			dst[i] += part[at]
		}
	}
}

// derive sets the derivatives of a run's cells, given its thresholds. One of those may be infinite.
func (c *cells) derive(r run, low, high float64) (t runTotals) {
	if c.link == Logit {
		t = c.deriveLogit(r, low, high)
		if numeric.Finite(t.value) {
			return t
		}
		t = runTotals{}
	}
	for lo := r.lo; lo < r.hi; lo += batchRows {
		hi := min(r.hi, lo+batchRows)
		if c.link == Probit && c.deriveProbit(&t, lo, hi, low, high) {
			continue
		}
		for at := lo; at < hi; at++ {
			cell, lower, upper := between(links[c.link].success, low-c.eta[at], high-c.eta[at])
			c.record(&t, at, cell, lower, upper)
		}
	}
	return t
}

// record weighs the derivatives of one cell, and adds them to t.
func (c *cells) record(t *runTotals, at int, cell runTotals, lower, upper float64) {
	w := c.w[at]
	c.slope[at], c.lower[at], c.upper[at] = w*(cell.up-cell.down), w*max(0, lower), w*max(0, upper)
	t.value, t.coupling = t.value+w*cell.value, t.coupling+w*cell.coupling
	t.down, t.up = t.down+w*cell.down, t.up+w*cell.up
}

// between derives −log(F(b) − F(a)), given v = −log F for a symmetric F. It is v(b) + log(1 + k),
// with k = 1/(e^(v(a) − v(b)) − 1). That keeps its digits in the lower tail, so the upper one is mirrored.
func between(v negLogProbability, a, b float64) (t runTotals, lower, upper float64) {
	if a+b > 0 {
		t, upper, lower = between(v, -b, -a)
		t.down, t.up = t.up, t.down
		return t, lower, upper
	}
	vb, slopeB, curveB := v(b)
	if math.IsInf(a, -1) {
		return runTotals{value: vb, up: -slopeB}, 0, curveB
	}
	va, slopeA, curveA := v(a)
	k := 1 / math.Expm1(va-vb)
	bend := k * (1 + k)
	t = runTotals{vb + math.Log1p(k), -k * slopeA, -(1 + k) * slopeB, bend * slopeA * slopeB}
	return t, bend*slopeA*(slopeA-slopeB) - k*curveA, bend*slopeB*(slopeB-slopeA) + (1+k)*curveB
}
