package newton_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/penalty"
)

// newLasso returns a solver that works on an intercept and all the columns as
// they are. They are the rows of x.
func newLasso(ctx context.Context, f family.Family, x *mat.Dense, y []float64) *newton.Solver {
	p, n := x.Dims()
	weights := slices.Repeat([]float64{1 / float64(n)}, n)
	rows, err := objective.NewRows(ctx, objective.Data{
		X: columns.Copy(x.T()), Y: family.Values(y), Family: f, LossWeights: weights, Weights: weights, Additive: true,
	}, 1)
	if err != nil {
		panic(err)
	}
	design, err := rows.Standardise(false, false)
	if err != nil {
		panic(err)
	}
	curvature := newton.Varying
	if f == (family.Gaussian{}) {
		curvature = newton.Constant
	}
	layout := blocks.NewLayout(design.Scaling, 1, 1)
	layout.SetForms(penalty.Form{L1: 1})
	s := newton.New(ctx, rows, layout, []float64{0}, curvature)
	s.Admit(columns.Sequence(0, p))
	s.Budget = 10_000
	return s
}

func Example() {
	// On orthonormal columns, the lasso shrinks the least-squares slopes, 2 and 1, by λ.
	x := mat.NewDense(2, 4, []float64{-1, -1, 1, 1, -1, 1, -1, 1})
	s := newLasso(context.Background(), family.Gaussian{}, x, []float64{1, 3, 5, 7})
	s.Solve(1.5, 1e-9)
	fmt.Printf("%.3f\n", s.X)
	// Output: [4.000 0.500 0.000]
}

// correlated returns columns on which coordinate descent crawls, and counts.
func correlated(n, p int) (*mat.Dense, []float64) {
	random := rand.New(rand.NewPCG(1, 2))
	x, y := mat.NewDense(p, n, nil), make([]float64, n)
	for i := range n {
		shared := random.NormFloat64()
		for j := range p {
			x.Set(j, i, shared+random.NormFloat64()/5)
		}
		y[i] = math.Floor(math.Exp(1 + x.At(0, i) - x.At(1, i)/2))
	}
	return x, y
}

// violation works out the lasso's from the rows, for a canonical link.
func violation(s *newton.Solver, f family.Family, x *mat.Dense, y []float64, lambda float64) float64 {
	residual := slices.Repeat(s.X[:1], len(y))
	for c, j := range s.Set.Column[1:] {
		floats.AddScaled(residual, s.X[c+1], x.RawRowView(int(j)))
	}
	f.Mean(residual)
	floats.Sub(residual, y)
	floats.Scale(1/float64(len(y)), residual)
	worst := math.Abs(floats.Sum(residual))
	for c, j := range s.Set.Column[1:] {
		if b, g := s.X[c+1], floats.Dot(x.RawRowView(int(j)), residual); b == 0 {
			worst = max(worst, math.Abs(g)-lambda)
		} else {
			worst = max(worst, math.Abs(g+math.Copysign(lambda, b)))
		}
	}
	return worst
}

func TestSolveMeetsItsToleranceAsTheSetChanges(t *testing.T) {
	const tol = 1e-9
	for _, f := range []family.Family{family.Gaussian{}, family.Poisson{}} {
		for _, shape := range [][2]int{{300, 20}, {20, 300}} {
			x, y := correlated(shape[0], shape[1])
			s := newLasso(t.Context(), f, x, y)
			for k, lambda := range []float64{0.3, 0.1, 0.05, 0.03, 0.01, 0.001} {
				switch k {
				case 3:
					s.Dismiss(func(term *blocks.Term) bool { return term.Block < 5 })
				case 4:
					s.Admit(columns.Sequence(0, 5))
				}
				s.Solve(lambda, tol)
				if got := violation(s, f, x, y, lambda); !(got <= tol && math.Abs(got-s.Violation(lambda)) < 1e-12) {
					t.Errorf("%v, %v, λ = %g: the violation is %g, and is reported as %g", f, shape, lambda, got, s.Violation(lambda))
				}
				if s.Solve(lambda, tol) {
					t.Errorf("%v, %v, λ = %g: solving again found work to do", f, shape, lambda)
				}
			}
		}
	}
}

func TestSolveStopsWithoutBudgetOrContext(t *testing.T) {
	x, y := correlated(30, 5)
	ctx, cancel := context.WithCancel(t.Context())
	spent, cancelled := newLasso(t.Context(), family.Poisson{}, x, y), newLasso(ctx, family.Poisson{}, x, y)
	spent.Budget = 0
	cancel()
	for name, s := range map[string]*newton.Solver{"budget": spent, "context": cancelled} {
		s.Solve(0.01, 1e-9)
		if !blocks.IsZero(s.X) {
			t.Errorf("with no %s left, the solver moved to %v", name, s.X)
		}
	}
}

func TestDriftTellsSeparationFromAMinimum(t *testing.T) {
	x := mat.NewDense(1, 4, []float64{-2, -1, 1, 2})
	for separated, y := range map[bool][]float64{true: {0, 0, 1, 1}, false: {0, 1, 0, 1}} {
		s := newLasso(t.Context(), family.Binomial{}, x, y)
		s.Solve(0, 1e-8)
		step, curvature := s.Drift()
		if slope := step[len(step)-1]; (slope > 1e-3) != separated || separated && curvature > 1e-6*slope*slope {
			t.Errorf("y = %v: the step is %g, with curvature %g", y, step, curvature)
		}
	}
}
