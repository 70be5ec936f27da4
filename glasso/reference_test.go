package glasso_test

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glasso"
)

// A referenceCase holds results from R; testdata/reference.R makes them.
type referenceCase struct {
	NoStandardize, PenalizeDiagonal bool
	Lambda, EBIC, Mean, SE          []float64
	Precision                       [][]float64
	FoldOf                          []int
}

func TestAgainstR(t *testing.T) {
	text, err := os.ReadFile("testdata/reference.json")
	if err != nil {
		t.Fatal(err)
	}
	var sets map[string]struct {
		Rows, Cols int
		X          []float64
		Cases      []referenceCase
	}
	if err := json.Unmarshal(text, &sets); err != nil || len(sets) == 0 {
		t.Fatalf("%d data sets, error %v", len(sets), err)
	}
	for name, set := range sets {
		for _, c := range set.Cases {
			t.Run(fmt.Sprintf("%s/raw=%t/diagonal=%t", name, c.NoStandardize, c.PenalizeDiagonal), func(t *testing.T) {
				c.check(t, mat.NewDense(set.Rows, set.Cols, set.X))
			})
		}
	}
}

func (c referenceCase) check(t *testing.T, x *mat.Dense) {
	n, p := x.Dims()
	opts := glasso.Options{Lambda: c.Lambda, Tol: 1e-9}
	prob := glasso.Problem{X: x, NoStandardize: c.NoStandardize, PenalizeDiagonal: c.PenalizeDiagonal}
	res := crossValidate(t, prob, glasso.CVOptions{FoldOf: c.FoldOf, Path: opts})
	if !floats.EqualApprox(res.Mean, c.Mean, 1e-6) || !floats.EqualApprox(res.SE, c.SE, 1e-6) {
		t.Errorf("CV gives %v ± %v, want %v ± %v", res.Mean, res.SE, c.Mean, c.SE)
	}

	prob.X, prob.Covariance, prob.Rows = nil, covariance(x), n
	for _, path := range []*glasso.Path{res.Path, fit(t, prob, opts)} {
		for k, want := range c.Precision {
			if !mat.EqualApprox(path.Solutions[k].Precision(), mat.NewDense(p, p, want), 1e-7) {
				t.Errorf("λ = %g: Θ differs from R's", c.Lambda[k])
			}
		}
		scores, best, err := path.EBIC(0.5)
		if err != nil || best != floats.MinIdx(c.EBIC) || !floats.EqualApprox(scores, c.EBIC, 1e-7) {
			t.Errorf("EBIC is %v, best at %d, error %v; want %v", scores, best, err, c.EBIC)
		}
	}
}
