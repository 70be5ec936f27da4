package infer

import (
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Likelihood describes the whole of an unpenalised fit, under the weights as given.
type Likelihood struct {
	Deviance, NullDeviance float64
	ResidualDF, NullDF     int
	// Log, AIC and BIC are NaN for a family whose density is not known, as a quasi one's is not.
	Log, AIC, BIC float64
}

// likelihood describes the fit. With the log-likelihood ℓ and k parameters,
//
//	AIC = 2k − 2ℓ,  BIC = k·log n − 2ℓ.
//
// As in R, k counts the coefficients and each output's free dispersion.
func (f *fit) likelihood(null *fit) *Likelihood {
	cells := f.n * f.free()
	l := &Likelihood{
		Deviance: 2 * f.value, NullDeviance: 2 * null.value,
		ResidualDF: cells - len(f.coef), NullDF: cells - len(null.coef),
		Log: math.NaN(),
	}
	if f.model.LogLikelihood != nil && (f.model.FreeDispersion || !f.quasi) {
		l.Log = f.model.LogLikelihood(f.y, f.weights, f.eta)
	}
	parameters := float64(len(f.coef))
	if f.model.FreeDispersion {
		parameters += float64(f.free())
	}
	l.AIC, l.BIC = -2*l.Log, -2*l.Log
	l.charge(parameters, f.observations())
	return l
}

// charge adds some parameters to the criteria.
func (l *Likelihood) charge(parameters, observations float64) {
	l.AIC += 2 * parameters
	l.BIC += math.Log(observations) * parameters
}

// observations returns BIC's n as R counts it: the events of a partial
// likelihood, the total weight of many classes, and otherwise the rows.
func (s *sample) observations() (n float64) {
	switch {
	case s.model.Response == family.ManyClasses || s.model.Response == family.OrderedClasses:
		return kernel.Sum(s.prior)
	case !s.model.PartialLikelihood:
		return float64(s.n)
	}
	for _, event := range s.y.Events() {
		if event {
			n++
		}
	}
	return n
}
