package lariat

import (
	"math"
	"slices"
	"time"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/score"
	"github.com/lariat-stats/lariat/internal/survival"
)

// Compare returns the model's linear predictors for the complete rows of df,
// beside their responses and, if df has that column, their weights. Any
// [cv.Measure] can score them.
func (r *Result) Compare(df *dataframe.Frame, opts ...Option) (cv.Predictions, error) {
	p, _, err := r.compare(df, opts)
	return p, err
}

func (r *Result) compare(df *dataframe.Frame, opts []Option) (p cv.Predictions, e evaluation, err error) {
	if e, err = r.evaluate(df, false, opts); err != nil {
		return p, e, err
	}
	if len(e.Rows) == 0 {
		return p, e, errNoRows
	}
	var observed glmpath.Problem
	if err := r.fill(&observed, e.Design); err != nil {
		return p, e, err
	}
	if at := slices.IndexFunc(e.link, func(v float64) bool { return !isFinite(v) }); at >= 0 {
		return p, e, badRow(e.Rows[at%len(e.Rows)], "the linear predictor", "it is %g; look for a value that is not finite", e.link[at])
	}
	return cv.Predictions{Family: r.family, Y: observed.Y, Weights: observed.Weights, Link: e.link}, e, nil
}

// withReserved stands ones in for weights that df lacks, and for its fold and
// group columns, in which a gap is no reason to leave a new row out.
func (r *Result) withReserved(df *dataframe.Frame) *dataframe.Frame {
	n, names := df.Len(), r.schema.Options().Reserved
	inFormula, _ := r.schema.Formula().Columns()
	for _, in := range r.schema.Inputs() {
		if !slices.Contains(names, in.Name) || in.Predict {
			continue
		}
		if _, err := df.Column(in.Name); err == nil && (in.Name == r.weights || slices.Contains(inFormula, in.Name)) {
			continue
		}
		ones := dataframe.Numbers(in.Name, slices.Repeat([]float64{1}, n))
		switch in.Kind {
		case dataframe.Bool:
			ones = dataframe.Bools(in.Name, slices.Repeat([]bool{true}, n))
		case dataframe.Time:
			ones = dataframe.Times(in.Name, slices.Repeat([]time.Time{time.Unix(24*60*60, 0)}, n))
		}
		df, _ = df.With(ones) // It has the frame's length.
	}
	return df
}

// Score measures how well the model predicts the complete rows of df, by every
// built-in measure that suits it. The confusion matrix follows [Result.Classes].
func (r *Result) Score(df *dataframe.Frame, opts ...Option) (*cv.Scores, error) {
	p, e, err := r.compare(df, opts)
	if err != nil {
		return nil, err
	}
	scores, err := cv.Evaluate(p)
	return scores, r.explainRows(err, e.Rows)
}

// A Residual is a kind of residual.
type Residual uint8

const (
	// Raw is the response less its predicted mean. For a Cox model it is the
	// martingale residual: the row's events less those expected.
	Raw Residual = iota
	// Deviance is the signed root of the row's deviance. With several outputs
	// there is one for each row, and it has no sign.
	Deviance
	// Pearson is Raw divided by the standard deviation that the family implies.
	Pearson
)

// String returns "raw", "deviance" or "pearson".
func (kind Residual) String() string { return nameAmong(kind, "raw", "deviance", "pearson") }

// Residuals returns the residuals of each row of df, which are missing where
// the row is incomplete. They allow for a row's trials but not for its weight.
// The column is "residual", or for several outputs "residual[a]" and so on.
func (r *Result) Residuals(df *dataframe.Frame, kind Residual, opts ...Option) (*dataframe.Frame, error) {
	p, e, err := r.compare(df, opts)
	if err != nil {
		return nil, err
	}
	var values []float64
	switch {
	case kind > Pearson:
		err = errorf("the kind of residual is %v; use Raw, Deviance or Pearson", kind)
	case r.isSurvival():
		values, err = coxResiduals(p, kind)
	default:
		values, err = r.residuals(p, kind)
	}
	if err != nil {
		return nil, err
	}
	if values = spread(values, e.Rows, e.length, math.NaN()); len(values) == e.length {
		return dataframe.New(dataframe.Numbers("residual", values))
	}
	return dataframe.New(r.byOutput("residual", values)...)
}

func coxResiduals(p cv.Predictions, kind Residual) ([]float64, error) {
	cox, ok := p.Family.(family.Cox)
	if !ok || kind == Pearson {
		return nil, errorf("a %s model has no %v residuals", nameOf(p.Family), kind)
	}
	fit, err := survival.NewFit(p.Y, p.Weights, p.Link, cox.Ties)
	if err != nil {
		return nil, err
	}
	if kind == Deviance {
		return fit.DevianceResiduals(), nil
	}
	return fit.MartingaleResiduals(), nil
}

func (r *Result) residuals(p cv.Predictions, kind Residual) ([]float64, error) {
	mean := slices.Clone(p.Link)
	if err := r.toMean(mean); err != nil {
		return nil, err
	}
	n, trials := p.Y.Len(), score.Totals(p.Family, p.Y)
	values := make([]float64, 0, len(mean))
	for k := range len(mean) / n {
		if len(mean) == n && p.Y.Labels() != nil {
			k = 1 // the event
		}
		values = append(values, p.Y.Column(k)...)
	}
	for at := range values {
		size := 1.0
		if trials != nil {
			size = trials[at%n]
		}
		values[at] = values[at]/size - mean[at]
		if kind == Pearson {
			v, ok := variance(p.Family, mean[at])
			if !ok {
				return nil, errorf("the variance of the family %s is unknown, so it has no Pearson residuals", nameOf(p.Family))
			}
			values[at] /= math.Sqrt(v / size)
		}
	}
	if kind == Deviance {
		return devianceResiduals(p, values)
	}
	return values, nil
}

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
		if values[i] = math.Sqrt(max(0, 2*loss.Gradient(grad, eta))); len(eta) == 1 {
			values[i] = math.Copysign(values[i], raw[i])
		}
	}
	return values, nil
}

// variance returns a built-in family's variance function at a mean.
func variance(f family.Family, mean float64) (float64, bool) {
	switch f := f.(type) {
	case family.Gaussian:
		return 1, true
	case family.Binomial, family.Multinomial:
		return mean * (1 - mean), true
	case family.Poisson:
		return mean, true
	case family.Gamma:
		return mean * mean, true
	case family.NegativeBinomial:
		return mean + mean*mean/f.Theta, true
	case family.Tweedie:
		return math.Pow(mean, f.Power), true
	}
	return 0, false
}
