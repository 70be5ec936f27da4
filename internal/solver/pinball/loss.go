// Package pinball minimises a penalised quantile loss, which has a kink at every zero residual.
//
// The rest of the solver needs only a gradient: to score columns, to bound them, and to measure the
// KKT residual. So this package keeps a subgradient for each row, and presents it as the gradient
// of a family. Its own methods find the point together with the subgradients that prove it optimal.
package pinball

import (
	"math"

	"github.com/lariat-stats/lariat/family"
)

// A smoothing is the family that the rows are bound to. Its response is y, and then each
// quantile's column of slopes u, so that a loss that is bound to a few rows finds theirs.
//
// With a width δ, a row's loss is the augmented Lagrangian of ρ,
//
//	max over τ − 1 ≤ v ≤ τ of v·r − δ·(v − u)²/2,
//
// which is a shifted Huber loss, of slope v = clip(u + r/δ). With a width of 0 it is ρ itself. The
// slope is then u where the residual is zero, and ρ's own anywhere else.
type smoothing struct {
	taus  []float64
	width float64
	// zero is the largest residual that counts as zero, apart from the rounding of y.
	zero float64
}

func (*smoothing) Mean([]float64) {}

func (s *smoothing) Loss(y family.Response, weights []float64) (family.Loss, error) {
	return &loss{s, y, weights}, nil
}

// isZero reports whether the residual r of a response y counts as zero, with so much margin.
func (s *smoothing) isZero(r, y, margin float64) bool {
	return math.Abs(r) <= s.zero/margin+1e-14*math.Abs(y)
}

// slope returns v.
func (s *smoothing) slope(tau, u, r, y float64) float64 {
	switch {
	case s.width > 0:
		return min(max(u+r/s.width, tau-1), tau)
	case s.isZero(r, y, 1):
		return u
	}
	return tau - 0.5 + math.Copysign(0.5, r)
}

type loss struct {
	*smoothing
	columns family.Response
	weights []float64
}

func (l *loss) Outputs() int { return len(l.taus) }

func (l *loss) Gradient(grad, eta []float64) (sum float64) {
	n, y := len(l.weights), l.columns.Column(0)
	for k, tau := range l.taus {
		grad, eta, slopes := grad[k*n:][:n], eta[k*n:][:n], l.columns.Column(1+k)
		for i, w := range l.weights {
			if w == 0 {
				grad[i] = 0
				continue
			}
			r, u := y[i]-eta[i], slopes[i]
			v := l.slope(tau, u, r, y[i])
			grad[i] = -w * v
			sum += w * (v*r - l.width*(v-u)*(v-u)/2)
		}
	}
	return sum
}

func (l *loss) Hessian(diag, eta []float64) {
	n, y := len(l.weights), l.columns.Column(0)
	clear(diag[:n*len(l.taus)])
	for k := 0; k < len(l.taus) && l.width > 0; k++ {
		tau := l.taus[k]
		for i, u := range l.columns.Column(1 + k) {
			if v := u + (y[i]-eta[k*n+i])/l.width; tau-1 <= v && v <= tau {
				diag[k*n+i] = l.weights[i] / l.width
			}
		}
	}
}
