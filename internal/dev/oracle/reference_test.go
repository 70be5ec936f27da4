package oracle_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/internal/dev/oracle/reference"
)

func prepare(t *testing.T, p oracle.Problem) *oracle.Checker {
	t.Helper()
	checker, err := oracle.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return checker
}

func eachPath(t *testing.T, test func(*testing.T, reference.Case, *oracle.Checker)) {
	for _, c := range reference.Cases(t) {
		if c.Path != nil {
			t.Run(c.Name, func(t *testing.T) { test(t, c, prepare(t, c.Problem)) })
		}
	}
}

func TestReferenceSolutionsPass(t *testing.T) {
	eachPath(t, func(t *testing.T, c reference.Case, checker *oracle.Checker) {
		for _, s := range c.Path {
			if kkt := checker.KKT(s); kkt > 1e-5 {
				t.Errorf("λ = %v: kkt is %v", s.Lambda, kkt)
			}
		}
		if c.LambdaMax != 0 && c.Problem.Factors == nil {
			if got := checker.NullGradient() / c.Problem.Penalty.Alpha; !scalar.EqualWithinRel(got, c.LambdaMax, 1e-7) {
				t.Errorf("g₀/α is %v, but λmax is %v", got, c.LambdaMax)
			}
		}
	})
}

func TestPerturbedSolutionsFail(t *testing.T) {
	eachPath(t, func(t *testing.T, c reference.Case, checker *oracle.Checker) {
		at := min(2, len(c.Path)-1) // some cases have only λ = 0
		s := c.Path[at]
		best := checker.Objective(s)
		perturb := func(name string, value *float64, step float64) {
			for _, moved := range []float64{*value - step, *value + step} {
				*value, moved = moved, *value
				if kkt, objective := checker.KKT(s), checker.Objective(s); kkt < 1e-3 || objective <= best {
					t.Errorf("moving %s gives kkt %v and changes the objective by %v", name, kkt, objective-best)
				}
				*value = moved
			}
		}
		for k := range s.Coef {
			perturb("the intercept", &s.Intercept[k], max(s.Lambda, 0.01))
			for j := range min(len(c.Columns), 12) {
				perturb(c.Columns[j], &s.Coef[k][j], 0.05/c.Scale[j])
			}
		}
		for _, other := range slices.Concat(c.Path[:at], c.Path[at+1:]) {
			other.Lambda = s.Lambda
			if kkt := checker.KKT(other); kkt < 0.1 {
				t.Errorf("the solution for another λ has kkt %v", kkt)
			}
		}
	})
}
