package glasso_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/glasso"
)

// residual works out Solution.KKT from the definition, with gonum and none of the solver's code.
func residual(t testing.TB, prob glasso.Problem, sol glasso.Solution) float64 {
	t.Helper()
	s := prob.Covariance
	if s == nil {
		s = covariance(prob.X)
	}
	theta := sol.Precision()
	p := theta.SymmetricDim()
	unit := func(i, j int) float64 {
		if prob.NoStandardize {
			return 1
		}
		return math.Sqrt(s.At(i, i) * s.At(j, j))
	}
	var factor mat.Cholesky
	if !factor.Factorize(theta) {
		t.Fatalf("λ = %g: Θ is not positive definite", sol.Lambda)
	}
	var sigma mat.SymDense
	_ = factor.InverseTo(&sigma) // a warning about the condition number, which mixed units set off

	var worst, lambdaMax float64
	for i := range p {
		for j := range p {
			penalty := sol.Lambda
			if i != j {
				lambdaMax = max(lambdaMax, math.Abs(s.At(i, j))/unit(i, j))
			} else if !prob.PenalizeDiagonal {
				penalty = 0
			}
			lo, hi := -penalty, penalty
			if theta.At(i, j) > 0 {
				lo = penalty
			} else if theta.At(i, j) < 0 {
				hi = -penalty
			}
			gradient := (sigma.At(i, j) - s.At(i, j)) / unit(i, j)
			worst = max(worst, lo-gradient, gradient-hi)
		}
	}
	return worst / max(sol.Lambda, 1e-4*lambdaMax)
}

// requireOptimal checks that every solution is optimal to tol and reports its true residual.
func requireOptimal(t testing.TB, prob glasso.Problem, path *glasso.Path, tol float64) {
	t.Helper()
	for _, s := range path.Solutions {
		if kkt := residual(t, prob, s); !s.Converged || !(kkt <= tol) || !(math.Abs(kkt-s.KKT) <= tol/20) {
			t.Fatalf("λ = %g: residual %g, reported as %g with Converged %t", s.Lambda, kkt, s.KKT, s.Converged)
		}
	}
}

// covariance has divisor n.
func covariance(x mat.Matrix) *mat.SymDense {
	var s mat.SymDense
	stat.CovarianceMatrix(&s, x, nil)
	n, _ := x.Dims()
	s.ScaleSym(float64(n-1)/float64(n), &s)
	return &s
}

// simulate draws interleaved chains of variables, with a common factor of the given strength.
func simulate(seed uint64, n, p, chains int, factor float64) *mat.Dense {
	rng := rand.New(rand.NewPCG(seed, 0))
	x := mat.NewDense(n, p, nil)
	for i := range n {
		row, common := x.RawRowView(i), factor*rng.NormFloat64()
		for j := range row {
			row[j] = rng.NormFloat64()
			if j >= chains {
				row[j] += 0.7 * row[j-chains]
			}
		}
		for j := range row {
			row[j] += common
		}
	}
	return x
}

func fit(t testing.TB, prob glasso.Problem, opts glasso.Options) *glasso.Path {
	t.Helper()
	path, err := glasso.Fit(t.Context(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func crossValidate(t testing.TB, prob glasso.Problem, opts glasso.CVOptions) *glasso.CVResult {
	t.Helper()
	res, err := glasso.CV(t.Context(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// requireSame checks that two paths have the same graphs and, to tol, the same values.
func requireSame(t testing.TB, got, want *glasso.Path, tol float64) {
	t.Helper()
	if len(got.Solutions) != len(want.Solutions) {
		t.Fatalf("%d solutions, want %d", len(got.Solutions), len(want.Solutions))
	}
	for k, w := range want.Solutions {
		if g := got.Solutions[k]; g.NumEdges() != w.NumEdges() || !mat.EqualApprox(g.Precision(), w.Precision(), tol) {
			t.Fatalf("λ = %g: solutions differ, with %d and %d edges", w.Lambda, g.NumEdges(), w.NumEdges())
		}
	}
}
