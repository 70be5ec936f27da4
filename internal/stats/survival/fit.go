// Package survival derives from a Cox model's linear predictors what an analyst reads:
// concordance, the baseline hazard, survival curves and their scores, residuals, and a
// test of proportional hazards. Under competing risks the model is Fine and Gray's: its hazard is
// that of the subdistribution, and 1 − exp(−hazard) is the cumulative incidence of the event.
// Weights are used as given, and nil means ones.
package survival

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/stats/riskset"
)

// A Fit is a Cox model evaluated on data. Only one goroutine may use it at a time.
type Fit struct {
	data  riskset.Data
	eta   []float64
	model *riskset.Model
}

// NewFit evaluates the linear predictors eta, offset included, on y.
// It returns [family.ErrNoEvents] if there are none.
func NewFit(y family.Response, weights, eta []float64, ties family.Ties) (*Fit, error) {
	data, err := checkedData(y, weights, eta)
	if err != nil {
		return nil, err
	}
	sets := riskset.New(data, ties == family.Efron)
	if !sets.HasEvents() {
		return nil, family.ErrNoEvents
	}
	model := sets.Model()
	model.Set(eta)
	if !model.Gradient(make([]float64, len(eta))) {
		return nil, errors.New("survival: the relative risks overflow; check for outlying predictors or use a larger λ")
	}
	return &Fit{data: data, eta: eta, model: model}, nil
}

// checkedData returns y and its weights as risk sets take them, once it has checked
// that every row that counts has a predictor.
func checkedData(y family.Response, weights, eta []float64) (riskset.Data, error) {
	data := riskset.Data{Event: y.Events(), Competing: y.Competing(), Stratum: y.Strata(), Weight: weights}
	data.Start, data.Stop = y.Times()
	if weights == nil {
		data.Weight = slices.Repeat([]float64{1}, y.Len())
	}
	switch n := y.Len(); {
	case y.Err() != nil:
		return data, y.Err()
	case len(data.Stop) != n:
		return data, errors.New("survival: the response is not survival times; " +
			"make it with family.Survival or family.Intervals")
	case len(data.Weight) != n || len(eta) != n:
		return data, fmt.Errorf("survival: %d rows, %d weights and %d predictors; give one for each row",
			n, len(data.Weight), len(eta))
	}
	for i, w := range data.Weight {
		if !(w >= 0) || math.IsInf(w, 0) {
			return data, &family.RowError{
				Row: i, Reason: fmt.Sprintf("the weight is %v; give a finite weight of 0 or more", w),
			}
		}
		if w > 0 && math.IsNaN(eta[i]) {
			return data, &family.RowError{Row: i, Reason: "the linear predictor is NaN; complete or drop the row"}
		}
	}
	return data, nil
}

// LogLikelihood returns the log partial likelihood.
func (f *Fit) LogLikelihood() float64 { return f.model.LogLikelihood() }

// MartingaleResiduals returns each row's events less those that the model expects, unweighted.
func (f *Fit) MartingaleResiduals() []float64 {
	residual := f.model.Exposures(f.eta)
	for i, expected := range residual {
		residual[i] = -expected
		if f.data.Event[i] {
			residual[i]++
		}
	}
	return residual
}

// DevianceResiduals returns each row's signed root deviance, unweighted. With δ its
// event indicator and e the events expected of it, that is
//
//	sign(δ − e)·√(2·(e − δ − δ·log e)).
func (f *Fit) DevianceResiduals() []float64 {
	residual := f.model.Exposures(f.eta)
	for i, expected := range residual {
		if f.data.Event[i] {
			half := max(expected-1-math.Log(expected), 0)
			residual[i] = math.Copysign(math.Sqrt(2*half), 1-expected)
		} else {
			residual[i] = -math.Sqrt(2 * expected)
		}
	}
	return residual
}

// ScoreResiduals returns each row's contribution to the score of the design column x,
// multiplied by the row's weight. Their cross-products are the middle of the sandwich
// estimate of variance. Under competing risks they allow for the estimate of censoring.
func (f *Fit) ScoreResiduals(x []float64) []float64 {
	residual := make([]float64, len(f.eta))
	f.model.Scores(residual, x)
	f.model.AddCensoringScores(residual, x, f.data)
	return residual
}
