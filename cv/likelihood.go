package cv

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

const (
	// wideShare is the number of columns for each observation beyond which the data are
	// wide, and of degrees of freedom beyond which a model nearly interpolates them.
	wideShare = 0.75
	// fewColumns is how many degrees of freedom a choice may spend on what could be noise.
	fewColumns = 5
)

// A likelihood turns the deviances of a path into information criteria.
type likelihood struct {
	*freedom
	path     *glmpath.Path
	deviance []float64 // by solution, per unit of weight
	null     float64   // likewise, of the null model
	full     bool      // those are −2 times the mean log-likelihood, since θ or a power is estimated

	columns, outputs float64
	trials           float64 // Σ weight·count, with the weights scaled to average 1
	observations     float64 // the rows, or the events of survival times
}

// newLikelihood counts the observations. A least-squares deviance that is a tiny share of
// the null one is computed again from the rows, since moments would have lost its digits.
func newLikelihood(ctx context.Context, f *freedom, path *glmpath.Path) (*likelihood, error) {
	rows := positive(f.weight)
	n := float64(len(rows))
	l := &likelihood{
		freedom: f, path: path, observations: n, trials: f.total,
		columns: float64(len(f.candidates())), outputs: float64(len(path.Solutions[0].Slopes)),
	}
	if f.prob.Weights != nil {
		l.trials *= n / kernel.Sum(numeric.Pick(f.prob.Weights, rows))
	}
	if f.prob.Y.Events() != nil {
		l.observations = score.EventWeight(f.prob.Y.Subset(rows), nil)
	}
	l.null, l.full = path.NullDeviance, score.EstimatesSpread(f.family)
	if l.full {
		return l, l.takeFull(ctx)
	}
	for _, s := range path.Solutions {
		if f.family.Quadratic && s.Deviance < leastError*path.NullDeviance {
			loss, eta, err := f.evaluate(s)
			if err != nil {
				return nil, err
			}
			s.Deviance = 2 * loss.Gradient(make([]float64, len(eta)), eta) / f.total
		}
		l.deviance = append(l.deviance, s.Deviance)
	}
	return l, nil
}

// takeFull puts the full likelihoods in place of the deviances.
func (l *likelihood) takeFull(ctx context.Context) (err error) {
	l.deviance = make([]float64, len(l.path.Solutions))
	for k := 0; k < len(l.deviance) && err == nil; k++ {
		l.deviance[k], err = l.minusTwoLog(l.path.Solutions[k])
	}
	if err == nil && l.wide() {
		l.null, err = l.nullMinusTwoLog(ctx)
	}
	return err
}

// wide reports whether there are enough columns for noise to fit nearly exactly.
func (l *likelihood) wide() bool { return l.columns > wideShare*l.observations }

// counts reports whether the rows are counts of a known variance. A table of them may well
// need a parameter for each cell, and its deviance is then still a sound guide.
func (l *likelihood) counts() bool {
	single := l.family.Response.HasClasses() && l.trials < 2*l.observations
	return !l.family.FreeDispersion && !l.full && l.prob.Y.Events() == nil && !single
}

// values returns c along the path, given each solution's degrees of freedom.
func (l *likelihood) values(c Criterion, df []float64) []float64 {
	values := make([]float64, len(df))
	for k, s := range l.path.Solutions {
		values[k] = l.misfit(l.deviance[k]) + l.charge(c, df[k], len(s.Support))
	}
	return values
}

// misfit returns −2 log-likelihood, less a constant, at a mean deviance D. That is
// N·D for N trials, or N·log D once a free dispersion is estimated by D.
func (l *likelihood) misfit(deviance float64) float64 {
	if !l.family.FreeDispersion || l.full {
		return l.trials * deviance
	}
	// Below the floor a deviance is rounding error, and its logarithm noise. Squared
	// residuals keep twice the digits of a difference of likelihoods.
	floor := 1e-16
	if l.family.Quadratic {
		floor = 1e-24
	}
	// The pinball loss estimates the scale of an asymmetric Laplace distribution, and not its square.
	powers := float64(l.prob.Y.Width())
	if quantiles := len(l.family.Quantiles); quantiles > 0 {
		powers = 2 * float64(quantiles)
	}
	return l.trials * powers * math.Log(max(deviance, floor*l.path.NullDeviance, 1e-300))
}

// charge returns what c adds for a model of so many degrees of freedom and columns.
//
// The usual charges assume many observations for each parameter. On wide data each
// output, with k degrees of freedom, is charged 2k(k + 1)/(n − k − 1) as well (Hurvich
// and Tsai 1989), which outgrows the gain of a nearly exact fit.
func (l *likelihood) charge(c Criterion, df float64, size int) float64 {
	charge := df * math.Log(l.observations)
	switch c {
	case AIC:
		charge = 2 * df
	case EBIC:
		charge += 2 * combin.LogGeneralizedBinomial(float64(len(l.scale)), float64(size))
	}
	if l.wide() && !l.counts() {
		k := df / l.outputs
		charge += 2 * df * (k + 1) / max(l.observations-k-1, 0.5)
	}
	return charge
}

// checkWide refuses a choice on wide data that noise alone could explain. It names
// EBIC as the remedy only if EBIC's own choice would pass.
func (l *likelihood) checkWide(s *Selection) error {
	if !l.wide() || len(s.DF) == 1 {
		return nil
	}
	// AIC and BIC take no account of how many columns there were to pick from. There is
	// signal if a model beats the null one by EBIC with γ = ½, which lies midway to BIC.
	// At γ = 1 the penalty's shrinkage would hide too much of it.
	ebic, midway := l.values(EBIC, s.DF), l.values(BIC, s.DF)
	for k := range midway {
		midway[k] = (midway[k] + ebic[k]) / 2
	}
	// The null model is the first, unless the grid starts below λmax.
	null, nullDF := midway[0], s.DF[0]
	if l.path.Solutions[0].Lambda < l.path.LambdaMax*(1-1e-9) {
		nullDF = l.intercepts(int(l.outputs)) + float64(len(l.path.Solutions[0].Parameters))
		null = l.misfit(l.null) + l.charge(BIC, nullDF, 0)
	}
	fault := func(k int) string {
		switch {
		case l.columns >= l.observations && s.DF[k] > wideShare*l.observations*l.outputs:
			return "nearly interpolates the rows"
		case s.DF[k] > nullDF+fewColumns && floats.Min(midway) >= null:
			return "fits no better than noise could"
		}
		return ""
	}
	if fault(s.Best) == "" {
		return nil
	}
	remedy := "use ebic, which allows for the number of columns, or cross-validate"
	if fault(floats.MinIdx(ebic)) != "" {
		remedy = "cross-validate"
	}
	return fmt.Errorf("cv: %v cannot choose among %.0f columns on %d rows: its best model, of %d columns, %s; %s",
		s.Criterion, l.columns, len(positive(l.weight)), len(l.path.Solutions[s.Best].Support), fault(s.Best), remedy)
}
