package family

import (
	"fmt"
	"slices"
	"strings"
)

// Quantile models quantiles of the response, with an output for each. Its loss is the pinball's,
// L = Σ w·r·(τ − [r < 0]) with r = y − η, summed over the outputs. It takes [Values].
type Quantile struct {
	// Tau lists the quantiles, each once and strictly between 0 and 1. None means the median.
	Tau []float64
}

func (f Quantile) taus() []float64 {
	if len(f.Tau) == 0 {
		return []float64{0.5}
	}
	return f.Tau
}

func (f Quantile) listed(separator string) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(f.taus()), "[]"), " ", separator)
}

// String returns "quantile:TAU", with commas between several.
func (f Quantile) String() string { return "quantile:" + f.listed(",") }

// Mean leaves eta as it is: the prediction is the quantile.
func (Quantile) Mean(eta []float64) {}

// Describe implements [Describer].
func (f Quantile) Describe() Description {
	return Description{
		Of: f, Title: "Quantile regression (τ = " + f.listed(", ") + ")", Response: Numbers,
		Additive: true, Robust: true, FreeDispersion: true, Quantiles: slices.Clone(f.taus()),
		Link: func(quantile float64) float64 { return quantile },
		// The path stands still between its jumps, so no lack of gain ends it.
		Stop: StopRule{Saturated: 0.9999, Steps: 1},
	}
}

// Loss implements [Family]. Where a residual is 0 its gradient is 0, which is one of the subgradients.
// Its Hessian is 0 everywhere.
func (f Quantile) Loss(y Response, weights []float64) (Loss, error) {
	if err := f.validate(); err != nil {
		return nil, err
	}
	w, err := domain{family: f.String(), shape: "one column of numbers", hasShape: oneColumn}.admit(y, weights)
	if err != nil {
		return nil, err
	}
	return &quantileLoss{binding{f, y, weights}, w, f.taus()}, nil
}

func (f Quantile) validate() error {
	for k, tau := range f.Tau {
		if !(0 < tau && tau < 1) {
			return fmt.Errorf("family: the quantile τ is %v; give a value between 0 and 1, such as 0.9 for the "+
				"90th percentile", tau)
		}
		if slices.Contains(f.Tau[:k], tau) {
			return fmt.Errorf("family: the quantile %v is listed twice; give each once", tau)
		}
	}
	return nil
}

// parseQuantile reads what follows the colon.
func parseQuantile(parameter string) (Family, error) {
	taus, err := parseNumbers(parameter)
	if err != nil {
		return nil, fmt.Errorf("family: quantile needs numbers after a colon, as in quantile:0.5 for the median "+
			"or quantile:0.1,0.5,0.9, but has %q", parameter)
	}
	f := Quantile{Tau: taus}
	if err := f.validate(); err != nil {
		return nil, err
	}
	return f, nil
}

type quantileLoss struct {
	binding
	w, taus []float64
}

func (l *quantileLoss) Outputs() int { return len(l.taus) }

func (l *quantileLoss) Gradient(grad, eta []float64) (loss float64) {
	n := len(l.w)
	for k, tau := range l.taus {
		grad, eta := output(grad, k, n), output(eta, k, n)
		for i, y := range l.y.columns[0] {
			r, slope := y-eta[i], tau
			if r == 0 || l.w[i] == 0 {
				grad[i] = 0
				continue
			}
			if r < 0 {
				slope--
			}
			grad[i] = -l.w[i] * slope
			loss -= grad[i] * r
		}
	}
	return nanToInf(loss)
}

func (l *quantileLoss) Hessian(diag, _ []float64) { clear(diag[:len(l.taus)*len(l.w)]) }
