package glasso_test

import (
	"runtime/debug"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glasso"
)

func TestOnlyWhatCannotFitInMemoryIsRefused(t *testing.T) {
	const p = 1500 // for squares of 18 MB
	chain := mat.NewSymDense(p, nil)
	for i := range p {
		chain.SetSym(i, (i+1)%p, 0.3)
		chain.SetSym(i, i, 1)
	}
	fit := func(prob glasso.Problem, lambda float64) error {
		_, err := glasso.Fit(t.Context(), prob, glasso.Options{Lambda: []float64{lambda}})
		return err
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(100e6))
	for want, err := range map[string]error{
		"down to λ = 0.2 would take 108 MB": fit(glasso.Problem{Covariance: chain}, 0.2),
		"50000 variables would take 20 GB":  fit(glasso.Problem{X: mat.NewDense(2, 50_000, nil)}, 0.2),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := fit(glasso.Problem{Covariance: chain}, 0.4); err != nil {
		t.Errorf("with no edges: %v", err)
	}
}
