package main

import (
	"errors"
	"math"

	"github.com/lariat-stats/lariat/family"
)

// robust is the pseudo-Huber loss: like least squares for residuals well under
// scale, and like absolute error beyond.
type robust struct{ scale float64 }

func (robust) String() string { return "pseudo-Huber" }

// Mean leaves the linear predictor as it is.
func (robust) Mean([]float64) {}

// Describe states what Lariat may rely on. The test beside this file checks each claim.
func (f robust) Describe() family.Description {
	return family.Description{
		Of:           f,
		Title:        "Pseudo-Huber regression",
		Response:     family.Numbers,
		Additive:     true,
		HessianBound: 1,
		Link:         func(mean float64) float64 { return mean },
	}
}

func (f robust) Loss(y family.Response, weights []float64) (family.Loss, error) {
	if err := y.Err(); err != nil {
		return nil, err
	}
	if y.Width() != 1 || y.Labels() != nil || y.Events() != nil {
		return nil, errors.New("the pseudo-Huber loss takes one numeric response")
	}
	return robustLoss{f.scale, y.Column(0), weights}, nil
}

type robustLoss struct {
	scale      float64
	y, weights []float64
}

func (robustLoss) Outputs() int { return 1 }

// row returns row i's weight, its residual r, and √(1 + (r/scale)²).
func (l robustLoss) row(i int, eta []float64) (weight, residual, root float64) {
	weight = 1
	if l.weights != nil {
		weight = l.weights[i]
	}
	if weight == 0 {
		return 0, 0, 1
	}
	residual = eta[i] - l.y[i]
	return weight, residual, math.Hypot(1, residual/l.scale)
}

func (l robustLoss) Gradient(grad, eta []float64) (loss float64) {
	for i := range eta {
		weight, residual, root := l.row(i, eta)
		grad[i] = weight * residual / root
		loss += weight * l.scale * l.scale * (root - 1)
	}
	if math.IsNaN(loss) {
		return math.Inf(1)
	}
	return loss
}

func (l robustLoss) Hessian(diag, eta []float64) {
	for i := range eta {
		weight, _, root := l.row(i, eta)
		diag[i] = weight / (root * root * root)
	}
}
