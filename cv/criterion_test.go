package cv_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// divergence is Stein's degrees of freedom, Σ ∂ŷ/∂y, by finite differences.
func divergence(t *testing.T, prob glmpath.Problem, opts glmpath.Options) (sum float64) {
	const step = 1e-4
	fitted := func(y []float64) []float64 {
		prob.Y = family.Values(y)
		return must(must(glmpath.Fit(t.Context(), prob, opts)).Solutions[0].Link(prob.X))
	}
	y := prob.Y.Column(0)
	base := fitted(y)
	for i := range y {
		moved := slices.Clone(y)
		moved[i] += step
		sum += (fitted(moved)[i] - base[i]) / step
	}
	return sum
}

func TestDegreesOfFreedomAreSteins(t *testing.T) {
	tall, wide := simulate(24, 6, 50), simulate(12, 300, 51)
	hadamard := mat.NewDense(8, 6, nil)
	hadamard.Apply(func(i, j int, _ float64) float64 {
		bits := i & (j + 1)
		return float64((j + 1) * (1 - 2*((bits^bits>>1^bits>>2)&1)))
	}, hadamard)
	orthogonal, groups := family.Values(tall.y[:8]), []int{0, 0, 0, 1, 1, 2}
	for name, prob := range map[string]glmpath.Problem{
		"lasso":        tall.gaussian(),
		"ridge":        {X: tall.x, Y: family.Values(tall.y), Penalty: penalty.Ridge{}, Weights: tall.weights, PenaltyFactor: []float64{0, 1, 2, 3, 1, 1}},
		"wide ridge":   {X: wide.x, Y: family.Values(wide.y), Penalty: penalty.Ridge{}, PenaltyFactor: slices.Repeat([]float64{100}, 300)},
		"elastic net":  {X: tall.x, Y: family.Values(tall.y), Penalty: penalty.ElasticNet{Alpha: 0.5}, NoIntercept: true, NoStandardize: true},
		"mixed forms":  {X: tall.x, Y: family.Values(tall.y), Penalty: ridgeOnFirst{}},
		"group":        {X: hadamard, Y: orthogonal, Penalty: penalty.GroupElasticNet{Of: groups, Alpha: 0.7}},
		"sparse group": {X: hadamard, Y: orthogonal, Penalty: penalty.SparseGroup{Of: groups, Sparsity: 0.4}},
	} {
		prob.NoScaleResponse = true
		opts := glmpath.Options{Lambda: []float64{0.15}, Tol: 1e-10}
		got := must(cv.Select(t.Context(), prob, must(glmpath.Fit(t.Context(), prob, opts)), cv.AIC))
		near(t, name, 1e-4, got.DF, divergence(t, prob, opts))
	}
}

func TestCriteriaFindTheSignal(t *testing.T) {
	for name, prob := range simulate(300, 30, 52).problems() {
		path := must(glmpath.Fit(t.Context(), prob, glmpath.Options{NumLambda: 20, MinRatio: 0.02}))
		aic, bic, ebic := must(cv.Select(t.Context(), prob, path, cv.AIC)), must(cv.Select(t.Context(), prob, path, cv.BIC)), must(cv.Select(t.Context(), prob, path, cv.EBIC))
		support := path.Solutions[ebic.Best].Support
		if aic.Best < bic.Best || bic.Best < ebic.Best || len(support) < 3 || len(support) > 6 || support[2] != 2 {
			t.Errorf("%s: the criteria chose %d, %d and %d, the last with columns %v", name, aic.Best, bic.Best, ebic.Best, support)
		}
		if k := slices.IndexFunc(path.Solutions, func(s glmpath.Solution) bool { return len(s.Support) == 3 }); k >= 0 {
			near(t, "EBIC less BIC", 1e-10, []float64{ebic.Value[k] - bic.Value[k]}, 2*math.Log(30*29*28/6))
		}
	}
}

func TestSelectRefusesAnotherProblem(t *testing.T) {
	path := must(glmpath.Fit(t.Context(), simulate(20, 4, 53).gaussian(), tight()))
	for _, prob := range []glmpath.Problem{{}, simulate(20, 5, 53).gaussian(), simulate(20, 4, 53).problems()["responses"]} {
		if _, err := cv.Select(t.Context(), prob, path, cv.BIC); err == nil {
			t.Error("no error")
		}
	}
}

func TestCriteriaCountRowsAndOutputs(t *testing.T) {
	s, opts := simulate(50, 3, 54), glmpath.Options{Lambda: []float64{1e6, 0}, Tol: 1e-9}
	near(t, "free intercepts of three classes", 0, criterion(t, s.problems()["multinomial"], opts, cv.AIC).DF[:1], 2)

	// A second copy of the response doubles the likelihood and the parameters.
	once := criterion(t, s.gaussian(), opts, cv.BIC).Value
	twice := criterion(t, glmpath.Problem{X: s.x, Y: family.Columns(s.y, s.y)}, opts, cv.BIC).Value
	near(t, "two responses", 1e-9, []float64{twice[1] - twice[0]}, 2*(once[1]-once[0]))

	prob := s.binomial()
	want := criterion(t, prob, opts, cv.BIC).Value
	prob.Weights = slices.Repeat([]float64{7}, 50)
	near(t, "equal weights", 1e-9, criterion(t, prob, opts, cv.BIC).Value, want...)
}

func TestFreedomOfBlocksAndOfCox(t *testing.T) {
	// One column for two responses is one block: 1 + the share of its norm that is left.
	s := simulate(50, 3, 55)
	prob := glmpath.Problem{X: s.x.Slice(0, 50, 0, 1), Y: family.Columns(s.y, s.counts)}
	path := must(glmpath.Fit(t.Context(), prob, glmpath.Options{Lambda: []float64{0.3, 0}, Tol: 1e-10}))
	left := path.Solutions[0].Slopes[0][0] / path.Solutions[1].Slopes[0][0]
	near(t, "two responses", 1e-7, must(cv.Select(t.Context(), prob, path, cv.AIC)).DF[:1], 2+1+left)

	// A Cox model has no intercept, yet a shift of a column changes nothing.
	prob, opts := s.problems()["cox"], glmpath.Options{Lambda: []float64{0.5}, Tol: 1e-10}
	prob.Penalty, prob.NoIntercept = penalty.Ridge{}, true
	want := criterion(t, prob, opts, cv.AIC).DF
	s.x.Apply(func(_, _ int, v float64) float64 { return v + 10 }, s.x)
	near(t, "shifted columns", 1e-7, criterion(t, prob, opts, cv.AIC).DF, want...)
}

func TestTableOfCountsMayBeSaturated(t *testing.T) {
	x := mat.NewDense(6, 5, nil)
	for j := range 5 {
		x.Set(j+1, j, 1)
	}
	prob := glmpath.Problem{X: x, Y: family.Values([]float64{20, 45, 5, 70, 100, 140}), Family: family.Poisson{}}
	got := criterion(t, prob, glmpath.Options{Lambda: []float64{1e6, 0}, Tol: 1e-9}, cv.AIC)
	near(t, "AIC of an exact fit", 1e-7, got.Value[1:], 2*6)
}
