package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// EstimatedTweedie is [Tweedie] with the power estimated at each λ by maximum likelihood, together with
// the dispersion, as tw in R's mgcv does. The power stays from 1.01 to 1.99. A row's weight
// multiplies its log-likelihood. The loss that is penalised still has unit dispersion.
type EstimatedTweedie struct{}

// The range of an estimated power.
const leastPower, largestPower = 1.01, 1.99

// String returns "tweedie".
func (EstimatedTweedie) String() string { return "tweedie" }

// Mean turns each predictor into the expected response.
func (EstimatedTweedie) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Describe implements [Describer]. The parameters are "power" and "dispersion".
func (f EstimatedTweedie) Describe() Description {
	return Description{
		Of: f, Title: "Tweedie regression", Ratio: "Mean ratio", Response: Numbers, Additive: true,
		FreeDispersion: true, Link: math.Log,
		Parameters: &Parameters{Names: []string{"power", "dispersion"}, At: tweedieAt, Remark: remarkOnPower},
	}
}

func remarkOnPower(values []float64) string {
	switch power := values[0]; {
	case power < leastPower+1e-6:
		return "the Tweedie power stands at its lower limit, 1.01, as it does for counts or coarsely rounded " +
			"amounts; try the poisson or negbin family, or give the power"
	case power > largestPower-1e-6:
		return "the Tweedie power stands at its upper limit, 1.99, as it does for skewed amounts with few " +
			"or no zeros; try the gamma family, or give the power"
	}
	return ""
}

// Loss implements [Family]. It is an [Estimator], and otherwise the loss at a power of 1.5.
func (f EstimatedTweedie) Loss(y Response, weights []float64) (Loss, error) {
	loss, err := newPowerLoss(binding{f, y, weights}, 1.5)
	if err != nil {
		return nil, err
	}
	return &powerEstimator{powerLoss: loss.(*powerLoss)}, nil
}

// dispersedTweedie knows its dispersion, and so has a likelihood.
type dispersedTweedie struct {
	Tweedie
	dispersion float64
}

func tweedieAt(values []float64) (Family, error) {
	if !(values[0] > 1 && values[0] < 2 && values[1] > 0) {
		return nil, fmt.Errorf("family: the Tweedie power is %v and the dispersion %v; "+
			"give a power between 1 and 2, and a dispersion above 0", values[0], values[1])
	}
	return dispersedTweedie{Tweedie{values[0]}, values[1]}, nil
}

func (f dispersedTweedie) Describe() Description {
	d := f.Tweedie.Describe()
	d.Of, d.Dispersion, d.LogLikelihood = f, f.dispersion, f.logLikelihood
	return d
}

func (f dispersedTweedie) logLikelihood(y Response, weights, eta []float64) float64 {
	saturated := sumSeries(tallyLogs(y.Column(0), weights, 0), f.Power, math.Log(f.dispersion)).value
	saturated -= sumOverRows(y, weights, logOfPositive)
	return saturated - lossAt(f, y, weights, eta)/f.dispersion
}

func logOfPositive(y float64) float64 {
	if y == 0 {
		return 0
	}
	return math.Log(y)
}

// A powerEstimator maximises the likelihood of tweedie_density.go. It measures y and μ in units of
// e^centre, the geometric mean of the amounts, so that its steps do not depend on theirs.
type powerEstimator struct {
	*powerLoss
	centre, weight float64
	logs           []tally // made on first use
}

// Estimate takes Newton steps in the power and s = log φ, and halves any that loses likelihood.
func (e *powerEstimator) Estimate(eta, start []float64) (values []float64, violation float64) {
	const short = 1e-4 // a step that leaves an error of about its square
	if e.logs == nil {
		e.tally()
	}
	if len(e.logs) == 0 {
		return []float64{1.5, 1}, 0 // zeros alone say nothing
	}
	var p, s float64
	if start == nil {
		p, s = 1.5, math.Log(max(0, 2*e.halfDeviance(1.5, eta).value/e.weight))
	} else {
		p = min(max(start[0], leastPower), largestPower)
		s = math.Log(start[1]) - (2-p)*e.centre
	}
	s = max(s, leastLogDispersion)
	here := e.logLikelihood(p, s, eta)
	for round, done := 0, false; round < 200 && !done; round++ {
		dp, ds := ascent(here, p, s)
		for ; max(math.Abs(dp), math.Abs(ds)) > short; dp, ds = dp/2, ds/2 {
			there := e.logLikelihood(p+dp, s+ds, eta)
			if there.value >= here.value-1e-13*e.weight {
				here = there
				break
			}
		}
		if math.IsNaN(dp + ds) {
			break
		}
		p, s, done = p+dp, s+ds, max(math.Abs(dp), math.Abs(ds)) <= short
	}
	return []float64{min(max(p, leastPower), largestPower), math.Exp(s + (2-p)*e.centre)}, 0
}

