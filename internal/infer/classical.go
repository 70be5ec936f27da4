package infer

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/cholesky"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/storage"
	"github.com/lariat-stats/lariat/internal/survival"
)

// Classical fits prob without its penalty, and returns the table that R's lm,
// glm, coxph or multinom gives. Weights are used as given. Of two aliased
// columns the later is dropped, and a multinomial's reference is class 0.
func Classical(ctx context.Context, prob glmpath.Problem, opts Options) (*Table, error) {
	return storage.Guard(prob.X, func() (*Table, error) { return classicalTable(ctx, prob, opts) })
}

func classicalTable(ctx context.Context, prob glmpath.Problem, opts Options) (*Table, error) {
	if err := validate(ctx, &prob, opts.Threads); err != nil {
		return nil, err
	}
	s, err := newSample(prob, opts.Cluster)
	if err != nil {
		return nil, err
	}
	null, err := s.null(ctx)
	if err != nil {
		return nil, err
	}
	columns := s.columns
	if is[family.Cox](s.family) {
		if columns, err = s.informative(ctx); err != nil {
			return nil, err
		}
	}
	f, err := null.extend(ctx, columns)
	if err != nil {
		return nil, err
	}
	if s.hasDispersion() && f.basis.rank() == s.n {
		return nil, badField("Lambda", "at λ = 0 the model has a coefficient for each of its %d rows, which leaves nothing to estimate the errors from; use fewer columns or a penalty", s.n)
	}
	t := &Table{DF: math.Inf(1), Warnings: f.warnings(null)}
	if t.Likelihood, err = f.likelihood(null); err != nil {
		return nil, err
	}
	v, err := f.newVariance(ctx, opts.Sandwich)
	if err != nil {
		return nil, err
	}
	if t.Dispersion = v.dispersion; s.hasDispersion() {
		t.DF = float64(s.n - f.basis.rank())
	}
	for k := range f.free() {
		for _, j := range s.withIntercept(s.columns) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			e := v.estimate(k, j)
			if j != Intercept && (prob.Lower != nil && e.Value < prob.Lower[j] || prob.Upper != nil && e.Value > prob.Upper[j]) {
				return nil, &glmpath.InputError{Field: "Lambda", Row: -1, Column: j, Reason: "the unpenalised estimate lies beyond its bound, where standard errors do not apply; lift the bound"}
			}
			if opts.reports(j) {
				t.Estimates = append(t.Estimates, e)
			}
		}
	}
	return t, nil
}

func (o Options) reports(j int) bool {
	_, listed := slices.BinarySearch(o.Columns, j)
	return listed || o.Columns == nil
}

// hasDispersion reports whether the family leaves its dispersion to be estimated.
func (s *sample) hasDispersion() bool {
	return is[family.Gaussian](s.family) || is[family.Gamma](s.family) || is[family.Tweedie](s.family)
}

// informative lists the columns that a partial likelihood can tell apart. It
// cannot see one that is constant within each stratum or each risk set.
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
		row := pick(info[k*b.rank():], append(kept, k))
		solved := slices.Clone(row[:len(kept)])
		if factor.Solve(solved); row[len(kept)]-kernel.Dot(solved, row) > floor {
			factor.Extend(1, leastPivot, func(_ int, dst []float64) { copy(dst, row) })
			kept, columns = append(kept, k), append(columns, j)
		}
	}
	return columns, nil
}

func (f *fit) warnings(null *fit) (warnings []string) {
	if !f.converged {
		warnings = append(warnings, "the unpenalised fit did not converge, so its estimates and their errors are unreliable; look for outlying rows")
	}
	if is[family.Gaussian](f.family) {
		var size float64
		for i, eta := range f.eta {
			size += f.prior[i%f.n] * eta * eta
		}
		if f.value <= 1e-28*max(size, null.value) {
			warnings = append(warnings, "the fit is perfect, so the standard errors and p-values reflect only rounding")
		}
	}
	return warnings
}

