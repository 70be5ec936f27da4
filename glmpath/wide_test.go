package glmpath_test

import (
	"math"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
)

// In the space of the rows a λ takes one evaluation, a few steps, and seldom a new factor.
func TestWideRidgeTermsAreSolvedInTheRows(t *testing.T) {
	const n = 60
	for _, f := range []family.Family{family.Gaussian{}, family.Binomial{}, family.Poisson{}, family.Cox{}} {
		for alpha, steps := range map[float64]int{0: 4, 0.05: 14} {
			prob := manySignals(f, n, 600, 0.2)
			prob.Penalty = penalty.ElasticNet{Alpha: alpha}
			path, w := mustCount(t, prob, glmpath.Options{})
			k := len(path.Solutions)
			if w.RowSteps == 0 || w.RowSteps > steps*k || 2*w.Evaluations > 3*k || w.Iterations > k || w.FactorRows > n*k/2 {
				t.Errorf("%v, α = %g: %d values of λ took %+v", f, alpha, k, w)
			}
		}
	}
}

func TestSolutionsInTheRowsAreOptimal(t *testing.T) {
	const n, p = 40, 200
	variants := map[string]func(*draw, *oracle.Problem, [][]float64){
		"plain":        func(*draw, *oracle.Problem, [][]float64) {},
		"no intercept": func(_ *draw, prob *oracle.Problem, _ [][]float64) { prob.NoIntercept = true },
		"sparse":       func(_ *draw, prob *oracle.Problem, cols [][]float64) { prob.X = sparse(cols) },
		"weights and offsets": func(d *draw, prob *oracle.Problem, _ [][]float64) {
			prob.Weights = d.vector(n, func(i int) float64 { return float64(i%5) * d.ExpFloat64() })
			prob.Offset = d.vector(n, func(int) float64 { return d.NormFloat64() / 3 })
		},
		"factors": func(d *draw, prob *oracle.Problem, _ [][]float64) {
			prob.Factors = d.vector(p, func(j int) float64 { return min(1, float64(j%150)) * (0.5 + d.Float64()) })
		},
		"bounds": func(d *draw, prob *oracle.Problem, _ [][]float64) {
			prob.Lower = d.vector(p, func(j int) float64 { return []float64{0, -0.01, math.Inf(-1)}[j%3] })
			prob.Upper = d.vector(p, func(int) float64 { return 0.05 })
		},
	}
	for _, f := range []oracle.Family{oracle.Gaussian, oracle.Binomial, oracle.Gamma, oracle.CoxEfron} {
		for name, vary := range variants {
			for _, alpha := range []float64{0, 0.05} {
				d := newDraw(7)
				prob, cols := d.ordinary(f, n, p, 0.3)
				prob.Penalty.Alpha = alpha
				vary(d, &prob, cols)
				path, work := mustCount(t, problemOf(prob), glmpath.Options{NumLambda: 25})
				if unconverged, err := judge(prob, path, 1e-4); err != nil || unconverged > 0 || work.RowSteps == 0 {
					t.Errorf("%v, %s, α = %g: %d unconverged, %v, after %+v", f, name, alpha, unconverged, err, work)
				}
			}
		}
	}
}

// From a cold start at a tiny λ the steps in the rows can diverge.
func TestARowSolveFromAfarEndsAtTheMinimum(t *testing.T) {
	for _, f := range []oracle.Family{oracle.Binomial, oracle.Poisson, oracle.Cox} {
		prob, _ := newDraw(8).ordinary(f, 40, 200, 0.3)
		prob.Penalty.Alpha = 0
		mustBeOptimal(t, prob, glmpath.Options{Lambda: []float64{1e-2, 1e-5}})
	}
}

// The homotopy's points are solutions, so the solver has only to evaluate them.
func TestALassoOnMomentsFollowsItsKinks(t *testing.T) {
	const n, p = 160, 150
	for name, vary := range map[string]func(*draw, *oracle.Problem, [][]float64){
		"plain": func(*draw, *oracle.Problem, [][]float64) {},
		"factors": func(d *draw, prob *oracle.Problem, _ [][]float64) {
			prob.Factors = d.vector(p, func(int) float64 { return 0.5 + d.Float64() })
			prob.Factors[3], prob.Factors[70], prob.Factors[5] = 0, 0, math.Inf(1)
		},
		"duplicate and constant columns": func(_ *draw, prob *oracle.Problem, cols [][]float64) {
			cols[9], cols[20], cols[30] = cols[0], cols[1], make([]float64, n)
			prob.X = dense(cols)
		},
	} {
		d := newDraw(9)
		prob, cols := d.ordinary(oracle.Gaussian, n, p, 0.5)
		vary(d, &prob, cols)
		path, work := mustCount(t, problemOf(prob), glmpath.Options{})
		if unconverged, err := judge(prob, path, 1e-4); err != nil || unconverged > 0 || work.Sweeps+work.Iterations > 10 {
			t.Errorf("%s: %d unconverged, %v, after %+v", name, unconverged, err, work)
		}
	}
}

func TestTheSolverTakesOverFromTheHomotopy(t *testing.T) {
	d := newDraw(10)
	prob, cols := d.ordinary(oracle.Gaussian, 160, 150, 0.5)
	for j := 1; j < 40; j += 2 {
		cols[j] = d.vector(160, func(i int) float64 { return cols[j-1][i] + 3e-6*d.NormFloat64() })
	}
	prob.X = dense(cols)
	mustBeOptimal(t, prob, glmpath.Options{MinRatio: 1e-8, NumLambda: 30})
	prob, _ = d.ordinary(oracle.Gaussian, 300, 130, 0.5)
	mustBeOptimal(t, prob, glmpath.Options{Lambda: []float64{9, 8, 1, 0.5, 0.4, 0.3, 0.2, 0.1, 0.01, 0}})
}

func TestAFewColumnsAmongManyAreCheckedInOneReading(t *testing.T) {
	const n, p = 840, 10_000
	d := newDraw(11)
	cols := d.normal(n, p, 0)
	y := d.vector(n, func(i int) (sum float64) {
		for j := range 20 {
			sum += cols[499*j][i] * float64(j+1) / 20
		}
		return sum
	})
	prob := oracle.Problem{X: dense(cols), Y: [][]float64{y}, Family: oracle.Gaussian, Penalty: oracle.Penalty{Alpha: 1}}
	var reads float64
	path := mustFit(t, problemOf(prob), glmpath.Options{NumLambda: 30, MinRatio: 0.1})
	for _, s := range path.Solutions {
		reads += s.Screening.Passes
	}
	path.Solutions = numeric.Pick(path.Solutions, []int{14, 21, 29}) // the checker is slow on so many columns
	if unconverged, err := judge(prob, path, 1e-4); err != nil || unconverged > 0 {
		t.Errorf("%d unconverged, %v", unconverged, err)
	}
	if !(reads < 1.7) {
		t.Errorf("the checks read X %.2f times", reads)
	}
}
