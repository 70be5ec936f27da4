package family

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// deriveLogit is derive by the kernels. Under the logit, ℓ is a logistic loss at each threshold,
// plus a term that is free of η: log(1 + e^(θ − η)) + log(1 + e^(η − θ′)) − log(1 − e^(θ − θ′)).
func (c *cells) deriveLogit(r run, low, high float64) runTotals {
	k := 1 / math.Expm1(high-low)
	t := runTotals{r.weight * math.Log1p(k), r.weight * k, r.weight * k, r.weight * k * (1 + k)}
	var scratch, zeros [batchRows]float64
	for lo := r.lo; lo < r.hi; lo += batchRows {
		hi := min(r.hi, lo+batchRows)
		w, slope, x := c.w[lo:hi], c.slope[lo:hi], scratch[:hi-lo]
		side := func(threshold, sign float64, curve []float64) (total float64) {
			if math.IsInf(threshold, 0) {
				clear(curve)
				return 0
			}
			kernel.Centre(x, c.eta[lo:hi], threshold, sign, nil)
			kernel.LogisticCurvature(curve, x, w)
			t.value += kernel.Logistic(x, x, zeros[:], w)
			kernel.Axpy(sign, x, slope)
			return kernel.Sum(x)
		}
		clear(slope)
		down, up := side(low, -1, c.lower[lo:hi]), side(high, 1, c.upper[lo:hi])
		t.down, t.up = t.down+down, t.up+up
	}
	return t
}

// A normalBound has, for a batch of cells, the distance x from η to a threshold, the normal
// density there, and the tail Φ(−|x|). At an infinite threshold the last two are 0.
type normalBound struct{ x, density, tail [batchRows]float64 }

// set reports whether the kernels reach so far. They give the tail as the density over its hazard.
func (b *normalBound) set(threshold float64, eta []float64) bool {
	const logRootTwoPi = 0.9189385332046727418
	n := len(eta)
	if math.IsInf(threshold, 0) {
		for i := range n {
			b.x[i] = math.Copysign(1, threshold)
		}
		return true
	}
	var far, ones [batchRows]float64
	for i, v := range eta {
		x := threshold - v
		b.x[i], far[i], ones[i], b.density[i] = x, -math.Abs(x), 1, -x*x/2-logRootTwoPi
	}
	if !numeric.Finite(kernel.Probit(b.tail[:n], far[:n], ones[:n], ones[:n])) {
		return false
	}
	kernel.Exp(b.density[:n], b.density[:n])
	for i, slope := range b.tail[:n] {
		b.tail[i] = -b.density[i] / slope
	}
	return true
}

// deriveProbit is derive by the kernels for a batch of cells, unless they are too far out or their class
// too narrow. With r = φ/P at the bounds a and b, lower is rₐ·(rₐ − r_b − a), and upper r_b·(r_b − rₐ + b).
func (c *cells) deriveProbit(t *runTotals, lo, hi int, low, high float64) bool {
	var a, b normalBound
	if high-low < 1e-3 || !a.set(low, c.eta[lo:hi]) || !b.set(high, c.eta[lo:hi]) {
		return false
	}
	var shares, logs [batchRows]float64
	for i := range hi - lo {
		shares[i] = math.Abs(b.tail[i] - a.tail[i])
		if a.x[i] < 0 && b.x[i] > 0 {
			shares[i] = 1 - a.tail[i] - b.tail[i]
		}
		if !(shares[i] > 1e-200) {
			return false
		}
	}
	kernel.Log(logs[:], shares[:hi-lo])
	for i, share := range shares[:hi-lo] {
		value, inverse := -logs[i], 1/share
		if outside := a.tail[i] + b.tail[i]; outside < 1e-6 && share > 0.5 {
			value = outside * (1 + outside/2) // which 1 − outside has rounded
		}
		down, up := a.density[i]*inverse, b.density[i]*inverse
		c.record(t, lo+i, runTotals{value, down, up, down * up}, down*(down-up-a.x[i]), up*(up-down+b.x[i]))
	}
	return true
}
