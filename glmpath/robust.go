package glmpath

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// normalMAD is the standard deviation of a normal distribution over its median absolute deviation.
const normalMAD = 1.482602218505602

// offResponse returns the response less the offset, for one output.
func (f *fit) offResponse() []float64 {
	residual := slices.Clone(f.prob.Y.Column(0))
	kernel.Axpy(-1, f.prob.Offset, residual)
	return residual
}

// guessScale finds the median and the spread for a robust loss, and gives a family that
// wants a scale that spread to start with. It is 0 only if the response is constant.
func (f *fit) guessScale() error {
	if !f.family.Robust {
		return nil
	}
	sample := numeric.Weigh(nil, f.offResponse(), f.held.Weights)
	if !f.prob.NoIntercept {
		f.null.median = numeric.Quantile(sample, 0.5)
	}
	f.null.spread = normalMAD * numeric.Spread(sample, f.null.median)
	if f.family.ForScale == nil {
		return nil
	}
	return f.useFamily(f.family.ForScale(cmp.Or(f.null.spread, 1)))
}

// useFamily puts another family of the same shape in the place of the problem's.
func (f *fit) useFamily(other family.Family) error {
	f.prob.Family, f.path.Family, f.family = other, other, family.Describe(other)
	return f.held.Rebind(other)
}

// learnScale gives the family the scale of the residuals, and fits the null model under the result.
func (f *fit) learnScale(forScale func(scale float64) family.Family) error {
	scale, err := f.residualScale(forScale)
	if err != nil {
		return err
	}
	if err := f.useFamily(forScale(scale)); err != nil {
		return err
	}
	if err := f.fitNull(nullRows{f.held, f}); err != nil {
		return err
	}
	f.design, err = f.held.Standardise(f.centred(), f.scaled())
	return err
}

// residualScale estimates σ, the scale of the errors. The response's own scale will not do, since the
// columns may explain nearly all of it.
//
// It fits a lasso under the family for σ, at a λ in proportion to σ, sets σ to the median absolute
// residual times [normalMAD], and repeats until σ stops falling. With ten rows for each column λ is next
// to nothing, and this is the usual iteration of robust regression. With fewer, λ is where noise alone
// would let in a column for every ten rows, and σ allows for the columns fitted.
func (f *fit) residualScale(forScale func(scale float64) family.Family) (float64, error) {
	const mostRounds, settled, least = 30, 0.99, 1e-4
	first := f.null.spread
	if first == 0 {
		return 1, nil // any would do, for there are no residuals
	}
	pilot := f.pilot()
	if err := pilot.layOut(); err != nil {
		return 0, err
	}
	loop, err := pilot.start()
	if err != nil {
		return 0, err
	}
	weights, rows := f.scaleWeights(), float64(f.weighedRows())
	columns := len(pilot.layout.Where(pilot.layout.Penalised))
	z := -distuv.UnitNormal.Quantile(min(0.5, rows/float64(20*columns)))
	scale, residual := first, make([]float64, f.rows)
	var sample []numeric.Weighted
	for range mostRounds {
		pilot.descend(loop, scale*max(1e-3, z/math.Sqrt(rows)))
		for i, eta := range f.held.Eta() {
			residual[i] = math.Abs(f.prob.Y.Column(0)[i] - eta)
		}
		sample = numeric.Weigh(sample[:0], residual, weights)
		next := normalMAD * numeric.Quantile(sample, 0.5)
		if z > 0 {
			next /= math.Sqrt(max(0.25, 1-float64(pilot.nonzero())/rows))
		}
		// Where most rows can be fitted exactly, σ would fall without end.
		next = max(next, least*first)
		if next > settled*scale || f.ctx.Err() != nil {
			return next, f.ctx.Err()
		}
		scale = next
		if err := f.held.Rebind(forScale(scale)); err != nil {
			return 0, err
		}
		pilot.solver.Move(pilot.solver.X)
	}
	return scale, nil
}

// scaleWeights returns the weights under which to take the median residual. If most responses tie
// at their median, their residuals would shrink with σ and tell nothing of the rest, so they get none.
func (f *fit) scaleWeights() []float64 {
	weights := slices.Clone(f.held.Weights)
	for i, y := range f.offResponse() {
		if y == f.null.median {
			weights[i] = 0
		}
	}
	if kernel.Sum(weights) > 0.5 {
		return f.held.Weights
	}
	return weights
}

// pilot returns a lasso on the data that f has opened. Of f's own penalty it keeps
// only which columns are excluded, so that every penalty has the same loss.
func (f *fit) pilot() *fit {
	f.unscale()
	pilot := f.branch()
	prob, scaling := &pilot.prob, f.design.Scaling
	prob.Penalty, prob.Lower, prob.Upper, prob.PenaltyFactor = penalty.Lasso{}, nil, nil, make([]float64, f.columns)
	for j := range prob.PenaltyFactor {
		prob.PenaltyFactor[j] = 1
		if !scaling.Scaled && scaling.SD[j] > 0 {
			prob.PenaltyFactor[j] = scaling.SD[j] * scaling.Inverse[j]
		}
		if f.prob.PenaltyFactor != nil && math.IsInf(f.prob.PenaltyFactor[j], 1) {
			prob.PenaltyFactor[j] = math.Inf(1)
		}
	}
	pilot.penalty = penalty.Describe(prob.Penalty)
	pilot.opts = Options{Tol: 1e-2, MaxIter: 100_000, Threads: f.opts.Threads, Screen: screen.Auto}
	return pilot
}

// nonzero counts the solver's coordinates that are not zero.
func (f *fit) nonzero() (count int) {
	for _, x := range f.solver.X {
		if x != 0 {
			count++
		}
	}
	return count
}

// warnOfUnits warns if a ridge part is far out of scale with a robust loss. Unlike that
// of least squares it is not divided by the response's scale.
func (f *fit) warnOfUnits() {
	const largest = 100
	if !f.family.Robust || f.layout.Groups == 0 || f.layout.Form(0).Ridge == 0 {
		return
	}
	// Pure ridge has nothing to swamp, and suits any units if λ is given to match.
	if f.null.spread > largest && (f.layout.Alpha > 0 || len(f.opts.Lambda) == 0) {
		f.warn("the response varies by about %.3g, and in such units the ridge part of the penalty holds every "+
			"coefficient near 0; divide the response by a number of that size, or use an α of 1", f.null.spread)
	}
}
