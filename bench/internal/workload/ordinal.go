package workload

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Ordinal is the cumulative logit, of five classes.
const Ordinal Family = "ordinal"

const ordinalClasses = 5

// ordinalModels are small, since ordinalNet takes seconds even on these.
func ordinalModels() []Spec {
	return []Spec{
		{Name: "ordinal-wide", N: 60, P: 120, Family: Ordinal, Rho: 0.3, Alpha: 1, MinRatio: 0.05,
			design: normal, response: each(signalA, graded)},
		{Name: "ordinal-tall", N: 1000, P: 20, Family: Ordinal, Rho: 0.3, Alpha: 1, MinRatio: 0.001,
			design: normal, response: each(signalA, graded)},
	}
}

// graded adds a logistic error, and cuts the sum at −3, −1, 1 and 3.
func graded(v float64, rng *rand.Rand) float64 {
	latent := v + distuv.Logistic{S: 1}.Quantile(rng.Float64())
	return min(max(math.Floor((latent+ordinalClasses)/2), 0), ordinalClasses-1)
}
