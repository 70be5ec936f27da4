package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/solver/newton"
)

// ownParameters follow a family's [family.Parameters] along a path, unless they are thresholds.
// The rows' loss is always the one at values.
type ownParameters struct {
	estimator family.Estimator
	values    []float64
	// mismatch is how far values were from the last estimate, which solver's point had after so many evaluations.
	mismatch    float64
	solver      *newton.Solver
	evaluations int
	unsettled   bool       // at some λ
	past        []estimate // at the last three values of λ, the latest last
	// null holds the intercepts of the null model at values, and nullLoss its loss, or NaN if that is outdated.
	null     []float64
	nullLoss float64
}

type estimate struct {
	lambda float64
	values []float64
}

// settleNull completes the null model of a family that has parameters of its own.
func (f *fit) settleNull(rows nullSource) error {
	if f.family.Parameters == nil {
		return nil
	}
	loss := f.held.WholeLoss()
	if !f.family.Parameters.Thresholds {
		loss, _ = f.prob.Family.Loss(f.prob.Y, f.held.LossWeights) // which has accepted these rows
	}
	estimator, ok := loss.(family.Estimator)
	if !ok || f.family.Parameters.At == nil || f.family.Quadratic {
		return badField("Family", "it has Parameters, so they need their At, "+
			"and its loss must be a family.Estimator that is not Quadratic")
	}
	if f.family.Parameters.Thresholds {
		return nil
	}
	f.own = &ownParameters{estimator: estimator}
	for range mostRounds {
		values, _ := estimator.Estimate(f.held.Eta(), f.own.values)
		if f.own.values != nil && distance(values, f.own.values) <= 1e-9 {
			break
		}
		if err := f.useParameters(values); err != nil {
			return badField("Family", "it refuses its own estimate: %v", err)
		}
		if f.null.perfect {
			break
		}
		if err := f.fitNull(rows); err != nil {
			return err
		}
	}
	f.own.null, f.own.nullLoss = slices.Clone(f.null.intercepts), f.null.loss
	return nil
}

// useParameters gives the rows the loss at values. A solver must then evaluate it anew.
func (f *fit) useParameters(values []float64) error {
	fixed, err := family.At(f.prob.Family, values)
	if err == nil {
		err = f.held.Rebind(fixed)
	}
	if err == nil {
		f.own.values, f.own.nullLoss = values, math.NaN()
	}
	return err
}

// restoreParameters goes back to values that were in use before, if the family has any that alternate.
func (f *fit) restoreParameters(values []float64) {
	if f.own != nil && !slices.Equal(values, f.own.values) {
		_ = f.useParameters(values) // The family has accepted them once.
	}
}

// lendParameters has another fit on the same rows start from the null model's, and returns what takes them back.
func (f *fit) lendParameters(other *fit) (restore func()) {
	if f.own == nil {
		return func() {}
	}
	other.own = &ownParameters{estimator: f.own.estimator, values: f.own.values, null: slices.Clone(f.own.null)}
	return func() { _ = f.useParameters(f.own.values) } // The family has accepted them once.
}

// reportParameters completes a solution, which has its slopes, with the family's own parameters.
// Its certificate then covers them, and the deviance that it explains is the null model's at them.
func (f *fit) reportParameters(s *Solution, solver *newton.Solver) {
	var violation float64
	switch o := f.own; {
	case f.family.Parameters == nil:
		return
	case o == nil:
		s.Parameters, violation = f.held.WholeLoss().(family.Estimator).Estimate(f.held.Eta(), nil)
		violation *= min(1, f.columnSize) / f.violationScale(s.Lambda) // as the intercept's would be
		// The columns were centred.
		var shift float64
		for i, j := range s.Support {
			shift += s.Slopes[0][i] * f.layout.Scaling.Mean[j]
		}
		for k := range s.Parameters {
			s.Parameters[k] += shift
			if k > 0 { // Rounding must not close a narrow class.
				s.Parameters[k] = max(s.Parameters[k], math.Nextafter(s.Parameters[k-1], math.Inf(1)))
			}
		}
	default:
		s.Parameters, violation = slices.Clone(o.values), o.mismatch
		if math.IsNaN(o.nullLoss) {
			o.nullLoss = f.held.NullLoss(o.null)
		}
		if !f.null.final {
			s.Explained = 1 - solver.Loss/o.nullLoss
		}
	}
	if !f.null.final {
		s.KKT = max(s.KKT, violation)
		s.Converged = s.KKT <= f.opts.Tol
	}
}

// parametersNear returns those of the first solution at lambda or below.
func (f *fit) parametersNear(lambda float64) (values []float64) {
	for _, s := range f.path.Solutions {
		values = s.Parameters
		if s.Lambda <= lambda {
			break
		}
	}
	return values
}
