package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
)

// Poisson models counts or rates, with a log link. It takes [Values] of 0 or more,
// which need not be whole.
type Poisson struct{}

// String returns "poisson".
func (Poisson) String() string { return "poisson" }

// Mean turns each predictor into a rate.
func (Poisson) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Loss implements [Family].
func (f Poisson) Loss(y Response, weights []float64) (Loss, error) {
	return newPowerLoss(f.String(), 1, y, weights)
}

// Gamma models positive [Values] whose spread grows in proportion to their mean,
// with a log link and unit dispersion.
type Gamma struct{}

// String returns "gamma".
func (Gamma) String() string { return "gamma" }

// Mean turns each predictor into the expected response.
func (Gamma) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Loss implements [Family].
func (f Gamma) Loss(y Response, weights []float64) (Loss, error) {
	return newPowerLoss(f.String(), 2, y, weights)
}

// Tweedie models [Values] whose variance is a power of their mean, with a log link and
// unit dispersion. It suits amounts that are often exactly zero, such as insurance claims.
type Tweedie struct {
	// Power is from 1, which is [Poisson], to 2, which is [Gamma] and admits no zeros.
	Power float64
}

// String returns "tweedie:POWER".
func (f Tweedie) String() string { return fmt.Sprint("tweedie:", f.Power) }

// Mean turns each predictor into the expected response.
func (Tweedie) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Loss implements [Family].
func (f Tweedie) Loss(y Response, weights []float64) (Loss, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	return newPowerLoss(f.String(), f.Power, y, weights)
}

func (f Tweedie) validate() error {
	if !(1 <= f.Power && f.Power <= 2) {
		return fmt.Errorf("family: the Tweedie power is %v; give one from 1 to 2, such as 1.5", f.Power)
	}
	return nil
}

// powerLoss is the loss of a log-link model with variance μ^p. With δ = η − log y and
// φ(x) = eˣ − 1 − x, a row with y > 0 adds
//
//	w·y^(2−p) · Σ φ(r·δ)/|r|,  over the nonzero rates r among 2 − p and 1 − p,
//
// and a row with y = 0 adds w·e^(r·η)/r for r = 2 − p alone.
type powerLoss struct {
	logY  []float64 // 0 where y is 0
	level []float64 // w·y^(2−p)
	size  float64   // Σ level
	terms []powerTerm

	delta, growth []float64 // scratch
}

// A powerTerm is the part of a powerLoss that has one rate.
type powerTerm struct {
	rate  float64
	scale []float64 // multiplies e^(r·δ): the level, except that r > 0 has w where y is 0
	idle  zeroRows  // of scale
}

func newPowerLoss(name string, power float64, y Response, weights []float64) (Loss, error) {
	d := nonNegativeValues(name)
	if power == 2 {
		d.values, d.hasValue = "values above 0", func(y float64) bool { return y > 0 }
	}
	w, err := d.admit(y, weights)
	if err != nil {
		return nil, err
	}
	n := len(w)
	l := &powerLoss{
		logY: make([]float64, n), level: make([]float64, n),
		delta: make([]float64, n), growth: make([]float64, n),
	}
	rising := make([]float64, n)
	kernel.Log(l.logY, y.Column(0))
	for i, v := range y.Column(0) {
		if v == 0 {
			l.logY[i], rising[i] = 0, w[i]
			continue
		}
		l.level[i] = w[i] * math.Pow(v, 2-power)
		rising[i] = l.level[i]
	}
	l.size = kernel.Sum(l.level)
	if power < 2 {
		l.terms = append(l.terms, powerTerm{2 - power, rising, zerosOf(rising)})
	}
	if power > 1 {
		l.terms = append(l.terms, powerTerm{1 - power, l.level, zerosOf(l.level)})
	}
	return l, nil
}

func nonNegativeValues(family string) domain {
	return domain{
		family: family,
		shape:  "one column of numbers", hasShape: oneColumn,
		values: "values of 0 or more", hasValue: nonNegative,
	}
}

func (l *powerLoss) Outputs() int { return 1 }

func (l *powerLoss) Gradient(grad, eta []float64) (loss float64) {
	l.setDelta(eta)
	clear(grad)
	drift := kernel.Dot(l.level, l.delta)
	for _, t := range l.terms {
		l.setGrowth(t)
		kernel.Axpy(-1, l.level, l.growth)
		kernel.Axpy(math.Copysign(1, t.rate), l.growth, grad)
		part := kernel.Sum(l.growth) - t.rate*drift
		if !trusted(part, l.size) {
			part = l.careful(t)
		}
		loss += part / math.Abs(t.rate)
	}
	return nanToInf(loss)
}

func (l *powerLoss) Hessian(diag, eta []float64) {
	l.setDelta(eta)
	clear(diag)
	for _, t := range l.terms {
		l.setGrowth(t)
		kernel.Axpy(math.Abs(t.rate), l.growth, diag)
	}
}

func (l *powerLoss) setDelta(eta []float64) {
	copy(l.delta, eta)
	kernel.Axpy(-1, l.logY, l.delta)
}

// setGrowth sets growth to scale·e^(r·δ).
func (l *powerLoss) setGrowth(t powerTerm) {
	kernel.Centre(l.growth, l.delta, 0, t.rate, nil)
	kernel.Exp(l.growth, l.growth)
	kernel.Mul(l.growth, l.growth, t.scale)
	t.idle.clear(l.growth)
}

// careful returns |r| times the term's loss at the current δ.
func (l *powerLoss) careful(t powerTerm) (part float64) {
	for i, scale := range t.scale {
		if x := t.rate * l.delta[i]; l.level[i] > 0 {
			part += scale * expExcess(x)
		} else if scale > 0 {
			part += scale * math.Exp(x)
		}
	}
	return part
}
