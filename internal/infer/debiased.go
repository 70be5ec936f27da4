package infer

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/parallel"
	"github.com/lariat-stats/lariat/internal/storage"
)

const (
	pilotGrid = 50
	// ebicGamma weighs the number of models of a size in the extended BIC.
	ebicGamma = 0.5
	// patience is how far beyond twice the best size the search for a pilot goes.
	patience = 30
)

// Debiased returns debiased-lasso estimates of the slopes of a Gaussian,
// binomial or Poisson model (Zhang and Zhang 2014; van de Geer et al. 2014).
//
// The pilot is a relaxed lasso, so its large coefficients are not shrunk, and it
// stays unpenalised in every node-wise regression, so its errors cancel exactly.
// What bias remains comes from the coefficients too small for it to select. The
// estimates are of the true coefficients, so prob's penalty and bounds play no
// part, though its penalty factors do.
func Debiased(ctx context.Context, prob glmpath.Problem, opts Options) (*Table, error) {
	return storage.Guard(prob.X, func() (*Table, error) { return debiasedTable(ctx, prob, opts) })
}

func debiasedTable(ctx context.Context, prob glmpath.Problem, opts Options) (*Table, error) {
	prob.Penalty, prob.Lower, prob.Upper, prob.NoStandardize, prob.Adaptive = nil, nil, nil, false, false
	if err := validate(ctx, &prob, opts.Threads); err != nil {
		return nil, err
	}
	gaussian := is[family.Gaussian](prob.Family)
	if !(gaussian && prob.Y.Width() == 1 || is[family.Binomial](prob.Family) || is[family.Poisson](prob.Family)) {
		return nil, badField("Family", "the debiased lasso needs one Gaussian, binomial or Poisson response; for this model set λ to 0, or use stability selection")
	}
	s, err := newSample(prob, opts.Cluster)
	if err != nil {
		return nil, err
	}
	pilot, warnings, err := s.pilot(ctx, prob, opts.Threads)
	if err != nil {
		return nil, err
	}
	c, err := pilot.newCorrection(ctx, opts.Sandwich)
	if err != nil {
		return nil, err
	}
	t := &Table{DF: math.Inf(1), Dispersion: []float64{c.dispersion}, Pilot: pilot.support(), Warnings: warnings}
	if gaussian {
		t.DF = float64(s.n - pilot.basis.rank())
	}
	targets := slices.DeleteFunc(slices.Clone(s.columns), func(j int) bool { return !opts.reports(j) })
	t.Estimates = make([]Estimate, len(targets))
	c.nodes.shareGram(ctx, len(targets), opts.Threads)
	err = runTasks(ctx, opts.Threads, len(targets), opts.Progress, func(task int) (err error) {
		t.Estimates[task], err = c.estimate(ctx, targets[task])
		return err
	})
	if err != nil {
		return nil, err
	}
	if c.nodes.unconverged.Load() {
		t.Warnings = append(t.Warnings, "some node-wise regressions did not converge, so their intervals may be biased; remove columns that are nearly collinear")
	}
	return t, nil
}

// runTasks returns the context's error, or else that of the first task to have one.
func runTasks(ctx context.Context, threads, tasks int, progress func(done, total int), do func(task int) error) error {
	var mu sync.Mutex
	errs, done := make([]error, tasks), 0
	parallel.For(parallel.Threads(threads), tasks, func(task, _ int) {
		if ctx.Err() != nil {
			return
		}
		errs[task] = do(task)
		mu.Lock()
		defer mu.Unlock()
		if done++; progress != nil {
			progress(done, tasks)
		}
	})
	if at := slices.IndexFunc(errs, func(err error) bool { return err != nil }); at >= 0 && ctx.Err() == nil {
		return errs[at]
	}
	return ctx.Err()
}

// support lists the fit's columns, without the intercept.
func (f *fit) support() []int {
	if f.intercept {
		return f.basis.columns[1:]
	}
	return f.basis.columns
}

