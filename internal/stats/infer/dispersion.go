package infer

import (
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// dispersion returns Pearson's estimate Σr²/(n − k), for a fit of k coefficients.
func (f *fit) dispersion(residual []float64) float64 {
	return kernel.Dot(residual, residual) / float64(f.n-f.basis.rank())
}

// mayBeOverdispersed is false for single trials, whose mean fixes their variance.
func (s *sample) mayBeOverdispersed() bool {
	return s.model.Response != family.TwoClasses || slices.Max(s.prior) > 1 ||
		slices.ContainsFunc(s.observed(), func(y float64) bool { return y != 0 && y != 1 })
}

// overdispersion returns Pearson's dispersion if it is clearly above the 1 that the
// family assumes, and otherwise 0.
//
// Pearson's χ² is no test of that where means are small, since one event can add
// thousands to it. The score test of Dean (1992) is. A row that averages m trials has
//
//	e = m·(y − μ)²/V − 1 − (y − μ)·V′/V,  of mean 0 and variance 2 + V″/m,
//
// and counts by a = min(1, m·V). The statistic is Σ a·(e + k/n) over its standard
// deviation, where k/n makes up for the k coefficients fitted.
func (f *fit) overdispersion() float64 {
	// At a dispersion of 1.2, a test at 5% rejects 7% of the time.
	const leastDispersion, leastScore = 1.2, 4
	if f.model.Variance == nil || f.model.FreeDispersion || f.loss.Outputs() > 1 || f.n == f.basis.rank() {
		return 0
	}
	observed, copies := f.observed(), f.copies()
	fitted := float64(f.basis.rank()) / float64(f.n)
	var pearson, score, variance float64
	for i, mean := range f.means() {
		v, slope, bend := withDerivatives(f.model.Variance, mean)
		if !(v > 0) {
			continue
		}
		m, d := f.prior[i]/copies[i], observed[i]-mean
		pearson += copies[i] * m * d * d / v
		if f.model.Response == family.TwoClasses && m <= 1 {
			continue // a single trial has e = 0 whatever its outcome
		}
		a := min(1, m*v)
		score += copies[i] * a * (m*d*d/v - 1 - d*slope/v + fitted)
		variance += copies[i] * a * a * (2 + bend/m)
	}
	// With one copy of each row this is Σr²/(n − k).
	dispersion := pearson / kernel.Sum(copies) / (1 - fitted)
	if dispersion > leastDispersion && score > leastScore*math.Sqrt(variance) {
		return dispersion
	}
	return 0
}

// copies returns how many observations each row stands for. Beside whole counts, a
// weight repeats its row. Beside rates or proportions it is the row's exposure or trials.
func (s *sample) copies() []float64 {
	if s.totals == nil && slices.ContainsFunc(s.observed(), func(y float64) bool { return y != math.Floor(y) }) {
		return slices.Repeat([]float64{1}, s.n)
	}
	return s.weights
}

// withDerivatives returns V(μ), V′(μ) and V″(μ). The central differences are exact
// for a quadratic, as the variance of each usual distribution of counts is.
func withDerivatives(variance func(float64) float64, mean float64) (v, slope, bend float64) {
	step := mean / 2
	below, above := variance(mean-step), variance(mean+step)
	v = variance(mean)
	return v, (above - below) / (2 * step), (above - 2*v + below) / (step * step)
}

// overdispersionWarning returns one if errors at a dispersion of 1 are clearly too small.
func (f *fit) overdispersionWarning() []string {
	dispersion := f.overdispersion()
	if dispersion == 0 {
		return nil
	}
	return []string{fmt.Sprintf("overdispersion: the dispersion is %s where the family assumes 1, so the standard "+
		"errors are about %.1f times too small; infer with the quasi option, which scales them, or with a sandwich",
		document.Number(dispersion), math.Sqrt(dispersion))}
}

// forSkew lowers the signed root r of a likelihood ratio that was divided by a
// dispersion φ, given Wald's larger statistic z. The gap between them is due to the
// counts' skewness. Dividing by φ takes that as φ times the family's, but a mixture
// such as the negative binomial has 2φ − 1 times. So the gap is widened to match:
//
//	r·(r/z)^(1 − 1/φ).
//
// That is a first-order correction, so it is not followed beyond a third of r.
func forSkew(r, z, dispersion float64) float64 {
	if z <= r || dispersion <= 1 {
		return r
	}
	return r * max(math.Pow(r/z, 1-1/dispersion), 2.0/3)
}
