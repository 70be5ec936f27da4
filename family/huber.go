package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// Huber is least squares that gives outlying responses a bounded pull: L = Σ w·h(y − η), where h(r)
// is r²/2 up to |r| = δ and δ|r| − δ²/2 beyond. It takes [Values].
type Huber struct {
	// Delta is the threshold δ, in the units of the response. If it is 0, each fit sets it to 1.345 times a
	// robust scale of the residuals, which loses 5% of the efficiency if they are normal. The fitted
	// path's Family then holds the value. Until then the loss is that of least squares.
	Delta float64
}

// String returns "huber:DELTA", or "huber" if δ is left to the fit.
func (f Huber) String() string {
	if f.Delta == 0 {
		return "huber"
	}
	return fmt.Sprint("huber:", f.Delta)
}

// Mean leaves eta as it is.
func (Huber) Mean(eta []float64) {}

// Describe implements [Describer].
func (f Huber) Describe() Description {
	d := Description{
		Of: f, Title: fmt.Sprintf("Huber regression (δ = %.4g)", f.Delta), Response: Numbers,
		Additive: true, Robust: true, FreeDispersion: true,
		Link: func(mean float64) float64 { return mean },
		// A gross outlier is most of the deviance, so only a relative gain means anything.
		Stop: StopRule{Saturated: 0.9999, Gain: 1e-5, Steps: 1, Relative: true},
	}
	if f.Delta == 0 {
		d.Title, d.ForScale = "Huber regression", func(scale float64) Family { return Huber{Delta: 1.345 * scale} }
	}
	return d
}

// Loss implements [Family].
func (f Huber) Loss(y Response, weights []float64) (Loss, error) {
	if !numeric.Finite(f.Delta) || f.Delta < 0 {
		return nil, badDelta(f.Delta)
	}
	w, err := domain{family: f.String(), shape: "one column of numbers", hasShape: oneColumn}.admit(y, weights)
	if err != nil {
		return nil, err
	}
	l := &huberLoss{binding{f, y, weights}, w, f.Delta}
	if f.Delta == 0 {
		l.delta = math.Inf(1)
	}
	return l, nil
}

// parseHuber reads what follows the colon.
func parseHuber(parameter string) (Family, error) {
	numbers, err := parseNumbers(parameter)
	if err != nil || len(numbers) != 1 {
		return nil, fmt.Errorf("family: huber takes one number after a colon, as in huber:1.5 for δ = 1.5, "+
			"but has %q; or write huber alone to set δ from the data", parameter)
	}
	if delta := numbers[0]; !numeric.Finite(delta) || delta <= 0 {
		return nil, badDelta(delta)
	}
	return Huber{Delta: numbers[0]}, nil
}

func badDelta(delta float64) error {
	return fmt.Errorf("family: Huber's δ is %v; give a finite value above 0, or leave it out to set it from the data",
		delta)
}

type huberLoss struct {
	binding
	w     []float64
	delta float64
}

func (l *huberLoss) Outputs() int { return 1 }

// Gradient uses h(r) = c·(r − c/2), where c is r clipped to ±δ.
func (l *huberLoss) Gradient(grad, eta []float64) (loss float64) {
	y, grad, eta := l.y.columns[0][:len(l.w)], grad[:len(l.w)], eta[:len(l.w)]
	for i, w := range l.w {
		if w == 0 {
			grad[i] = 0
			continue
		}
		excess := eta[i] - y[i]
		clipped := min(max(excess, -l.delta), l.delta)
		grad[i] = w * clipped
		loss += grad[i] * (excess - clipped/2)
	}
	return nanToInf(loss)
}

func (l *huberLoss) Hessian(diag, eta []float64) {
	for i, y := range l.y.columns[0] {
		var inside int
		if math.Abs(eta[i]-y) <= l.delta {
			inside = 1
		}
		diag[i] = float64(inside) * l.w[i] // without a branch, which could not be predicted
	}
}
