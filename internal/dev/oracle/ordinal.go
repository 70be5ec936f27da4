package oracle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

func (p *Problem) isOrdinal() bool { return p.Family == Ordinal || p.Family == OrdinalProbit }

// latent returns the distribution function and the density of an ordinal model's noise.
func (p *Problem) latent(x float64) (cdf, density float64) {
	if p.Family == OrdinalProbit {
		return distuv.UnitNormal.CDF(x), distuv.UnitNormal.Prob(x)
	}
	return 1 / (1 + math.Exp(-x)), 1 / (2 + 2*math.Cosh(x))
}

// ordinalLoss returns Σ w·y·log(y/P) over the rows and classes, where P = F(θₖ − η) − F(θₖ₋₁ − η).
// It adds the gradient in η to grad, and returns that in the thresholds.
func (c *Checker) ordinalLoss(grad, eta []float64) (loss float64, slopes []float64) {
	bounds := slices.Concat([]float64{math.Inf(-1)}, c.thresholds, []float64{math.Inf(1)})
	slopes = make([]float64, len(bounds))
	for k, shares := range c.y {
		for i, share := range shares {
			if c.w[i]*share == 0 {
				continue
			}
			// In the upper tail, the symmetry of F saves the digits.
			a, b := bounds[k]-eta[i], bounds[k+1]-eta[i]
			side := math.Copysign(1, -(a + b))
			below, atA := c.problem.latent(side * a)
			above, atB := c.problem.latent(side * b)
			probability := side * (above - below)
			weight := c.w[i] * share / probability
			loss += c.w[i] * logRatio(share, probability)
			grad[i] += weight * (atB - atA)
			slopes[k], slopes[k+1] = slopes[k]+weight*atA, slopes[k+1]-weight*atB
		}
	}
	return loss, slopes[1 : len(slopes)-1]
}

// thresholdViolation returns the largest slope in a threshold. Those beside a class without weight
// cannot cross, and so move as one.
func (c *Checker) thresholdViolation(eta []float64) (worst float64) {
	_, slopes := c.ordinalLoss(make([]float64, len(eta)), eta)
	var joint float64
	for k, slope := range slopes {
		joint += slope
		if k+1 == len(slopes) || floats.Dot(c.w, c.y[k+1]) > 0 {
			worst, joint = max(worst, math.Abs(joint)), 0
		}
	}
	return worst
}

// nullThresholds fits them to the offset alone. They start by predicting the right share of the
// weight in each class.
func (c *Checker) nullThresholds() {
	offset, classes := c.predict(Solution{})[0], len(c.y)
	c.thresholds = make([]float64, classes-1)
	var below float64
	for k := range c.thresholds {
		below += floats.Dot(c.w, c.y[k])
		c.thresholds[k] = root(func(threshold float64) (share float64) {
			for i, w := range c.w {
				cdf, _ := c.problem.latent(threshold - offset[i])
				share += w * cdf
			}
			return share - below
		})
	}
	// With an offset that is not yet the best likelihood, so each is solved for in turn.
	for round := 0; round < 200 && c.thresholdViolation(offset) > 1e-6; round++ {
		for k, start := range c.thresholds {
			c.thresholds[k] = start + root(func(step float64) float64 {
				c.thresholds[k] = start + step
				if !slices.IsSorted(c.thresholds) {
					return step
				}
				_, slopes := c.ordinalLoss(make([]float64, len(offset)), offset)
				return slopes[k]
			})
		}
	}
}
