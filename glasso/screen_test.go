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
