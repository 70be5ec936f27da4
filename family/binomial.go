package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Binomial models the probability of an event; the zero value is logistic regression.
// It takes [Values] from 0 to 1, two [Classes] of which class 1 is the event, or
// [Columns] of successes and failures.
type Binomial struct {
	Link Link
}

// String returns "binomial", "binomial:probit" or "binomial:cloglog".
func (f Binomial) String() string {
	if f.Link == Logit {
		return "binomial"
	}
	return "binomial:" + f.Link.String()
}

// Mean turns each predictor into the probability of the event, or NaN if the link is unknown.
func (f Binomial) Mean(eta []float64) {
	for i, v := range eta {
		eta[i] = math.NaN()
		if f.Link.known() {
			eta[i] = links[f.Link].probability(v)
		}
	}
}

// Describe implements [Describer].
func (f Binomial) Describe() Description {
	d := Description{
		Of: f, Title: fmt.Sprintf("Binomial regression (%v link)", f.Link), Response: TwoClasses, Additive: true,
		Variance:      bernoulliVariance,
		LogLikelihood: f.logLikelihood,
	}
	if f.Link.known() {
		d.Ratio, d.Link = links[f.Link].ratio, links[f.Link].predictor
	}
	if f.Link == Logit {
		d.Canonical, d.HessianBound = true, 0.25
	}
	return d
}

func bernoulliVariance(p float64) float64 { return p * (1 - p) }

// logLikelihood takes a row's m trials from its counts, or else from its weight.
// Saturated, a row with the share s of events has log C(m, m·s) + m·s·log s + m·(1 − s)·log(1 − s).
func (f Binomial) logLikelihood(y Response, weights, eta []float64) float64 {
	totals := f.Totals(y)
	var saturated float64
	for i, s := range eventShares(y, totals) {
		m, copies := weights[i], 1.0
		if totals != nil {
			m, copies = totals[i], weights[i]
		}
		ways := logGamma(m+1) - logGamma(m*s+1) - logGamma(m*(1-s)+1)
		saturated += copies * (ways + m*(xLogX(s)+xLogX(1-s)))
	}
	return saturated - lossAt(f, y, weights, eta)
}

// eventShares returns the proportion of events in each row.
func eventShares(y Response, totals []float64) []float64 {
	switch {
	case totals != nil:
		return shares(y.Column(0), totals)
	case y.kind == categorical:
		return y.Column(1)
	}
	return y.Column(0)
}

// Totals returns each row's number of trials if y holds counts, and nil otherwise.
// Loss multiplies them into the weights that it is given.
func (Binomial) Totals(y Response) []float64 { return rowTotals(y) }

// Loss implements [Family].
func (f Binomial) Loss(y Response, weights []float64) (Loss, error) {
	if !f.Link.known() {
		return nil, fmt.Errorf("family: unknown link %d; use Logit, Probit or CLogLog", int(f.Link))
	}
	d := domain{
		family:   f.String(),
		shape:    "two classes, proportions, or counts of successes and failures",
		hasShape: func(y Response) bool { return y.kind != timeToEvent && y.width <= 2 },
		values:   "a proportion from 0 to 1", hasValue: func(y float64) bool { return 0 <= y && y <= 1 },
	}
	totals := f.Totals(y)
	if totals != nil {
		d.values, d.hasValue = "counts of 0 or more", nonNegative
	}
	w, err := d.admit(y, weights)
	if err != nil {
		return nil, err
	}
	if totals != nil {
		w = product(w, totals)
	}
	loss := newBinomialLoss(f.Link, eventShares(y, totals), w)
	loss.binding = binding{f, y, weights}
	return loss, nil
}

// linkLoss is the binomial loss under any link, computed the careful way. A row with
// the share y of events adds w·[y·log(y/p) + (1 − y)·log((1 − y)/(1 − p))].
type linkLoss struct {
	binding
	y, w             []float64
	success, failure negLogProbability
}

func (l *linkLoss) Outputs() int { return 1 }

func (l *linkLoss) Gradient(grad, eta []float64) (loss float64) {
	for i, w := range l.w {
		value, slope, _ := l.row(i, eta[i])
		loss += w * value
		grad[i] = w * slope
	}
	return nanToInf(loss)
}

func (l *linkLoss) Hessian(diag, eta []float64) {
	for i, w := range l.w {
		_, _, curvature := l.row(i, eta[i])
		diag[i] = w * curvature
	}
}

// row returns row i's unweighted loss and derivatives.
func (l *linkLoss) row(i int, eta float64) (value, slope, curvature float64) {
	y := l.y[i]
	switch {
	case l.w[i] == 0:
		return 0, 0, 0
	case y == 0:
		return l.failure(eta)
	case y == 1:
		return l.success(eta)
	}
	s, s1, s2 := l.success(eta)
	f, f1, f2 := l.failure(eta)
	value = divergence(y, -s) + (1-y)*expExcess(-f-math.Log1p(-y))
	return value, y*s1 + (1-y)*f1, y*s2 + (1-y)*f2
}

// binomialLoss is the same loss, computed the fast way.
type binomialLoss struct {
	linkLoss
	first, second linkKernel
	entropy       float64 // minus the log-likelihood of the saturated model
}

func newBinomialLoss(link Link, y, w []float64) *binomialLoss {
	parts := &links[link]
	l := &binomialLoss{
		linkLoss: linkLoss{y: y, w: w, success: parts.success, failure: parts.failure},
		first:    parts.first, second: parts.second,
	}
	for i, share := range y {
		if 0 < share && share < 1 {
			l.entropy -= w[i] * (xLogX(share) + (1-share)*math.Log1p(-share))
		}
	}
	return l
}

func (l *binomialLoss) Gradient(grad, eta []float64) float64 {
	if loss, ok := l.fast(grad, eta); ok {
		return loss
	}
	return l.linkLoss.Gradient(grad, eta)
}

// fast is Gradient by the kernel alone, and reports whether to trust it. Under the logit link grad may be eta.
func (l *binomialLoss) fast(grad, eta []float64) (loss float64, ok bool) {
	loss = l.first(grad, eta[:len(l.w)], l.y, l.w) - l.entropy
	return loss, trusted(loss, l.entropy)
}

func (l *binomialLoss) Hessian(diag, eta []float64) {
	if !numeric.Finite(l.second(diag, eta[:len(l.w)], l.y, l.w)) {
		l.linkLoss.Hessian(diag, eta)
	}
}
