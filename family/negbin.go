package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
)

// NegativeBinomial models overdispersed counts, of variance μ + μ²/θ, with a log link.
// It takes [Values] of 0 or more.
type NegativeBinomial struct {
	// Theta is θ, which is fixed and above 0. As it grows, the model tends to [Poisson].
	Theta float64
}

// String returns "negbin:THETA".
func (f NegativeBinomial) String() string { return fmt.Sprint("negbin:", f.Theta) }

// Mean turns each predictor into the expected count.
func (NegativeBinomial) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Loss implements [Family].
func (f NegativeBinomial) Loss(y Response, weights []float64) (Loss, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	w, err := nonNegativeValues(f.String()).admit(y, weights)
	if err != nil {
		return nil, err
	}
	n := len(w)
	share, trials, sign := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, count := range y.Column(0) {
		share[i] = min(count, f.Theta) / (count + f.Theta)
		trials[i] = w[i] * (count + f.Theta)
		sign[i] = math.Copysign(1, f.Theta-count)
	}
	return &negbinLoss{
		logit: newLogitLoss(share, trials), logTheta: math.Log(f.Theta), sign: sign,
		logOdds: make([]float64, n),
	}, nil
}

func (f NegativeBinomial) validate() error {
	if !finite(f.Theta) || f.Theta <= 0 {
		return fmt.Errorf("family: the negative binomial θ is %v; give a finite value above 0", f.Theta)
	}
	return nil
}

// negbinLoss is the logistic loss of y successes and θ failures at log odds η − log θ.
// Where y exceeds θ the two outcomes swap roles, as a share near 1 would lose digits.
type negbinLoss struct {
	logit    *logitLoss
	logTheta float64
	sign     []float64 // −1 where the outcomes are swapped, otherwise 1
	logOdds  []float64 // scratch
}

func (l *negbinLoss) Outputs() int { return 1 }

func (l *negbinLoss) Gradient(grad, eta []float64) float64 {
	kernel.Centre(l.logOdds, eta, l.logTheta, 1, l.sign)
	loss := l.logit.Gradient(grad, l.logOdds)
	kernel.Mul(grad, l.sign, grad)
	return loss
}

func (l *negbinLoss) Hessian(diag, eta []float64) {
	kernel.Centre(l.logOdds, eta, l.logTheta, 1, nil)
	l.logit.Hessian(diag, l.logOdds)
}
