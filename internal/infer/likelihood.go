package infer

import (
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/survival"
)

// likelihood describes the fit, with the constants and counts that R uses.
func (f *fit) likelihood(null *fit) (*Likelihood, error) {
	cells := f.n * f.free()
	l := &Likelihood{
		Deviance: 2 * f.value, NullDeviance: 2 * null.value,
		ResidualDF: cells - len(f.coef), NullDF: cells - len(null.coef),
	}
	parameters, observations := float64(len(f.coef)), float64(f.n)
	switch fam := f.family.(type) {
	case family.Gaussian:
		l.Log, parameters = f.gaussianLog(), parameters+float64(f.free())
	case family.Gamma:
		l.Log, parameters = f.gammaLog(), parameters+1
	case family.Binomial:
		l.Log = f.binomialSaturated() - f.value
	case family.Multinomial:
		l.Log, observations = f.multinomialSaturated()-f.value, kernel.Sum(f.prior)
	case family.Poisson:
		l.Log = f.sumOverRows(func(y float64) float64 { return xLogY(y, y) - y - logGamma(y+1) }) - f.value
	case family.NegativeBinomial:
		theta := fam.Theta
		l.Log = f.sumOverRows(func(y float64) float64 {
			return logGamma(theta+y) - logGamma(theta) - logGamma(y+1) - theta*math.Log1p(y/theta) + xLogY(y, y/(theta+y))
		}) - f.value
	case family.Cox:
		cox, err := survival.NewFit(f.y, f.weights, f.eta, fam.Ties)
		if err != nil {
			return nil, err
		}
		l.Log, observations = cox.LogLikelihood(), 0
		for _, event := range f.y.Events() {
			if event {
				observations++
			}
		}
	default:
		l.Log = math.NaN()
	}
	l.AIC, l.BIC = 2*parameters-2*l.Log, math.Log(observations)*parameters-2*l.Log
	return l, nil
}

// gaussianLog takes the weights as precisions, and several responses as independent.
func (f *fit) gaussianLog() (sum float64) {
	n, working := float64(f.n), f.workingWeights()
	for k := range f.free() {
		sum -= n / 2 * (math.Log(2*math.Pi*f.pearson(k, working)/n) + 1)
		for _, w := range f.weights {
			sum += math.Log(w) / 2
		}
	}
	return sum
}

// gammaLog takes the mean deviance as the dispersion.
func (f *fit) gammaLog() float64 {
	shape := kernel.Sum(f.weights) / (2 * f.value)
	constant := shape*(math.Log(shape)-1) - logGamma(shape)
	return f.sumOverRows(func(y float64) float64 { return constant - math.Log(y) }) - shape*f.value
}

// binomialSaturated takes a row's trials from its counts, or else from its weight.
func (s *sample) binomialSaturated() (sum float64) {
	for i, y := range s.share() {
		trials := s.weights[i]
		if s.totals != nil {
			trials = s.totals[i]
		}
		ways := logGamma(trials+1) - logGamma(trials*y+1) - logGamma(trials*(1-y)+1)
		sum += s.prior[i] * (ways/trials + xLogY(y, y) + xLogY(1-y, 1-y))
	}
	return sum
}

// multinomialSaturated leaves out the multinomial coefficients, as nnet does.
func (s *sample) multinomialSaturated() (sum float64) {
	if s.totals == nil {
		return 0
	}
	for k := range s.y.Width() {
		for i, count := range s.y.Column(k) {
			sum += s.weights[i] * xLogY(count, count/s.totals[i])
		}
	}
	return sum
}

func (s *sample) sumOverRows(term func(y float64) float64) (sum float64) {
	for i, y := range s.y.Column(0) {
		sum += s.weights[i] * term(y)
	}
	return sum
}

func xLogY(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return x * math.Log(y)
}

func logGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}
