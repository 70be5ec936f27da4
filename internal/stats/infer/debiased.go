package infer

import (
	"context"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/internal/text/document"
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

// debiasedTable is [Debiased] on a matrix that is safe to read. Each column's
// correction reads only the pilot, so the columns can be taken in parallel.
func debiasedTable(ctx context.Context, prob glmpath.Problem, opts Options) (*Table, error) {
	prob.Penalty, prob.Lower, prob.Upper, prob.NoStandardize, prob.Adaptive = nil, nil, nil, false, false
	if err := validate(ctx, &prob, opts.Threads); err != nil {
		return nil, err
	}
	s, err := newSample(prob, opts)
	if err == nil {
		err = s.checkMemory(0)
	}
	if err != nil {
		return nil, err
	}
	if s.loss.Outputs() > 1 || s.model.Variance == nil || !s.model.Canonical && s.model.Response != family.TwoClasses {
		return nil, badField("Family", "the debiased lasso needs one Gaussian, binomial or Poisson response; "+
			"for this model set λ to 0, or use stability selection")
	}
	p, err := s.newPilot(ctx, prob, opts.Threads)
	if err != nil {
		return nil, err
	}
	c, err := p.newCorrection(ctx, opts)
	if err != nil {
		return nil, err
	}
	t := &Table{
		DF: c.df, Dispersion: []float64{c.dispersion}, Sandwich: opts.Sandwich,
		Pilot: p.support(), Warnings: p.warnings(),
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
		t.Warnings = append(t.Warnings, "some node-wise regressions did not converge, "+
			"so their intervals may be biased; remove columns that are nearly collinear")
	}
	// The errors allow for any dispersion, and a mild one may only be effects that the pilot missed.
	const mild = 2
	if !opts.Quasi && opts.Sandwich == None && p.overdispersion() > mild {
		t.Warnings = append(t.Warnings, "overdispersion: the dispersion is "+document.Number(c.dispersion)+
			", and the standard errors take it as the same in every row; if it may grow with the mean, use a sandwich")
	}
	t.Warnings = append(t.Warnings, p.nearSeparation(p.null, t)...)
	return t, nil
}
