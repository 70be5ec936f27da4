package fitted

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// A Residual is a kind of residual, numbered as lariat.Residual is.
type Residual uint8

// The kinds of residual, for a response y, its mean μ and m trials.
const (
	Raw      Residual = iota // y/m − μ
	Deviance                 // sign(Raw)·√(the row's deviance)
	Pearson                  // Raw/√(V(μ)/m), where V is the variance function
)

// String returns "raw", "deviance" or "pearson".
func (kind Residual) String() string { return model.NameAmong(kind, "raw", "deviance", "pearson") }

// Residuals returns a row for each row of df, which is missing where that is incomplete.
func (r *Result) Residuals(df *dataframe.Frame, kind Residual, o NewRows) (*dataframe.Frame, error) {
	p, e, err := r.Compare(df, o)
	if err != nil {
		return nil, err
	}
	var values []float64
	switch {
	case kind > Pearson:
		err = model.Errorf("the kind of residual is %v; use Raw, Deviance or Pearson", kind)
	case r.IsSurvival():
		r.WarnIfUnweighted(df, o) // The weights enter the hazard.
		values, err = r.coxResiduals(p, kind)
	case r.IsOrdinal():
		values, err = r.ordinalResiduals(p, e, kind)
	default:
		values, err = r.residuals(p, kind)
	}
	if err != nil {
		return nil, err
	}
	values = model.Spread(values, e.Rows, e.length, math.NaN())
	for _, i := range e.Unexposed {
		values[i] = 0 // nothing was expected, and nothing happened
	}
	if len(values) == e.length {
		return dataframe.New(dataframe.Numbers("residual", values))
	}
	return dataframe.New(r.ByMean("residual", values)...)
}

// coxResiduals returns the martingale residuals, δ − Λ(t)·exp(η), or the deviance ones
// made from them. The hazard Λ is estimated from the rows of p themselves.
func (r *Result) coxResiduals(p cv.Predictions, kind Residual) ([]float64, error) {
	d := r.Describe()
	if !d.PartialLikelihood || kind == Pearson {
		return nil, model.Errorf("a %s model has no %v residuals", r.FamilyName(), kind)
	}
	fit, err := survival.NewFit(p.Y, p.Weights, p.Link, d.Ties)
	if err != nil {
		return nil, err
	}
	if kind == Deviance {
		return fit.DevianceResiduals(), nil
	}
	return fit.MartingaleResiduals(), nil
}

// residuals returns those of a loss that is a sum over rows, one output after another.
func (r *Result) residuals(p cv.Predictions, kind Residual) ([]float64, error) {
	mean := slices.Clone(p.Link)
	if err := r.toMean(mean); err != nil {
		return nil, err
	}
	variance := r.Describe().Variance
	if kind == Pearson && variance == nil {
		return nil, model.Errorf(
			"the variance of the family %s is unknown, so it has no Pearson residuals", r.FamilyName())
	}
	// The observed values come first: a column for each output, as indicators if the response
	// has classes.
	n, trials := p.Y.Len(), score.Totals(p.Family, p.Y)
	values := make([]float64, 0, len(mean))
	for k := range len(mean) / n {
		if len(mean) == n && p.Y.Labels() != nil {
			k = 1 // the event
		}
		values = append(values, p.Y.Column(k%p.Y.Width())...) // quantiles share one
	}
	for at := range values {
		size := 1.0
		if trials != nil {
			size = trials[at%n]
		}
		values[at] = values[at]/size - mean[at]
		if kind == Pearson {
			values[at] /= math.Sqrt(variance(mean[at]) / size)
		}
	}
	if kind == Deviance {
		return devianceResiduals(p, values)
	}
	return values, nil
}

// devianceResiduals takes each row's deviance as twice the loss of that row alone,
// and its sign from raw if there is one output.
func devianceResiduals(p cv.Predictions, raw []float64) ([]float64, error) {
	n := p.Y.Len()
	values, eta, grad := make([]float64, n), make([]float64, len(raw)/n), make([]float64, len(raw)/n)
	for i := range values {
		loss, err := p.Family.Loss(p.Y.Slice(i, i+1), nil)
		if err != nil {
			return nil, err
		}
		for k := range eta {
			eta[k] = p.Link[k*n+i]
		}
		values[i] = math.Sqrt(max(0, 2*loss.Gradient(grad, eta)))
		if len(eta) == 1 {
			values[i] = math.Copysign(values[i], raw[i])
		}
	}
	return values, nil
}
