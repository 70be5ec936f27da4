package family

import "math"

// stirling returns the error of Stirling's formula, δ(x) = log Γ(x + 1) − (x + ½)·log x + x − ½·log 2π,
// with its first two derivatives. Differences of log Γ that are written with it do not cancel.
func stirling(x float64) (value, slope, curvature float64) {
	// The asymptotic series is exact to rounding from 15 on, so step up to there.
	for ; x < 15; x++ {
		logRatio, product := math.Log1p(1/x), x*(x+1)
		value += (x+0.5)*logRatio - 1
		slope += logRatio - (x+0.5)/product
		curvature += 0.5 / (product * product)
	}
	r := 1 / (x * x)
	value += (1.0/12 - r*(1.0/360-r*(1.0/1260-r*(1.0/1680-r/1188)))) / x
	slope -= r * (1.0/12 - r*(1.0/120-r*(1.0/252-r*(1.0/240-r/132))))
	curvature += r * (1.0/6 - r*(1.0/30-r*(1.0/42-r*(1.0/30-r*5/66)))) / x
	return value, slope, curvature
}
