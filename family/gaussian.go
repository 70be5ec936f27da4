package family

import "github.com/lariat-stats/lariat/internal/kernel"

// Gaussian is least squares, L = ½ Σ w·(y − η)². It takes [Values], or [Columns] with one
// output for each.
type Gaussian struct{}

// String returns "gaussian".
func (Gaussian) String() string { return "gaussian" }

// Mean leaves eta as it is.
func (Gaussian) Mean(eta []float64) {}

// Loss implements [Family].
func (f Gaussian) Loss(y Response, weights []float64) (Loss, error) {
	w, err := domain{
		family: f.String(),
		shape:  "numbers", hasShape: func(y Response) bool { return y.kind == numeric },
	}.admit(y, weights)
	if err != nil {
		return nil, err
	}
	return &gaussianLoss{y: y.columns, w: w, idle: zerosOf(w), residual: make([]float64, len(w))}, nil
}

type gaussianLoss struct {
	y        [][]float64
	w        []float64
	idle     zeroRows
	residual []float64
}

func (l *gaussianLoss) Outputs() int { return len(l.y) }

func (l *gaussianLoss) Gradient(grad, eta []float64) float64 {
	n, squares := len(l.w), 0.0
	for k, y := range l.y {
		copy(l.residual, output(eta, k, n))
		kernel.Axpy(-1, y, l.residual)
		l.idle.clear(l.residual)
		kernel.Mul(output(grad, k, n), l.residual, l.w)
		squares += kernel.Dot(output(grad, k, n), l.residual)
	}
	return nanToInf(squares / 2)
}

func (l *gaussianLoss) Hessian(diag, _ []float64) {
	for k := range l.y {
		copy(output(diag, k, len(l.w)), l.w)
	}
}
