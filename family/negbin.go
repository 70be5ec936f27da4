package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// NegativeBinomial models overdispersed counts, of variance μ + μ²/θ, with a log link.
// It takes [Values] of 0 or more. To estimate θ, use [EstimatedNegativeBinomial].
type NegativeBinomial struct {
	// Theta is θ, which is fixed and above 0. As it grows, the model tends to [Poisson].
	Theta float64
}

// String returns "negbin:THETA".
func (f NegativeBinomial) String() string { return fmt.Sprint("negbin:", f.Theta) }

// Mean turns each predictor into the expected count.
func (NegativeBinomial) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Describe implements [Describer].
func (f NegativeBinomial) Describe() Description {
	return Description{
		Of: f, Title: fmt.Sprintf("Negative binomial regression (θ = %g)", f.Theta), Ratio: "Rate ratio",
		Response: Numbers, Additive: true,
		Link:          math.Log,
		Variance:      func(mean float64) float64 { return mean + mean*mean/f.Theta },
		LogLikelihood: f.logLikelihood,
	}
}

// logLikelihood starts from the saturated model, in which a count y has the
// probability Γ(θ + y)/(Γ(θ)·y!) · (θ/(θ + y))^θ · (y/(θ + y))^y.
// That is Poisson's, times √(θ/(θ + y)) and what [stirling] adds for θ + y and θ.
func (f NegativeBinomial) logLikelihood(y Response, weights, eta []float64) float64 {
	var saturated float64
	without, _, _ := stirling(f.Theta)
	for _, c := range tallyCounts(y.Column(0), weights) {
		with, _, _ := stirling(f.Theta + c.value)
		poisson := xLogX(c.value) - c.value - logGamma(c.value+1)
		saturated += c.weight * (poisson - math.Log1p(c.value/f.Theta)/2 + with - without)
	}
	return saturated - lossAt(f, y, weights, eta)
}

// Loss implements [Family].
func (f NegativeBinomial) Loss(y Response, weights []float64) (Loss, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	w, err := nonNegativeValues(f.String()).admit(y, weights)
	if err != nil {
		return nil, err
	}
	return newNegbinLoss(binding{f, y, weights}, w, f.Theta), nil
}

// newNegbinLoss works out each small count once, since an estimated θ binds the rows again and again.
func newNegbinLoss(b binding, w []float64, theta float64) *negbinLoss {
	type outcome struct{ share, sign, entropy float64 }
	var small [64]outcome
	n := len(w)
	memory := make([]float64, 3*n)
	share, trials, sign := memory[:n], memory[n:2*n], memory[2*n:]
	logit := newBinomialLoss(Logit, nil, nil)
	for i, count := range b.y.Column(0) {
		o := new(outcome)
		if whole := int(min(count, 63)); float64(whole) == count {
			o = &small[whole]
		}
		if o.sign == 0 {
			s := min(count, theta) / (count + theta)
			*o = outcome{s, math.Copysign(1, theta-count), -xLogX(s) - (1-s)*math.Log1p(-s)}
		}
		share[i], trials[i], sign[i] = o.share, w[i]*(count+theta), o.sign
		logit.entropy += trials[i] * o.entropy
	}
	logit.y, logit.w = share, trials
	return &negbinLoss{binding: b, logit: logit, logTheta: math.Log(theta), sign: sign}
}

func (f NegativeBinomial) validate() error {
	if !numeric.Finite(f.Theta) || f.Theta <= 0 {
		return fmt.Errorf("family: the negative binomial θ is %v; give a finite value above 0", f.Theta)
	}
	return nil
}

// negbinLoss is the logistic loss of y successes and θ failures at log odds η − log θ.
// Where y exceeds θ the two outcomes swap roles, as a share near 1 would lose digits.
type negbinLoss struct {
	binding
	logit    *binomialLoss
	logTheta float64
	sign     []float64 // −1 where the outcomes are swapped, otherwise 1
}

func (l *negbinLoss) Outputs() int { return 1 }

// Gradient and Hessian put the log odds in their output, and work on it in place.
func (l *negbinLoss) Gradient(grad, eta []float64) float64 {
	grad = grad[:len(eta)]
	kernel.Centre(grad, eta, l.logTheta, 1, l.sign)
	loss, ok := l.logit.fast(grad, grad)
	if !ok {
		kernel.Centre(grad, eta, l.logTheta, 1, l.sign)
		loss = l.logit.linkLoss.Gradient(grad, grad)
	}
	kernel.Mul(grad, l.sign, grad)
	return loss
}

func (l *negbinLoss) Hessian(diag, eta []float64) {
	kernel.Centre(diag, eta, l.logTheta, 1, nil)
	l.logit.Hessian(diag, diag)
}
