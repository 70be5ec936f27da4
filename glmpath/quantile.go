package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/solver/pinball"
	"github.com/lariat-stats/lariat/penalty"
)

// solve minimises over a solver's working set, by the method that suits the loss.
func (f *fit) solve(solver *newton.Solver, lambda, tol float64) (moved bool) {
	if f.pinball != nil {
		return f.pinball.Solve(solver, lambda, tol)
	}
	if f.own != nil {
		return f.alternate(solver, lambda, tol)
	}
	return solver.Solve(lambda, tol)
}

// openQuantiles is [fit.openAsRows] for the pinball loss.
func (f *fit) openQuantiles(data objective.Data) (err error) {
	if _, err := data.Family.Loss(data.Y, data.LossWeights); err != nil {
		return err
	}
	taus := f.family.Quantiles
	if err := f.prob.checkOffset(len(taus)); err != nil {
		return err
	}
	f.pinball, err = pinball.New(f.ctx, data, taus, !f.prob.NoIntercept, f.opts.Threads)
	if err != nil {
		return err
	}
	f.source, f.held = f.pinball.Rows, f.pinball.Rows
	if !f.prob.NoIntercept {
		f.null.intercepts = f.pinball.Intercepts
	}
	f.null.outputs = len(taus)
	solver, err := f.nullSolver()
	if err != nil {
		return err
	}
	f.null.loss, f.null.residual = solver.Loss, absSum(f.held.Residual())
	f.null.perfect, f.null.spread = f.pinball.Zeros() == f.weighedRows()*len(taus), normalMAD*f.pinball.Spread
	// On average the loss curves as much as the residuals' density at 0, which is taken to be a normal's.
	f.null.curvature = 1 / (math.Sqrt(2*math.Pi) * f.null.spread)
	f.design, err = f.held.Standardise(f.centred(), f.scaled())
	return nameValue(err)
}

// weighedRows counts those of positive weight.
func (f *fit) weighedRows() (count int) {
	for _, w := range f.held.Weights {
		if w > 0 {
			count++
		}
	}
	return count
}

// untie finds the subgradients that make the largest score least, at the start of a quantile path, and
// renews the scores. It returns a score up to which they are only its own error.
//
// If more residuals are zero than there are free coefficients, many subgradients would do, and any
// but the best overstates λmax. In fact λmax·α is the most that the loss can fall for each unit of
// the penalty's kinks. So a solution at a smaller λ gives a lower bound on it, where the next solve is
// made, until one stays at the start (Dinkelbach 1967).
func (f *fit) untie(scores []float64) (noise float64) {
	const mostRounds, least = 50, 1e-6
	top := slices.Max(scores)
	if f.pinball == nil || f.pinball.Zeros() <= f.solver.Set.Len() || f.layout.HasProximal || top == 0 {
		return 0
	}
	scout := f.kinksOnly()
	start, loss := slices.Clone(f.solver.X), f.solver.Loss
	for round, lambda, bounded := 0, 0.9*top, false; round < mostRounds && f.ctx.Err() == nil; round++ {
		scout.solveAll(lambda, scores)
		switch size := scout.solver.Set.Value(scout.solver.X); {
		case size > 0:
			margin := 1e-9 * math.Pow(10, float64(round)/5) // so that rounding cannot prolong it
			lambda, bounded = max(lambda, (loss-scout.solver.Loss)/size)*(1+margin), true
		case bounded:
			round = mostRounds
		case lambda < least*top:
			round, noise = mostRounds, 2*lambda
			f.warn("so many responses tie at the quantile that no penalised column can move it, at any λ; " +
				"choose a quantile further from the ties, or for counts or classes another family")
		default:
			lambda = min(lambda, slices.Max(scores)) / 2
		}
	}
	f.source.Select(f.solver.Set.Column, f.solver.Set.Output)
	f.solver.Move(start)
	f.scorer.all(scores)
	return noise
}

// kinksOnly returns a fit at f's point whose penalty is proportional to the coefficients, and has f's scores.
func (f *fit) kinksOnly() *fit {
	scout, layout := *f, *f.layout
	forms := make([]penalty.Form, layout.Groups)
	for group := range forms {
		forms[group].Norm = 1 // as pure ridge is scored
		if form := f.layout.Form(int32(group)); layout.Alpha > 0 {
			forms[group] = penalty.Form{L1: form.L1 / layout.Alpha, Norm: form.Norm / layout.Alpha}
		}
	}
	layout.SetForms(forms...)
	scout.layout = &layout
	scout.solver = newton.New(f.ctx, f.source, &layout, f.null.intercepts, newton.Varying)
	scout.solver.Admit(layout.Unpenalised())
	scout.solver.Move(f.solver.X)
	return &scout
}

// solveAll solves at lambda, which may be larger than the last, and sets the scores there.
func (f *fit) solveAll(lambda float64, scores []float64) {
	admitted := make([]bool, len(scores))
	for _, t := range f.solver.Set.Terms[len(f.null.intercepts):] {
		admitted[t.Block] = true
	}
	for f.solver.Budget = f.opts.MaxIter; ; {
		f.solve(f.solver, lambda, 1e-7*lambda)
		f.scorer.all(scores)
		// The worst few are enough to go on with.
		worst := 0.0
		for block, score := range scores {
			if !admitted[block] {
				worst = max(worst, score)
			}
		}
		if worst <= lambda || f.solver.Budget <= 0 {
			return
		}
		for block, score := range scores {
			if !admitted[block] && score >= max(lambda, 0.9*worst) {
				admitted[block] = true
				f.solver.Admit([]int32{int32(block)})
			}
		}
	}
}