// pilot refits the models along the lasso's path without the penalty, and
// returns the one with the least extended BIC (Chen and Chen 2008).
func (s *sample) pilot(ctx context.Context, prob glmpath.Problem, threads int) (best *fit, warnings []string, err error) {
	null, err := s.null(ctx)
	if err != nil {
		return nil, nil, err
	}
	forced := slices.DeleteFunc(slices.Clone(s.columns), func(j int) bool { return factorOf(prob, j) > 0 })
	if best, err = null.extend(ctx, forced); err != nil {
		return nil, nil, err
	}
	switch {
	case best.basis.rank() >= s.n-1:
		return nil, nil, badField("X", "its %d rows are too few to estimate the errors from; use more rows, or penalise more of the columns", s.n)
	case best.escape != nil || !best.converged:
		return nil, nil, badField("Y", "the intercept and the unpenalised columns alone predict some outcomes perfectly (separation); check that the response varies, or penalise those columns")
	}
	path, err := glmpath.Fit(ctx, prob, glmpath.Options{NumLambda: pilotGrid, MaxNonzero: len(forced) + max(1, (s.n-len(forced))/2), Threads: threads})
	if err != nil {
		return nil, nil, err
	}
	fixed, previous := best.basis.rank(), forced
	criterion := func(f *fit) float64 {
		size := float64(max(0, f.basis.rank()-fixed))
		models := combin.LogGeneralizedBinomial(float64(len(s.columns)-len(forced)), size)
		return f.misfit(null) + size*math.Log(float64(s.n)) + 2*ebicGamma*models
	}
	least, separated := criterion(best), false
	for _, solution := range path.Solutions {
		support := slices.Compact(slices.Sorted(slices.Values(slices.Concat(forced, solution.Support))))
		if len(support) > 2*best.basis.rank()+patience {
			break
		}
		if slices.Equal(support, previous) {
			continue
		}
		previous = support
		f, err := null.extend(ctx, support)
		if err != nil {
			return nil, nil, err
		}
		switch value := criterion(f); {
		case !(value < least) || !f.converged || f.basis.rank() >= s.n:
		case f.escape != nil:
			separated = true
		default:
			best, least, separated = f, value, false
		}
	}
	if warnings = best.warnings(null); separated {
		warnings = append(warnings, "separation: the best model predicts some outcomes perfectly, so a smaller one served as the pilot, and the largest estimates are too near 0")
	}
	return best, warnings, nil
}

// mayBeOverdispersed is false for single trials, whose mean fixes their variance.
func (s *sample) mayBeOverdispersed() bool {
	return !is[family.Binomial](s.family) || slices.Max(s.prior) > 1 ||
		slices.ContainsFunc(s.share(), func(y float64) bool { return y != 0 && y != 1 })
}

// misfit is −2 log-likelihood up to a constant, at the likeliest dispersion.
func (f *fit) misfit(null *fit) float64 {
	n, deviance := float64(f.n), 2*f.value
	switch {
	case is[family.Gaussian](f.family):
		return n * math.Log(max(deviance, 1e-24*null.value)) // so that perfect fits tie
	case deviance > n && f.mayBeOverdispersed():
		return n * (1 + math.Log(deviance/n))
	}
	return deviance
}

// A correction takes one Newton step from a pilot, for one column at a time.
// All its vectors have their rows scaled by the roots of the working weights.
type correction struct {
	pilot      *fit
	nodes      *nodewise
	residual   []float64 // Pearson's
	dispersion float64
	meat       *meat // nil without a sandwich
}

func (f *fit) newCorrection(ctx context.Context, kind Sandwich) (c *correction, err error) {
	working := f.workingWeights()
	c = &correction{pilot: f, residual: make([]float64, f.n), dispersion: 1}
	for i, h := range working {
		if h > 0 {
			c.residual[i] = -f.grad[i] / math.Sqrt(h)
		}
	}
	// The effects that the pilot misses act as noise, so counts may be overdispersed too.
	switch estimated := f.pearson(0, working) / float64(f.n-f.basis.rank()); {
	case f.hasDispersion():
		c.dispersion = estimated
	case f.mayBeOverdispersed():
		c.dispersion = max(1, estimated)
	}
	if kind != None {
		v, err := f.newVariance(ctx, kind)
		if err != nil {
			return nil, err
		}
		c.meat = v.meat
	}
	c.nodes, err = f.newNodewise(ctx, working)
	return c, err
}

func (c *correction) estimate(ctx context.Context, j int) (Estimate, error) {
	e := Estimate{Column: j, Value: math.NaN(), SE: math.NaN(), Status: Aliased}
	score, err := c.nodes.score(ctx, j)
	if score == nil {
		return e, err
	}
	e.Value, e.Status = kernel.Dot(score, c.residual), Estimated
	if at, selected := slices.BinarySearch(c.pilot.basis.columns, j); selected {
		contrast := make([]float64, len(c.pilot.coef))
		c.pilot.basis.contrast(contrast, at)
		e.Value += kernel.Dot(contrast, c.pilot.coef)
	}
	if e.SE = math.Sqrt(c.dispersion * kernel.Dot(score, score)); c.meat != nil {
		kernel.Mul(score, score, c.residual)
		e.SE = math.Sqrt(c.meat.variance(score))
	}
	return e, nil
}
