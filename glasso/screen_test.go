package glasso

import (
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// interleaved is at λmax on a matrix whose pairs (0, 3), (1, 4) and (4, 5) are correlated.
func interleaved(t *testing.T, rule Rule) *fitter {
	cov := mat.NewSymDense(6, []float64{
		1, 0, 0.1, 0.6, 0, 0,
		0, 1, 0, 0, -0.5, 0,
		0, 0, 1, 0, 0, 0,
		0, 0, 0, 1, 0, 0,
		0, 0, 0, 0, 1, 0.4,
		0, 0, 0, 0, 0, 1,
	})
	d, err := readCovariance(Problem{Covariance: cov, Names: make([]string, 6)})
	if err != nil {
		t.Fatal(err)
	}
	return d.newFitter(Options{Screen: rule, Threads: 1, Tol: 1e-4})
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		rule   Rule
		lambda float64
		want   [][]int
	}{
		{Auto, 0.6, nil},
		{Auto, 0.4, [][]int{{0, 3}, {1, 4}}},
		{Auto, 0.3, [][]int{{1, 4, 5}, {0, 3}}},
		{Safe, 0.52, [][]int{{0, 3}}},
		{Strong, 0.52, [][]int{{0, 1, 3, 4}}},
		{None, 0.6, [][]int{{0, 1, 2, 3, 4, 5}}},
	} {
		if got := interleaved(t, c.rule).split(c.lambda); !reflect.DeepEqual(got, c.want) {
			t.Errorf("rule %d at λ = %g gives %v, want %v", c.rule, c.lambda, got, c.want)
		}
	}
}

// The strong rule cannot err after an exact solution, so this spoils one.
func TestKKTCheckOverrulesTheStrongRule(t *testing.T) {
	f := interleaved(t, Strong)
	if _, err := f.solve(t.Context(), 0.55); err != nil {
		t.Fatal(err)
	}
	b := f.home[0].block
	copy(b.w.data, b.s.data)
	const lambda = 0.54
	if f.largestGradient(0) >= 2*lambda-0.55 {
		t.Fatal("the strong rule keeps variable 0 by itself")
	}
	if got := f.split(lambda); !reflect.DeepEqual(got, [][]int{{0, 3}}) {
		t.Errorf("kept %v", got)
	}
}

func TestElementwiseKeepsThePairsOfItsFormula(t *testing.T) {
	// From λmax = 0.6, where Σ is diagonal, the bound on |Sᵢⱼ| is 2λ − 0.6.
	for lambda, want := range map[float64]int{0.58: 1, 0.52: 2, 0.45: 3, 0.33: 4, 0.2: 15} {
		s, err := interleaved(t, Elementwise).solve(t.Context(), lambda)
		if err != nil || s.KeptPairs != want || s.Violations != 0 || !s.Converged {
			t.Errorf("at λ = %g: got %+v and %v, want %d pairs", lambda, s, err, want)
		}
	}
}

func TestKKTCheckOverrulesTheElementwiseRule(t *testing.T) {
	f := interleaved(t, Elementwise)
	f.lambda = 0.3 // as if the empty graph were the solution there
	f.s.set(0, 2, 0.29)
	f.s.set(2, 0, 0.29)
	b := f.blockFor([]int{0, 1, 2, 3, 4, 5})
	b.w.set(0, 2, 0.29) // a gradient of 0, which the rule takes to be far from the bound
	b.w.set(2, 0, 0.29)
	b.solve(t.Context(), target{Options: f.opts, lambda: 0.2, unit: 0.2})
	if pairs, violations := b.screened(); pairs != 3 || violations != 1 || b.kkt > 1e-4 {
		t.Errorf("got %d pairs, %d violations and a KKT residual of %g; want 3, 1 and convergence", pairs, violations, b.kkt)
	}
}
