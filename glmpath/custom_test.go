package glmpath_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// These hide a built-in type, so that the solver knows it only by its methods, as it
// does a user's. Merely forwarding to it would not: see TestForwarders.
type (
	hiddenFamily  struct{ family.Family }
	hiddenPenalty struct{ penalty.Penalty }
	hiddenGroups  struct{ penalty.Grouped }
)

func (f hiddenFamily) Loss(y family.Response, weights []float64) (family.Loss, error) {
	return f.Family.Loss(y, slices.Clone(weights))
}

func (p hiddenPenalty) Value(b []float64) float64 { return p.Penalty.Value(slices.Clone(b)) }
func (p hiddenGroups) Value(b []float64) float64  { return p.Grouped.Value(slices.Clone(b)) }

func TestUserTypesReachTheOptimum(t *testing.T) {
	for _, f := range []oracle.Family{oracle.Gaussian, oracle.Binomial, oracle.Multinomial, oracle.Cox} {
		for _, shape := range []oracle.Penalty{{Alpha: 1}, {Alpha: 0.5}, {Alpha: 0}, {Alpha: 1, Sparsity: 0.4}} {
			for _, rule := range []screen.Rule{screen.Auto, screen.Strong} {
				t.Run(fmt.Sprint(f, shape.Alpha, shape.Sparsity, rule), func(t *testing.T) {
					p, _ := newDraw(8).ordinary(f, 50, 210, 0.5)
					p.Penalty, p.NoScaleResponse = shape, true
					for j := 0; shape.Sparsity > 0 && j < 210; j++ {
						p.Penalty.Groups = append(p.Penalty.Groups, j%70)
					}
					opts := glmpath.Options{NumLambda: 5, MinRatio: 0.1, Screen: rule}
					prob := problemOf(p)
					want := mustFit(t, prob, opts)

					prob.Family = hiddenFamily{prob.Family}
					if grouped, ok := prob.Penalty.(penalty.Grouped); ok {
						prob.Penalty = hiddenGroups{grouped}
					} else {
						prob.Penalty = hiddenPenalty{prob.Penalty}
					}
					got := mustFit(t, prob, opts)
					expect(t, "λmax", []float64{got.LambdaMax}, want.LambdaMax)
					if failed, err := judge(p, got, 1e-4); failed > 0 || err != nil {
						t.Errorf("%d solutions did not converge; error: %v", failed, err)
					}
				})
			}
		}
	}
}

// Cyclic coordinate descent would need far more sweeps than this on such columns.
func TestUserPenaltyCopesWithCorrelation(t *testing.T) {
	p, _ := newDraw(9).ordinary(oracle.Gaussian, 200, 80, 0.8)
	prob := problemOf(p)
	prob.Penalty = hiddenPenalty{prob.Penalty}
	if failed, err := judge(p, mustFit(t, prob, glmpath.Options{NumLambda: 10, MaxIter: 1000}), 1e-4); failed > 0 || err != nil {
		t.Errorf("%d solutions did not converge; error: %v", failed, err)
	}
}
