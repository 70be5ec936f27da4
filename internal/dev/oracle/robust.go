package oracle

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// huber returns the loss of a residual r, and its derivative in η.
func huber(delta, r float64) (loss, slope float64) {
	if math.Abs(r) <= delta {
		return r * r / 2, -r
	}
	return delta*math.Abs(r) - delta*delta/2, -math.Copysign(delta, r)
}

// pinball is like huber. At the kink it gives the derivative from the left.
func pinball(tau, r float64) (loss, slope float64) {
	if r < 0 {
		return (tau - 1) * r, 1 - tau
	}
	return tau * r, -tau
}

// residuals returns y − η, for one output.
func (c *Checker) residuals(eta []float64) []float64 {
	return floats.SubTo(make([]float64, len(eta)), c.y[0], eta)
}

// quantile returns the least value that has a share tau of the weight at or below it, or 0 if there is no weight.
func quantile(values, weights []float64, tau float64) float64 {
	order := make([]int, len(values))
	floats.Argsort(slices.Clone(values), order)
	wanted := tau * sum(weights) * (1 - 1e-12)
	for _, i := range order {
		wanted -= weights[i]
		if wanted <= 0 && weights[i] > 0 {
			return values[i]
		}
	}
	return 0
}

// spread returns the median distance of y − offset from its median, leaving out the rows that are at it.
// Without an intercept the distance is from 0. Of several outputs it takes the largest.
func (c *Checker) spread() (spread float64) {
	for _, offset := range c.predict(Solution{}) {
		distance, weights := c.residuals(offset), slices.Clone(c.w)
		if c.problem.hasIntercept() {
			floats.AddConst(-quantile(distance, weights, 0.5), distance)
		}
		for i, d := range distance {
			distance[i] = math.Abs(d)
			if d == 0 {
				weights[i] = 0
			}
		}
		spread = max(spread, quantile(distance, weights, 0.5))
	}
	return cmp.Or(spread, 1)
}

// A tie is a zero residual, where the gradient in η may be anything from lo to hi.
type tie struct {
	output, row int
	lo, hi      float64
}

// ties lists the residuals of s that are zero: under 2e-8 of the spread, beyond the rounding of their terms.
func (c *Checker) ties(s Solution) (ties []tie) {
	eta, zero := c.predict(s), 2e-8*c.spread()
	for k, tau := range c.problem.Quantiles {
		size := math.Abs(at(s.Intercept, k, 0))
		for j := 0; s.Coef != nil && j < len(c.scale); j++ {
			size += math.Abs(s.Coef[k][j] * c.design.mean[j])
		}
		for i, r := range c.residuals(eta[k]) {
			if w := c.w[i]; w > 0 && math.Abs(r) <= zero+1e-13*(size+math.Abs(c.y[0][i])) {
				ties = append(ties, tie{k, i, -tau * w, (1 - tau) * w})
			}
		}
	}
	return ties
}

// shareEvenly gives the ties of each output one slope: that which makes the intercept's gradient 0, or else 0.
func (c *Checker) shareEvenly(grad [][]float64, ties []tie) {
	tied := make([]float64, len(grad))
	for _, t := range ties {
		grad[t.output][t.row] = 0
		tied[t.output] += c.w[t.row]
	}
	totals := sums(grad)
	for _, t := range ties {
		if c.problem.hasIntercept() {
			grad[t.output][t.row] = min(max(-totals[t.output]*c.w[t.row]/tied[t.output], t.lo), t.hi)
		}
	}
}
