package family

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Gamma models positive [Values] whose spread grows in proportion to their mean,
// with a log link and unit dispersion.
type Gamma struct{}

// String returns "gamma".
func (Gamma) String() string { return "gamma" }

// Mean turns each predictor into the expected response.
func (Gamma) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Describe implements [Describer].
func (f Gamma) Describe() Description {
	d := Tweedie{Power: 2}.Describe()
	d.Of, d.Title, d.LogLikelihood = f, "Gamma regression (log link)", f.logLikelihood
	return d
}

// logLikelihood takes the mean deviance as the dispersion, as R's glm does. With
// the shape ν its inverse, a row adds w·(ν·log ν − ν − log Γ(ν) − log y) − ν·L.
func (f Gamma) logLikelihood(y Response, weights, eta []float64) float64 {
	loss := lossAt(f, y, weights, eta)
	shape := kernel.Sum(weights) / (2 * loss)
	constant := shape*(math.Log(shape)-1) - logGamma(shape)
	return sumOverRows(y, weights, func(y float64) float64 { return constant - math.Log(y) }) - shape*loss
}

// Loss implements [Family].
func (f Gamma) Loss(y Response, weights []float64) (Loss, error) {
	return newPowerLoss(binding{f, y, weights}, 2)
}
