package family

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Poisson models counts or rates, with a log link. It takes [Values] of 0 or more,
// which need not be whole.
type Poisson struct{}

// String returns "poisson".
func (Poisson) String() string { return "poisson" }

// Mean turns each predictor into a rate.
func (Poisson) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Describe implements [Describer].
func (f Poisson) Describe() Description {
	return Description{
		Of: f, Title: "Poisson regression", Ratio: "Rate ratio", Response: Numbers, Additive: true, Canonical: true,
		Link:          math.Log,
		Variance:      func(mean float64) float64 { return mean },
		LogLikelihood: f.logLikelihood,
		Stop:          StopRule{Saturated: 0.999, Gain: 1e-4, Steps: 4, Relative: true},
	}
}

// logLikelihood starts from the saturated model, in which a count y has the probability y^y·e^−y/y!.
func (f Poisson) logLikelihood(y Response, weights, eta []float64) float64 {
	saturated := sumOverRows(y, weights, func(y float64) float64 { return xLogX(y) - y - logGamma(y+1) })
	return saturated - lossAt(f, y, weights, eta)
}

// Loss implements [Family].
func (f Poisson) Loss(y Response, weights []float64) (Loss, error) {
	return newPowerLoss(binding{f, y, weights}, 1)
}
