package infer

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
)

// estimateParameters returns the unpenalised estimates of a family's own parameters, unless they are thresholds.
//
// It fixes θ or a power at its estimate. They are orthogonal to the coefficients, whose standard errors
// therefore hold, as in R's glm.nb. Thresholds stay free, so the information allows for them.
func estimateParameters(ctx context.Context, prob *glmpath.Problem, opts Options) ([]float64, error) {
	own := family.Describe(prob.Family).Parameters
	const onlyItsOwn = "an ordinal model has only its own standard errors; leave it out"
	switch {
	case own == nil:
		return nil, nil
	case own.Thresholds && opts.Sandwich != None:
		return nil, badField("Sandwich", onlyItsOwn)
	case own.Thresholds && opts.Quasi:
		return nil, badField("Quasi", onlyItsOwn)
	case own.Thresholds:
		return nil, nil
	}
	plain := *prob
	plain.Penalty, plain.Adaptive = nil, false
	path, err := glmpath.Fit(ctx, plain, glmpath.Options{Lambda: []float64{0}, Threads: opts.Threads})
	if err != nil {
		return nil, err
	}
	values := path.Solutions[0].Parameters
	prob.Family, err = family.At(prob.Family, values)
	return values, err
}

// thresholds returns those that go with the table's coefficients. The fit's own η is less a
// constant, since its columns are centred, and the first row tells which.
func (v *variance) thresholds() []float64 {
	thresholds, _ := v.loss.(family.Estimator).Estimate(v.eta, nil)
	shift := v.offset[0] - v.eta[0]
	for _, j := range v.columns {
		if value := v.estimate(0, j).Value; numeric.Finite(value) {
			shift += value * v.x.At(v.rows[0], j)
		}
	}
	floats.AddConst(shift, thresholds)
	return thresholds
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
