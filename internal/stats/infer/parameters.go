package infer

import (
	"context"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

// estimateParameters returns the unpenalised estimates of a family's own parameters, if it has any.
//
// It fixes θ or a power at its estimate. They are orthogonal to the coefficients, whose standard errors
// therefore hold, as in R's glm.nb. Thresholds stay free, so the information allows for them.
func estimateParameters(ctx context.Context, prob *glmpath.Problem, opts Options) ([]float64, error) {
	own := family.Describe(prob.Family).Parameters
	if own == nil {
		return nil, nil
	}
	if own.Thresholds && opts.Sandwich != None {
		return nil, badField("Sandwich", "an ordinal model has only its own standard errors; leave it out")
	}
	plain := *prob
	plain.Penalty, plain.Adaptive = nil, false
	path, err := glmpath.Fit(ctx, plain, glmpath.Options{Lambda: []float64{0}, Threads: opts.Threads})
	if err != nil {
		return nil, err
	}
	values := path.Solutions[0].Parameters
	if !own.Thresholds {
		prob.Family, err = family.At(prob.Family, values)
	}
	return values, err
}

// countParameters charges the likelihood of a fit for the family's own parameters. Thresholds are
// like coefficients, and a free dispersion has been counted already.
func (f *fit) countParameters(l *Likelihood, count int) {
	if f.model.Parameters != nil {
		l.ResidualDF, l.NullDF = l.ResidualDF-count, l.NullDF-count
	} else if f.model.Dispersion > 0 {
		count--
	}
	l.charge(float64(count), f.observations())
}
