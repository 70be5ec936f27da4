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

// mostRounds limits the alternation between the coefficients and the parameters at one λ.
const mostRounds = 100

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

// alternate is [fit.solve] for a family that has parameters. It goes between the coefficients and
// their estimate, until either leaves the other as it is.
func (f *fit) alternate(solver *newton.Solver, lambda, tol float64) (moved bool) {
	o := f.own
	near := f.opts.Tol / 2
	if lambda == 0 {
		near *= 1e-3
	}
	guess := o.extrapolate(lambda)
	if guess != nil && distance(guess, o.values) > near/2 && f.useParameters(guess) == nil {
		solver.Reload(lambda)
		moved = true
	}
	moved = solver.Solve(lambda, tol) || moved
	// Each round leaves a share ρ of the last one's residual, so a step 1/(1 − ρ) times as long ends them.
	var residual []float64
	gain := 1.0
	for round := 0; o.solver != solver || o.evaluations != solver.Work.Evaluations || o.mismatch > near; round++ {
		values, _ := o.estimator.Estimate(f.held.Eta(), o.values)
		o.mismatch, o.solver, o.evaluations = distance(values, o.values), solver, solver.Work.Evaluations
		if o.mismatch > near && round == mostRounds && !o.unsettled {
			o.unsettled = true
			f.warn("the family's own parameters did not settle at λ = %.3g, as happens when a model of few rows "+
				"fits them too well; use a larger λ, or give their values", lambda)
		}
		if o.mismatch <= near || round == mostRounds || solver.Budget <= 0 || f.ctx.Err() != nil {
			break
		}
		residual, gain = secant(residual, gain, o.values, values)
		leapt := gain != 1 && f.useParameters(towards(o.values, values, gain)) == nil
		if !leapt && f.useParameters(values) != nil {
			break
		}
		solver.Reload(lambda)
		moved = true
		if !solver.Solve(lambda, tol) {
			if !leapt {
				o.mismatch, o.evaluations = 0, solver.Work.Evaluations
			}
			residual, gain = nil, 1
		}
	}
	if lambda > 0 {
		o.past = slices.DeleteFunc(o.past, func(e estimate) bool { return e.lambda <= lambda })
		o.past = append(o.past[max(0, len(o.past)-2):], estimate{lambda, o.values})
	}
	return moved
}

// secant returns the relative residual of an estimate, and the gain to follow it by, given the last of each.
func secant(last []float64, gain float64, values, estimate []float64) ([]float64, float64) {
	const least, most = 0.05, 8
	residual := make([]float64, len(values))
	var along, square float64
	for k := range residual {
		residual[k] = relativeChange(values[k], estimate[k])
		if last != nil {
			along, square = along+residual[k]*last[k], square+last[k]*last[k]
		}
	}
	// A small share is not worth a leap, which costs a round to confirm.
	if rho := along / square; square > 0 && math.Abs(rho) > 0.1 {
		gain = min(max(gain/max(1-rho, 0.5*math.Abs(1-rho), 0.2), least), most)
	}
	return residual, gain
}

// extrapolate returns the parabola through the last three estimates at a new λ, or nil if it has nothing to say.
func (o *ownParameters) extrapolate(lambda float64) []float64 {
	if len(o.past) < 3 || lambda == 0 || lambda >= o.past[2].lambda {
		return nil
	}
	a, b, c := o.past[0], o.past[1], o.past[2]
	if c.lambda-lambda > 2*min(a.lambda-b.lambda, b.lambda-c.lambda) {
		return nil
	}
	// Neville's scheme.
	along := func(from, to estimate) float64 { return (lambda - from.lambda) / (to.lambda - from.lambda) }
	guess := towards(towards(a.values, b.values, along(a, b)), towards(b.values, c.values, along(b, c)), along(a, c))
	if !(distance(guess, c.values) < 0.3) {
		return nil
	}
	return guess
}

// towards goes t times the way from a to b: in ratios where they have one sign, and otherwise in differences.
func towards(a, b []float64, t float64) []float64 {
	values := make([]float64, len(a))
	for k := range values {
		values[k] = a[k] + t*(b[k]-a[k])
		if a[k]*b[k] > 0 {
			values[k] = a[k] * math.Pow(b[k]/a[k], t)
		}
	}
	return values
}

func relativeChange(from, to float64) float64 {
	if from == to {
		return 0
	}
	return (to - from) / max(math.Abs(from), math.Abs(to))
}

// distance returns the largest relative difference, which is +Inf if the lengths differ.
func distance(a, b []float64) (largest float64) {
	if len(a) != len(b) {
		return math.Inf(1)
	}
	for k := range a {
		largest = max(largest, math.Abs(relativeChange(a[k], b[k])))
	}
	return largest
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
