package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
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

	var share []float64
	switch {
	case totals != nil:
		share, w = shares(y.Column(0), totals), product(w, totals)
	case y.kind == categorical:
		share = y.Column(1)
	default:
		share = y.Column(0)
	}
	if f.Link == Logit {
		return newLogitLoss(share, w), nil
	}
	return newLinkLoss(f.Link, share, w), nil
}

// linkLoss is the binomial loss under any link, computed the careful way.
type linkLoss struct {
	y, w             []float64
	success, failure surprise
}

func newLinkLoss(link Link, y, w []float64) *linkLoss {
	return &linkLoss{y: y, w: w, success: links[link].success, failure: links[link].failure}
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

// logitLoss is the binomial loss under the logit link, computed the fast way.
type logitLoss struct {
	*linkLoss
	idle    zeroRows
	entropy float64 // minus the log-likelihood of the saturated model
}

func newLogitLoss(y, w []float64) *logitLoss {
	l := &logitLoss{linkLoss: newLinkLoss(Logit, y, w), idle: zerosOf(w)}
	for i, share := range y {
		if 0 < share && share < 1 {
			l.entropy -= w[i] * (xLogX(share) + (1-share)*math.Log1p(-share))
		}
	}
	return l
}

func (l *logitLoss) Gradient(grad, eta []float64) float64 {
	if loss := kernel.Logistic(grad, eta, l.y, l.w) - l.entropy; trusted(loss, l.entropy) {
		return loss
	}
	return l.linkLoss.Gradient(grad, eta)
}

func (l *logitLoss) Hessian(diag, eta []float64) {
	diag, eta = diag[:len(l.w)], eta[:len(l.w)]
	for i, v := range eta {
		diag[i] = -math.Abs(v)
	}
	kernel.Exp(diag, diag)
	for i, w := range l.w {
		e := diag[i]
		diag[i] = w * e / ((1 + e) * (1 + e))
	}
	l.idle.clear(diag)
}