// A variance gives the standard errors of a fit.
type variance struct {
	*fit
	inverse    *cholesky.Factor // of the information
	dispersion []float64
	meat       *meat         // nil without a sandwich
	cox        *survival.Fit // nil for other families
}

func (f *fit) newVariance(ctx context.Context, kind Sandwich) (v *variance, err error) {
	v = &variance{fit: f, dispersion: slices.Repeat([]float64{1}, f.free())}
	hessian := f.curvature()
	var leverage func(int) float64
	if _, coupled := f.loss.(family.Coupled); !coupled {
		// R's glm uses the expected information, which differs unless the link is canonical.
		working := f.workingWeights()
		hessian, leverage = diagonal(working), func(i int) float64 { return working[i] * v.rowVariance(i) }
		for k := range v.dispersion {
			if f.hasDispersion() {
				v.dispersion[k] = f.pearson(k, working) / float64(f.n-f.basis.rank())
			}
		}
	}
	info, err := f.information(ctx, hessian)
	if err != nil {
		return nil, err
	}
	v.inverse = factorise(info, len(f.coef))
	if cox, ok := f.family.(family.Cox); ok {
		v.dispersion = nil
		if v.cox, err = survival.NewFit(f.y, f.weights, f.eta, cox.Ties); err != nil {
			return nil, err
		}
	}
	if kind != None {
		v.meat, err = f.newMeat(kind, f.basis.rank(), leverage)
	}
	return v, err
}

// rowVariance returns that of row i's first linear predictor, at unit dispersion.
func (v *variance) rowVariance(i int) float64 {
	row := make([]float64, len(v.coef))
	for k := range v.basis.rank() {
		row[k] = v.basis.vector(k)[i]
	}
	solved := slices.Clone(row)
	v.inverse.Solve(solved)
	return kernel.Dot(row, solved)
}

// estimate returns column j's coefficient for the kth output that has any.
func (v *variance) estimate(k, j int) Estimate {
	e := Estimate{Output: k + v.firstOutput(), Column: j, Value: math.NaN(), SE: math.NaN(), Status: Aliased}
	at, kept := slices.BinarySearch(v.basis.columns, j)
	if !kept {
		return e
	}
	q, contrast := v.basis.rank(), make([]float64, len(v.coef))
	v.basis.contrast(contrast[k*q:][:q], at)
	e.Value, e.Status = kernel.Dot(contrast, v.coef), Estimated
	solved := slices.Clone(contrast)
	v.inverse.Solve(solved)
	if v.escape != nil && v.isLost(contrast, solved, v.basis.spread(at)) {
		e.Status = Separated
		return e
	}
	switch {
	case v.meat != nil:
		e.SE = math.Sqrt(v.meat.variance(v.contributions(solved)))
	case v.dispersion != nil:
		e.SE = math.Sqrt(v.dispersion[k] * kernel.Dot(contrast, solved))
	default:
		e.SE = math.Sqrt(kernel.Dot(contrast, solved))
	}
	return e
}

// isLost reports whether a coefficient of a separated fit has no estimate. Either
// it runs off, or only the separated rows, whose information vanishes, bear on it.
func (v *variance) isLost(contrast, solved []float64, spread float64) bool {
	const moving, uninformed = 1e-5, 1e7
	return math.Abs(kernel.Dot(contrast, v.escape))*spread > moving*math.Sqrt(kernel.Dot(v.escape, v.escape)) ||
		kernel.Dot(contrast, solved) > uninformed*kernel.Dot(contrast, contrast)
}

// contributions returns each row's score along a direction in the coefficients.
func (v *variance) contributions(direction []float64) []float64 {
	along := make([]float64, len(v.eta))
	v.expand(along, direction)
	if v.cox != nil {
		return v.cox.ScoreResiduals(along)
	}
	scores := make([]float64, v.n)
	for at, g := range v.grad {
		scores[at%v.n] += g * along[at]
	}
	return scores
}
