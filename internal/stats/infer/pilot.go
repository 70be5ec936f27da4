package infer

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

const (
	// pilotGrid is the number of λ values that propose a pilot.
	pilotGrid = 50
	// lookAhead is how far beyond twice the best size the search for a pilot goes.
	lookAhead = 30
	// The extended BIC weighs the number of models of a size by γ. At 1, a column must
	// be about as significant as Bonferroni's rule asks.
	pilotGamma, strictGamma = 0.5, 1.0
)

// A pilot is the model from which the debiased lasso starts.
type pilot struct {
	*fit
	null *fit
	// strict has only the columns that are beyond doubt, and gives the noise's variance.
	// A column that the pilot takes by chance is one that fits the noise best, so the
	// pilot's own residuals are too small. Yet a strict pilot would miss more effects,
	// and so bias the columns correlated with them.
	strict *fit
	// passedOver says that a model with a better criterion was separated.
	passedOver bool
}

// newPilot refits the models along the lasso's path without the penalty, and keeps
// the one of least extended BIC (Chen and Chen 2008):
//
//	−2ℓ + k·log n + 2γ·log C(p, k),
//
// where k of the p penalised columns are in the model.
func (s *sample) newPilot(ctx context.Context, prob glmpath.Problem, threads int) (*pilot, error) {
	forced := slices.DeleteFunc(slices.Clone(s.columns), func(j int) bool { return factorOf(prob, j) > 0 })
	p, err := s.smallestPilot(ctx, forced)
	if err != nil {
		return nil, err
	}
	path, err := glmpath.Fit(ctx, prob, glmpath.Options{
		NumLambda: pilotGrid, MaxNonzero: len(forced) + max(1, (s.n-len(forced))/2), Threads: threads,
	})
	if err != nil {
		return nil, err
	}
	fixed, previous := p.basis.rank(), forced
	criterion := func(f *fit, gamma float64) float64 {
		size := float64(max(0, f.basis.rank()-fixed))
		models := combin.LogGeneralizedBinomial(float64(len(s.columns)-len(forced)), size)
		return f.misfit(p.null) + size*math.Log(float64(s.n)) + 2*gamma*models
	}
	for _, solution := range path.Solutions {
		support := slices.Compact(slices.Sorted(slices.Values(slices.Concat(forced, solution.Support))))
		if len(support) > 2*p.basis.rank()+lookAhead {
			break
		}
		if slices.Equal(support, previous) {
			continue
		}
		previous = support
		f, err := p.null.extend(ctx, support)
		if err != nil {
			return nil, err
		}
		// Separation by several columns at once gives a deviance near 0 that says nothing of the model.
		switch {
		case !(criterion(f, pilotGamma) < criterion(p.fit, pilotGamma)) || !f.converged || f.basis.rank() >= s.n:
			continue
		case f.escape != nil && !f.isSeparatedSingly(p.null):
			p.passedOver = true
			continue
		}
		p.fit, p.passedOver = f, false
		if criterion(f, strictGamma) < criterion(p.strict, strictGamma) {
			p.strict = f
		}
	}
	return p, nil
}

// smallestPilot fits the unpenalised columns alone.
func (s *sample) smallestPilot(ctx context.Context, forced []int) (*pilot, error) {
	null, err := s.null(ctx)
	if err != nil {
		return nil, err
	}
	f, err := null.extend(ctx, forced)
	switch {
	case err != nil:
		return nil, err
	case f.basis.rank() >= s.n-1:
		return nil, badField("X", "its %d rows are too few to estimate the errors from; "+
			"use more rows, or penalise more of the columns", s.n)
	case f.escape != nil || !f.converged:
		return nil, badField("Y", "the intercept and the unpenalised columns alone predict some outcomes "+
			"perfectly (separation); check that the response varies, or penalise those columns")
	}
	return &pilot{fit: f, null: null, strict: f}, nil
}

// warnings says why the pilot may be a poor start.
func (p *pilot) warnings() []string {
	warnings := p.fit.warnings(p.null)
	if p.passedOver {
		warnings = append(warnings, "separation: the best model predicts some outcomes perfectly, so a smaller "+
			"one served as the pilot; the largest estimates may be too near 0, and other effects hidden")
	}
	return warnings
}

// support lists the fit's columns, without the intercept.
func (f *fit) support() []int {
	if f.intercept {
		return f.basis.columns[1:]
	}
	return f.basis.columns
}

// coefficient returns that of column j in a fit with one output, or 0 if it is left out.
func (f *fit) coefficient(j int) float64 {
	at, selected := slices.BinarySearch(f.basis.columns, j)
	if !selected {
		return 0
	}
	contrast := make([]float64, len(f.coef))
	f.basis.contrast(contrast, at)
	return kernel.Dot(contrast, f.coef)
}

// misfit is −2ℓ up to a constant. With the deviance D it is D/φ + n·log φ, at the
// likeliest dispersion that the family allows: φ = D/n, or at least 1, or just 1.
func (f *fit) misfit(null *fit) float64 {
	n, deviance := float64(f.n), 2*f.value
	switch {
	case f.model.FreeDispersion:
		return n * math.Log(max(deviance, 1e-24*null.value)) // so that perfect fits tie
	case deviance > n && f.mayBeOverdispersed():
		return n * (1 + math.Log(deviance/n))
	}
	return deviance
}
