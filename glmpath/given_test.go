package glmpath_test

import (
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
	"gonum.org/v1/gonum/mat"
)

// evenAsGiven is a lasso that takes the even columns as given.
type evenAsGiven struct{ penalty.Lasso }

func (p evenAsGiven) Describe() penalty.Description {
	return penalty.Description{Of: p, Form: penalty.Form{Norm: 1}, AsGiven: func(j int) bool { return j%2 == 0 }}
}

// For the lasso, a column taken as given is a standardised one with the factor 1/sd.
func TestColumnsTakenAsGiven(t *testing.T) {
	for _, f := range []family.Family{family.Gaussian{}, family.Binomial{}, family.Poisson{}} {
		prob := manySignals(f, 300, 12, 0.5)
		x := mat.DenseCopyOf(prob.X)
		x.Apply(func(_, j int, v float64) float64 { return v * float64(1+j) / 5 }, x)
		prob.X, prob.Penalty = x, evenAsGiven{}
		opts := glmpath.Options{Lambda: []float64{0.1, 0.01}, Tol: 1e-10}
		got := mustFit(t, prob, opts)
		prob.Penalty = nil
		for j, sd := range got.Scale {
			prob.PenaltyFactor = append(prob.PenaltyFactor, []float64{1 / sd, 1}[j%2])
		}
		for k, want := range mustFit(t, prob, opts).Solutions {
			if !mat.EqualApprox(mat.NewVecDense(12, got.Solutions[k].Coef(0)), mat.NewVecDense(12, want.Coef(0)), 1e-8) {
				t.Errorf("%v: got %v, want %v", f, got.Solutions[k].Coef(0), want.Coef(0))
			}
		}
	}
}
