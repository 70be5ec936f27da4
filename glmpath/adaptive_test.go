package glmpath_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// adaptiveProblems share six columns, of which the first two carry the signal.
func adaptiveProblems() map[string]glmpath.Problem {
	const n = 150
	r, x := rand.New(rand.NewPCG(1, 2)), mat.NewDense(n, 6, nil)
	x.Apply(func(_, _ int, _ float64) float64 { return r.NormFloat64() }, x)
	y, positive, classes, kinds := make([]float64, n), make([]float64, n), make([]int, n), make([]int, n)
	for i := range y {
		y[i] = 2*x.At(i, 0) - 1.5*x.At(i, 1) + r.NormFloat64()
		positive[i], classes[i], kinds[i] = math.Exp(y[i]/3), int(min(1, max(0, y[i]+1))), int(min(2, max(0, y[i]/2+1.5)))
	}
	return map[string]glmpath.Problem{
		"gaussian":    {X: x, Y: family.Values(y)},
		"responses":   {X: x, Y: family.Columns(y, positive)},
		"binomial":    {X: x, Y: family.Classes(classes)},
		"multinomial": {X: x, Y: family.Classes(kinds)},
		"poisson":     {X: x, Y: family.Values(positive), Family: family.Poisson{}},
		"gamma":       {X: x, Y: family.Values(positive), Family: family.Gamma{}},
		"cox":         {X: x, Y: family.Survival(positive, slices.Repeat([]bool{true, true, false}, n/3))},
	}
}

func adaptiveFactors(t *testing.T, prob glmpath.Problem) []float64 {
	t.Helper()
	factors, err := glmpath.AdaptiveFactors(t.Context(), prob, glmpath.Options{Tol: 1e-8})
	if err != nil {
		t.Fatal(err)
	}
	return factors
}

func adaptiveSolution(t *testing.T, prob glmpath.Problem, lambda float64) glmpath.Solution {
	t.Helper()
	path, err := glmpath.Fit(t.Context(), prob, glmpath.Options{Lambda: []float64{lambda}, Tol: 1e-8})
	if err != nil {
		t.Fatal(err)
	}
	return path.Solutions[0]
}

func adaptiveAgree(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.Abs(a/b-1) < 1e-6 }) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func TestAdaptiveFactorsFollowTheirDefinition(t *testing.T) {
	problems := adaptiveProblems()
	events := stat.Mean(problems["binomial"].Y.Column(1), nil)
	for name, curvature := range map[string]float64{"gaussian": 1, "binomial": events * (1 - events)} {
		prob := problems[name]
		ridge := prob
		ridge.Penalty, ridge.NoScaleResponse, ridge.PenaltyFactor = penalty.Ridge{}, true, []float64{1, 1, 0, 1, math.Inf(1), 1}
		size := adaptiveSolution(t, ridge, 0.001*4*curvature).Coef(0)
		for j := range size {
			size[j] = math.Abs(size[j]) * stat.PopStdDev(mat.Col(nil, j, prob.X), nil)
		}
		prob.PenaltyFactor = []float64{1, 3, 0, 1, math.Inf(1), 1}
		adaptiveAgree(t, name, adaptiveFactors(t, prob), []float64{1, 3 * size[0] / size[1], 0, size[0] / size[3], math.Inf(1), size[0] / size[5]})
	}
}

func TestAdaptiveFitUsesTheFactors(t *testing.T) {
	groups := []int{0, 0, 7, 7, 3, 3}
	for name, prob := range adaptiveProblems() {
		for _, prob.Penalty = range []penalty.Penalty{nil, penalty.ElasticNet{Alpha: 0.5}, penalty.Group{Of: groups}, penalty.SparseGroup{Of: groups, Sparsity: 0.5}} {
			adaptive, weighted := prob, prob
			adaptive.Adaptive, weighted.PenaltyFactor = true, adaptiveFactors(t, prob)
			got := adaptiveSolution(t, adaptive, 0.04)
			adaptiveAgree(t, name, got.Coef(0), adaptiveSolution(t, weighted, 0.04).Coef(0))
			if !got.Converged || !slices.Equal(got.Support, []int{0, 1}) {
				t.Errorf("%s, %v: converged is %v, with columns %v", name, prob.Penalty, got.Converged, got.Support)
			}
		}
	}
}

func TestAdaptiveFactorsIgnoreUnitsAndCoding(t *testing.T) {
	for name, prob := range adaptiveProblems() {
		other, x := prob, mat.DenseCopyOf(prob.X)
		x.Apply(func(_, j int, v float64) float64 { return (v + 3) * math.Pow(100, float64(j-3)) }, x)
		other.X, other.NoStandardize = x, true
		if name == "gaussian" || name == "poisson" || name == "gamma" {
			y := mat.NewVecDense(prob.Y.Len(), slices.Clone(prob.Y.Column(0)))
			y.ScaleVec(1000, y)
			other.Y = family.Values(y.RawVector().Data)
		}
		adaptiveAgree(t, name, adaptiveFactors(t, other), adaptiveFactors(t, prob))

		x.Apply(func(i, j int, _ float64) float64 { return prob.X.At(i, j) + 2*prob.X.At(i, j^1) }, x)
		prob.Penalty = penalty.Group{Of: []int{0, 0, 1, 1, 2, 2}}
		other.Penalty = prob.Penalty
		adaptiveAgree(t, name+" groups", adaptiveFactors(t, other), adaptiveFactors(t, prob))
	}
}

func TestAdaptiveFitOfDegenerateData(t *testing.T) {
	x := mat.NewDense(4, 3, []float64{-1, -1, 5, -1, 1, 5, 1, -1, 5, 1, 1, 5})
	prob := glmpath.Problem{X: x, Y: family.Values([]float64{7, 7, 13, 13}), Adaptive: true}
	adaptiveAgree(t, "one column matters", adaptiveSolution(t, prob, 1).Coef(0), []float64{2, 0, 0})
	for _, y := range [][]float64{{1, 1, 1, 1}, {1, -1, -1, 1}} {
		prob.Y = family.Values(y)
		adaptiveAgree(t, "no column matters", adaptiveSolution(t, prob, 1).Coef(0), []float64{0, 0, 0})
	}
}

func TestAdaptiveFirstStageReportsTrouble(t *testing.T) {
	prob := adaptiveProblems()["binomial"]
	prob.Adaptive = true
	path, err := glmpath.Fit(t.Context(), prob, glmpath.Options{MaxIter: 1, NumLambda: 2})
	if err != nil || !strings.Contains(strings.Join(path.Warnings, " "), "first stage") {
		t.Errorf("got %v and %v", path, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := glmpath.AdaptiveFactors(ctx, prob, glmpath.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
