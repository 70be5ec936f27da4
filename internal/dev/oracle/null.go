package oracle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// nullIntercepts fits the model that has an intercept and the offset only. The
// Gaussian slope is linear in the intercept, with gradient 1, so one step from 0
// solves it.
func (c *Checker) nullIntercepts() []float64 {
	intercept := make([]float64, c.problem.outputs())
	slopes := func() []float64 {
		_, grad := c.loss(c.predict(Solution{Intercept: intercept}))
		return sums(grad)
	}
	switch {
	case !c.problem.hasIntercept():
	case c.problem.Family == Gaussian:
		floats.ScaleTo(intercept, -1, slopes())
	case c.problem.Family == Quantile:
		for k, offset := range c.predict(Solution{}) {
			intercept[k] = quantile(c.residuals(offset), c.w, c.problem.Quantiles[k])
		}
	case c.problem.Family == Huber:
		residuals := c.residuals(c.predict(Solution{})[0])
		median, unit := quantile(residuals, c.w, 0.5), c.problem.Parameter
		intercept[0] = median + unit*root(func(b float64) float64 {
			intercept[0] = median + unit*b
			return slopes()[0]
		})
	case c.problem.Family == Multinomial:
		// Iterative scaling: multiply each class's odds by observed ÷ expected.
		for range 1000 {
			excess := slopes()
			if floats.Norm(excess, 1) < 1e-12 {
				break
			}
			for k := range intercept {
				observed := floats.Dot(c.w, c.y[k]) + 1e-300
				intercept[k] += math.Log(observed / (observed + excess[k]))
			}
		}
	default:
		intercept[0] = root(func(b float64) float64 {
			intercept[0] = b
			return slopes()[0]
		})
	}
	return intercept
}

// root finds by bisection where an increasing function crosses zero, or else returns ±512.
func root(f func(float64) float64) float64 {
	lo, hi := -1.0, 1.0
	for lo > -512 && f(lo) > 0 {
		lo *= 2
	}
	for hi < 512 && f(hi) < 0 {
		hi *= 2
	}
	for hi-lo > 1e-12 {
		if mid := (lo + hi) / 2; f(mid) > 0 {
			hi = mid
		} else {
			lo = mid
		}
	}
	return (lo + hi) / 2
}
