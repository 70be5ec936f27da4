package family

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// Gaussian is least squares, L = ½ Σ w·(y − η)². It takes [Values], or [Columns] with one
// output for each.
type Gaussian struct{}

// String returns "gaussian".
func (Gaussian) String() string { return "gaussian" }

// Mean leaves eta as it is.
func (Gaussian) Mean(eta []float64) {}

// Describe implements [Describer].
func (f Gaussian) Describe() Description {
	return Description{
		Of: f, Title: "Gaussian regression", Response: Numbers,
		Quadratic: true, Additive: true, Canonical: true, FreeDispersion: true,
		Link:          func(mean float64) float64 { return mean },
		Variance:      func(float64) float64 { return 1 },
		LogLikelihood: gaussianLogLikelihood,
		Stop:          StopRule{Saturated: 0.999, Gain: 1e-5, Steps: 1, Relative: true},
	}
}

// gaussianLogLikelihood takes the weights as precisions, and several responses as
// independent. Each adds ½ Σ log w − (n/2)·(log(2π·RSS/n) + 1).
func gaussianLogLikelihood(y Response, weights, eta []float64) (sum float64) {
	n := float64(y.rows)
	for k, column := range y.columns {
		var squares float64
		for i, fitted := range output(eta, k, y.rows) {
			squares += weights[i] * (column[i] - fitted) * (column[i] - fitted)
			sum += math.Log(weights[i]) / 2
		}
		sum -= n / 2 * (math.Log(2*math.Pi*squares/n) + 1)
	}
	return sum
}

// Loss implements [Family].
func (f Gaussian) Loss(y Response, weights []float64) (Loss, error) {
	w, err := domain{
		family: f.String(),
		shape:  "numbers", hasShape: func(y Response) bool { return y.kind == numerical },
	}.admit(y, weights)
	if err != nil {
		return nil, err
	}
	return &gaussianLoss{binding{f, y, weights}, w}, nil
}

type gaussianLoss struct {
	binding
	w []float64
}

func (l *gaussianLoss) Outputs() int { return l.y.width }

func (l *gaussianLoss) Gradient(grad, eta []float64) float64 {
	n, squares := len(l.w), 0.0
	for k, y := range l.y.columns {
		squares += kernel.Squares(output(grad, k, n), output(eta, k, n), y, l.w)
	}
	return nanToInf(squares / 2)
}

func (l *gaussianLoss) Hessian(diag, _ []float64) {
	for k := range l.y.columns {
		copy(output(diag, k, len(l.w)), l.w)
	}
}
