package glmpath_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

// problemOf states the checker's problem in the solver's terms.
func problemOf(p oracle.Problem) glmpath.Problem {
	prob := glmpath.Problem{
		X: p.X, Weights: p.Weights, Offset: p.Offset, PenaltyFactor: p.Factors, Lower: p.Lower, Upper: p.Upper,
		NoIntercept: p.NoIntercept, NoStandardize: p.NoStandardize, NoScaleResponse: p.NoScaleResponse,
		GroupResponses: p.Penalty.GroupResponses,
	}
	prob.Family = map[oracle.Family]family.Family{
		oracle.Gaussian: family.Gaussian{}, oracle.Binomial: family.Binomial{},
		oracle.BinomialProbit: family.Binomial{Link: family.Probit}, oracle.BinomialCLogLog: family.Binomial{Link: family.CLogLog},
		oracle.Multinomial: family.Multinomial{}, oracle.Poisson: family.Poisson{}, oracle.Gamma: family.Gamma{},
		oracle.NegativeBinomial: family.NegativeBinomial{Theta: p.Parameter}, oracle.Tweedie: family.Tweedie{Power: p.Parameter},
		oracle.FineGray: family.FineGray{},
		oracle.Cox:      family.Cox{}, oracle.CoxEfron: family.Cox{Ties: family.Efron},
		oracle.Huber: family.Huber{Delta: p.Parameter}, oracle.Quantile: family.Quantile{Tau: p.Quantiles},
		oracle.Ordinal: family.Ordinal{}, oracle.OrdinalProbit: family.Ordinal{Link: family.Probit},
	}[p.Family]
	if p.Estimated {
		prob.Family = map[oracle.Family]family.Family{
			oracle.NegativeBinomial: family.EstimatedNegativeBinomial{}, oracle.Tweedie: family.EstimatedTweedie{},
		}[p.Family]
	}
	switch {
	case p.Competing != nil:
		prob.Y = competingRisks(p)
	case p.Start != nil:
		prob.Y = family.Intervals(p.Start, p.Y[0], p.Event)
	case p.Event != nil:
		prob.Y = family.Survival(p.Y[0], p.Event)
	case len(p.Y) == 1:
		prob.Y = family.Values(p.Y[0])
	default:
		prob.Y = family.Columns(p.Y...)
	}
	if p.Stratum != nil {
		prob.Y = prob.Y.Stratified(p.Stratum)
	}
	switch shape := p.Penalty; {
	case shape.Shape != oracle.Linear:
		prob.Penalty = concavePenalty(shape)
	case shape.Groups == nil:
		prob.Penalty = penalty.ElasticNet{Alpha: shape.Alpha}
	case shape.Sparsity > 0:
		prob.Penalty = penalty.SparseGroup{Of: shape.Groups, Sparsity: shape.Sparsity}
	case shape.Alpha == 1:
		prob.Penalty = penalty.Group{Of: shape.Groups, NoOrthonormalize: !shape.Orthonormal}
	default:
		prob.Penalty = penalty.GroupElasticNet{Of: shape.Groups, Alpha: shape.Alpha, NoOrthonormalize: !shape.Orthonormal}
	}
	return prob
}

func forOracle(s glmpath.Solution) oracle.Solution {
	solution := oracle.Solution{Lambda: s.Lambda, Intercept: s.Intercept, Parameters: s.Parameters}
	for k := range s.Slopes {
		solution.Coef = append(solution.Coef, s.Coef(k))
	}
	return solution
}

func mustFit(t testing.TB, prob glmpath.Problem, opts glmpath.Options) *glmpath.Path {
	t.Helper()
	path, err := glmpath.Fit(context.Background(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// judge returns an error unless every solution that claims to have converged
// passes the independent checker, and counts those that make no such claim.
func judge(p oracle.Problem, path *glmpath.Path, tol float64) (unconverged int, err error) {
	p.Penalty.Concavity = cmp.Or(p.Penalty.Concavity, path.Concavity)
	if huber, ok := path.Family.(family.Huber); ok {
		p.Parameter = huber.Delta
	}
	if p.Estimated {
		p.Parameter, err = nullParameter(p)
		if err != nil {
			return 0, err
		}
	}
	checker, err := oracle.New(p)
	if err != nil {
		return 0, err
	}
	unit := 1.0 // of the residuals, whose rounding the checker sees
	for _, v := range append(slices.Concat(p.Y...), p.Offset...) {
		unit = max(unit, math.Abs(v))
	}
	if p.NoStandardize {
		unit *= max(1, slices.Max(path.Scale))
	}
	for k, s := range path.Solutions {
		judged := forOracle(s)
		if path.LambdaMax == 0 && checker.NullGradient() < 1e-12*unit {
			// The gradient is all rounding, so there is nothing for λ = 0 to be relative to.
			judged.Lambda = max(s.Lambda, 1e-8*unit)
		}
		kkt := checker.KKT(judged)
		switch {
		case math.IsInf(kkt, 1) || math.IsNaN(s.KKT+s.Deviance+s.Explained):
			return 0, fmt.Errorf("solution %d at λ = %g is not a valid model: %+v", k, s.Lambda, s)
		case !s.Converged:
			unconverged++
		case kkt > tol:
			return 0, fmt.Errorf("solution %d at λ = %g reports KKT %.3g, but the checker finds %.3g", k, s.Lambda, s.KKT, kkt)
		}
	}
	return unconverged, nil
}

// mustBeOptimal fits p, and demands that every solution converges and passes the checker.
func mustBeOptimal(t *testing.T, p oracle.Problem, opts glmpath.Options) *glmpath.Path {
	t.Helper()
	path, tol := mustFit(t, problemOf(p), opts), opts.Tol
	if tol == 0 {
		tol = 1e-4
	}
	if unconverged, err := judge(p, path, tol); err != nil || unconverged > 0 {
		t.Fatalf("warnings: %q; error: %v", path.Warnings, err)
	}
	return path
}

// near reports whether two vectors agree to tol, relative to the largest entry wanted.
func near(got, want []float64, tol float64) bool {
	var size, worst float64
	for i := range min(len(got), len(want)) {
		size, worst = max(size, math.Abs(want[i])), max(worst, math.Abs(got[i]-want[i]))
	}
	return len(got) == len(want) && worst <= tol*size
}
