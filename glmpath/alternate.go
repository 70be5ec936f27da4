package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/solver/newton"
)

// mostRounds limits the alternation between the coefficients and the parameters at one λ.
const mostRounds = 100

// alternate is [fit.solve] for a family that has parameters. It goes between the coefficients and
// their estimate, until either leaves the other as it is.
func (f *fit) alternate(solver *newton.Solver, lambda, tol float64) (moved bool) {
	o, near := f.own, f.opts.Tol/2
	if lambda == 0 {
		near *= 1e-3
	}
	guess := o.extrapolate(lambda)
	if guess != nil && distance(guess, o.values) > near/2 && f.useParameters(guess) == nil {
		solver.Reload(lambda)
		moved = true
	}
	moved = solver.Solve(lambda, tol) || moved
	var search fixedPoint
	for round := 0; o.solver != solver || o.evaluations != solver.Work.Evaluations || o.mismatch > near; round++ {
		values, _ := o.estimator.Estimate(f.held.Eta(), o.values)
		o.mismatch, o.solver, o.evaluations = distance(values, o.values), solver, solver.Work.Evaluations
		if o.mismatch <= near || solver.Budget <= 0 || f.ctx.Err() != nil {
			break
		}
		if round == mostRounds {
			f.warnOfUnsettled(lambda)
			break
		}
		leap := search.next(o.values, values)
		leapt := leap != nil && f.useParameters(leap) == nil
		if !leapt && f.useParameters(values) != nil {
			break
		}
		if round == 3 || round == 8 {
			tol /= 10 // lest the estimate follow the solver's own error
		}
		solver.Reload(lambda)
		moved = true
		if !solver.Solve(lambda, tol) && !leapt {
			o.mismatch, o.evaluations = 0, solver.Work.Evaluations
		}
	}
	if lambda > 0 {
		o.past = slices.DeleteFunc(o.past, func(e estimate) bool { return e.lambda <= lambda })
		o.past = append(o.past[max(0, len(o.past)-2):], estimate{lambda, o.values})
	}
	return moved
}

func (f *fit) warnOfUnsettled(lambda float64) {
	if !f.own.unsettled {
		f.warn("the family's own parameters did not settle at λ = %.3g, as happens when their likelihood has "+
			"several peaks; use a larger λ, or give their values", lambda)
	}
	f.own.unsettled = true
}

// A fixedPoint seeks the values that are their own estimate. Taking each estimate in turn can crawl, or
// swing ever wider, since the parameters set the scale of the loss against the penalty. So it
// finds a root of the first value's residual: by secants until that changes sign, and then within the bracket.
type fixedPoint struct {
	last, opposite *attempt // the latest, and the latest with a residual of the other sign
}

// An attempt is some values, and their estimate once the coefficients have been solved for.
type attempt struct {
	values, estimate []float64
	residual         float64
}

// next returns the values to try, or nil if the estimate itself will do.
func (p *fixedPoint) next(values, estimate []float64) []float64 {
	const longest = 4 // a step beyond the last attempt, in lengths of the one before
	now, last := &attempt{values, estimate, relativeChange(values[0], estimate[0])}, p.last
	p.last = now
	if last == nil {
		return nil
	}
	crossed := now.residual*last.residual < 0
	if crossed {
		p.opposite = last
	}
	if p.opposite != nil && distance(values[:1], p.opposite.values[:1]) < 1e-4*math.Abs(now.residual) {
		p.opposite = nil // It has closed on a jump, which may be gone from here.
	}
	ratio := math.Abs(now.residual / last.residual)
	switch {
	case !(ratio > 0.05):
		return nil
	case p.opposite != nil && !crossed && ratio > 0.5:
		return now.mix(p.opposite, 0.5)
	case p.opposite != nil:
		return now.mix(p.opposite, now.residual/(now.residual-p.opposite.residual))
	case relativeChange(last.values[0], values[0])*now.residual <= 0:
		return nil
	case ratio < 1:
		return now.mix(last, -min(ratio/(1-ratio), longest))
	}
	return now.mix(last, -min(2*ratio, longest))
}

// mix goes t times the way to another attempt: the first value between the two tried, and any others
// between their estimates.
func (a *attempt) mix(b *attempt, t float64) []float64 {
	return append(towards(a.values[:1], b.values[:1], t), towards(a.estimate[1:], b.estimate[1:], t)...)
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
