package infer

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// Classical fits prob without its penalty, and returns the table that R's lm,
// glm, coxph or multinom gives. Weights are used as given. Of two aliased
// columns the later is dropped, and a multinomial's reference is class 0.
func Classical(ctx context.Context, prob glmpath.Problem, opts Options) (*Table, error) {
	return storage.Guard(prob.X, func() (*Table, error) { return classicalTable(ctx, prob, opts) })
}

// classicalTable is [Classical] on a matrix that is safe to read. The statistics have
//
//   - the sandwich's own degrees of freedom, if there is one;
//   - t on n − k, if the dispersion is estimated;
//   - and otherwise the normal distribution, which a warning doubts for overdispersed counts.
func classicalTable(ctx context.Context, prob glmpath.Problem, opts Options) (*Table, error) {
	if err := validate(ctx, &prob, opts.Threads); err != nil {
		return nil, err
	}
	parameters, err := estimateParameters(ctx, &prob, opts)
	if err != nil {
		return nil, err
	}
	s, err := newSample(prob, opts)
	if err == nil {
		err = s.checkMemory(2) // the information and its inverse
	}
	if err != nil {
		return nil, err
	}
	null, err := s.null(ctx)
	if err != nil {
		return nil, err
	}
	columns := s.columns
	if s.model.PartialLikelihood {
		columns, err = s.informative(ctx)
		if err != nil {
			return nil, err
		}
	}
	f, err := null.extend(ctx, columns)
	if err != nil {
		return nil, err
	}
	if s.estimatesDispersion() && f.basis.rank() == s.n {
		return nil, badField("Lambda", "at λ = 0 the model has a coefficient for each of its %d rows, "+
			"which leaves nothing to estimate the errors from; use fewer columns or a penalty", s.n)
	}
	t := &Table{DF: math.Inf(1), Sandwich: opts.Sandwich, Likelihood: f.likelihood(null), Warnings: f.warnings(null)}
	t.Precise, t.Family, t.Parameters = t.Warnings == nil, prob.Family, parameters
	if t.Sandwich == None && s.model.CompetingRisks {
		t.Sandwich = HC0 // The risk sets are weighted, so the information alone is no variance.
	}
	if t.Sandwich == None && s.model.Robust {
		t.Sandwich = HC1 // as is usual for an M-estimate
	}
	if t.Sandwich == None && !s.statesVariance() {
		t.Sandwich = HC1
		t.Warnings = append(t.Warnings, "the family does not state its variance, so the standard errors are "+
			"a sandwich's (HC1); for the model's own, give the family a Description with its Variance")
	}
	v, err := f.newVariance(ctx, t.Sandwich)
	if err != nil {
		return nil, err
	}
	t.Dispersion = v.dispersion
	switch {
	case v.meat != nil:
		t.DF = v.meat.mostDF
	case s.estimatesDispersion():
		t.DF = float64(s.n - f.basis.rank())
	default:
		t.Warnings = append(t.Warnings, f.overdispersionWarning()...)
	}
	if s.model.Parameters != nil {
		t.Parameters = v.thresholds()
	}
	f.countParameters(t.Likelihood, len(t.Parameters))
	for k := range f.free() {
		for _, j := range s.withIntercept(s.columns) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			e := v.estimate(k, j)
			if breaksBound(prob, e) {
				return nil, &glmpath.InputError{Field: "Lambda", Row: -1, Column: j, Reason: "the unpenalised " +
					"estimate lies beyond its bound, where standard errors do not apply; lift the bound"}
			}
			if opts.reports(j) {
				t.Estimates = append(t.Estimates, e)
			}
		}
	}
	t.Warnings = append(t.Warnings, f.nearSeparation(null, t)...)
	return t, nil
}

// breaksBound reports whether e lies outside the problem's limits for its column.
func breaksBound(prob glmpath.Problem, e Estimate) bool {
	j := e.Column
	return j != Intercept &&
		(prob.Lower != nil && e.Value < prob.Lower[j] || prob.Upper != nil && e.Value > prob.Upper[j])
}

// reports says whether column j is wanted in the table.
func (o Options) reports(j int) bool {
	_, listed := slices.BinarySearch(o.Columns, j)
	return listed || o.Columns == nil
}

// informative lists the columns that a partial likelihood can tell apart. It
// cannot see one that is constant within each stratum or each risk set. A column is
// kept if its pivot in the Cholesky factor of the null model's information, given
// the columns kept before it, is more than rounding.
func (s *sample) informative(ctx context.Context) (columns []int, err error) {
	b, err := s.basis(ctx, s.columns)
	if err != nil {
		return nil, err
	}
	f := s.fitAt(b, s.offset)
	info, err := f.information(ctx, f.curvature())
	if err != nil {
		return nil, err
	}
	// A vector of the basis typically has the events' share of the weight as its information.
	var events float64
	for i, event := range s.y.Events() {
		if event {
			events += s.prior[i]
		}
	}
	floor := coxTolerance * coxTolerance * events / kernel.Sum(s.prior)
	var factor cholesky.Factor
	var kept []int
	for k, j := range b.columns {
		row := numeric.Pick(info[k*b.rank():], append(kept, k))
		solved := slices.Clone(row[:len(kept)])
		factor.Solve(solved)
		if row[len(kept)]-kernel.Dot(solved, row) > floor {
			factor.Extend(1, leastPivot, func(_ int, dst []float64) { copy(dst, row) })
			kept, columns = append(kept, k), append(columns, j)
		}
	}
	return columns, nil
}

// warnings says why the fit's standard errors may mean nothing.
func (f *fit) warnings(null *fit) (warnings []string) {
	if !f.converged {
		warnings = append(warnings, "the unpenalised fit did not converge, "+
			"so its estimates and their errors are unreliable; look for outlying rows")
	}
	if f.model.Quadratic {
		// The loss of a perfect fit is the square of the rounding in η.
		var size float64
		for i, eta := range f.eta {
			size += f.prior[i%f.n] * eta * eta
		}
		if f.value <= 1e-28*max(size, null.value) {
			warnings = append(warnings, "the fit is perfect, "+
				"so the standard errors and p-values reflect only rounding")
		}
	}
	return warnings
}
