package glmpath

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// firstStageRidge is the first stage's λ as a share of the trace of the null
// model's Hessian. It barely shrinks a few columns, yet keeps any number well conditioned.
const firstStageRidge = 1e-3

// AdaptiveFactors returns the penalty factors of the adaptive lasso (Zou 2006),
// which a fit uses when [Problem.Adaptive] is set.
//
// The first stage is ridge on standardised columns, or on the penalty's groups if
// it orthonormalises them, at λ = 0.001·p·h. Here p counts the penalised columns
// and h is the null model's mean curvature: 1 for a Gaussian response. The size
// of a column or group is the root mean square of its coefficients there, over
// all responses. Its factor is the problem's own, times the largest size, divided
// by its size; a size of 0 excludes it.
//
// The factors thus depend on no unit of measurement, and on no row of weight 0.
// Of opts, only Tol, MaxIter and Threads are used.
func AdaptiveFactors(ctx context.Context, prob Problem, opts Options) ([]float64, error) {
	return storage.Guard(prob.X, func() ([]float64, error) { return adaptiveFactors(ctx, prob, opts) })
}

func adaptiveFactors(ctx context.Context, prob Problem, opts Options) ([]float64, error) {
	if err := prob.checkRows(); err != nil {
		return nil, err
	}
	prob.Adaptive = true
	n, p := prob.X.Dims()
	f, err := newFit(ctx, prob, opts, p)
	if err != nil {
		return nil, err
	}
	f.rows = n
	if err := f.openAsRows(storage.Of(prob.X)); err != nil {
		return nil, err
	}
	f.unscale()
	if err := f.adapt(); err != nil {
		return nil, err
	}
	return f.prob.PenaltyFactor, nil
}

// adapt replaces the penalty factors of an opened problem with the adaptive ones.
func (f *fit) adapt() error {
	factors := slices.Repeat([]float64{1}, f.columns)
	copy(factors, f.prob.PenaltyFactor)
	f.prob.PenaltyFactor = factors
	var penalised []int
	for j, factor := range factors {
		if factor > 0 && numeric.Finite(factor) && f.design.Scaling.Inverse[j] != 0 {
			penalised = append(penalised, j)
		}
	}
	if len(penalised) == 0 || f.null.perfect {
		return nil
	}
	first := f.firstStage(penalised)
	restore := f.lendParameters(first)
	path, err := first.run()
	restore()
	if err != nil {
		return err
	}
	if !path.Solutions[0].Converged {
		f.warn("the first stage of the adaptive fit did not converge, " +
			"so its penalty factors are approximate; raise the iteration limit")
	}

	size, largest := f.sizes(first), 0.0
	for _, j := range penalised {
		largest = max(largest, size(j))
	}
	for j, factor := range factors {
		if factor > 0 && numeric.Finite(factor) && largest > 0 {
			factors[j] *= largest / size(j)
		}
	}
	return nil
}

// firstStage returns the ridge fit, on the data that f has opened.
func (f *fit) firstStage(penalised []int) *fit {
	first := f.branch()
	prob := &first.prob
	prob.Adaptive, prob.NoScaleResponse, prob.PenaltyFactor = false, true, slices.Clone(prob.PenaltyFactor)
	for j, factor := range prob.PenaltyFactor {
		if factor > 0 && numeric.Finite(factor) {
			prob.PenaltyFactor[j] = 1
		}
	}
	prob.Penalty = penalty.Ridge{}
	if grouped, ok := f.prob.Penalty.(penalty.Grouped); ok && f.penalty.Orthonormal {
		prob.Penalty = penalty.GroupElasticNet{Of: grouped.Groups()}
	}
	first.penalty = penalty.Describe(prob.Penalty)
	first.penalty.AsGiven = f.penalty.AsGiven
	first.opts = Options{
		Lambda: []float64{firstStageRidge * float64(len(penalised)) * f.null.curvature},
		Tol:    f.opts.Tol, MaxIter: f.opts.MaxIter, Threads: f.opts.Threads,
		Screen: screen.Auto, BoundHessian: f.opts.BoundHessian,
	}
	return first
}

// sizes returns a function that gives the root mean square of the first stage's
// coefficients in a column's group, on the working scale.
func (f *fit) sizes(first *fit) func(j int) float64 {
	groupOf := func(j int) int { return j }
	if grouped, ok := f.prob.Penalty.(penalty.Grouped); ok {
		labels := grouped.Groups()
		groupOf = func(j int) int { return labels[j] }
	}
	type tally struct{ squares, count float64 }
	tallies := make(map[int]tally)
	for c := len(f.null.intercepts); c < first.solver.Set.Len(); c++ {
		group, b := groupOf(int(first.solver.Set.Column[c])), first.solver.X[c]
		tallies[group] = tally{tallies[group].squares + b*b, tallies[group].count + 1}
	}
	return func(j int) float64 {
		t := tallies[groupOf(j)]
		return math.Sqrt(t.squares / max(1, t.count))
	}
}