// leastLogDispersion is where an exact fit stops. The deviance has no digits to offer below it.
const leastLogDispersion = -20

// ascent returns Newton's step, shortened, and kept uphill and in range.
func ascent(l jet, p, s float64) (dp, ds float64) {
	const longestP, longestS = 0.1, 2.0
	bend := max(-l.ss, math.Abs(l.s)/longestS, 1e-300)
	slope, curve := l.p, -l.pp
	if bend == -l.ss && s > leastLogDispersion { // then s can follow p
		slope, curve = slope+l.ps*l.s/bend, curve-l.ps*l.ps/bend
	} else {
		l.ps = 0
	}
	dp = slope / max(curve, math.Abs(slope)/longestP, 1e-300)
	dp = min(max(dp, leastPower-p), largestPower-p)
	return dp, max((l.s+l.ps*dp)/bend, leastLogDispersion-s)
}

func (e *powerEstimator) tally() {
	var positive float64
	for i, w := range e.w {
		if e.y[i] > 0 {
			positive, e.centre = positive+w, e.centre+w*math.Log(e.y[i])
		}
	}
	e.centre, e.weight = e.centre/max(positive, math.SmallestNonzeroFloat64), kernel.Sum(e.w)
	e.logs = tallyLogs(e.y, e.w, e.centre)
}

// logLikelihood leaves out −Σ w·log y, which is constant.
func (e *powerEstimator) logLikelihood(p, s float64, eta []float64) jet {
	l, d := sumSeries(e.logs, p, s), e.halfDeviance(p, eta)
	l.add(-math.Exp(-s), jet{d.value, d.p, -d.value, d.pp, -d.p, d.value})
	return l
}

// A powerSum is Σ c·x^−p over some c and x, with its derivatives in p.
type powerSum struct{ value, p, pp float64 }

func (s *powerSum) add(term, logX float64) {
	s.value, s.p, s.pp = s.value+term, s.p-term*logX, s.pp+term*logX*logX
}

// over returns the sum divided by a function of p that has the given value and a slope of ±1.
func (s powerSum) over(divisor, slope float64) jet {
	value := s.value / divisor
	first := (s.p - slope*value) / divisor
	return jet{value: value, p: first, pp: (s.pp - 2*slope*first) / divisor}
}

// halfDeviance is Σ w·((y·μ^(1−p) − y^(2−p))/(p − 1) + (μ^(2−p) − y^(2−p))/(2 − p)).
func (e *powerEstimator) halfDeviance(p float64, eta []float64) jet {
	var falling powerSum
	for _, u := range e.logs {
		falling.add(-u.weight*math.Exp((2-p)*u.value), u.value)
	}
	rising, unit := falling, math.Exp(-e.centre)
	var falls, rises [batchRows]float64
	for lo := 0; lo < len(e.y); lo += batchRows {
		part := eta[lo:min(len(e.y), lo+batchRows)]
		kernel.Centre(falls[:], part, e.centre, 1-p, nil)
		kernel.Centre(rises[:], part, e.centre, 2-p, nil)
		kernel.Exp(falls[:], falls[:len(part)])
		kernel.Exp(rises[:], rises[:len(part)])
		for at, w := range e.w[lo:][:len(part)] {
			if w > 0 {
				falling.add(w*e.y[lo+at]*unit*min(falls[at], math.MaxFloat64), part[at]-e.centre)
				rising.add(w*rises[at], part[at]-e.centre)
			}
		}
	}
	d := falling.over(p-1, 1)
	d.add(1, rising.over(2-p, -1))
	return d
}
