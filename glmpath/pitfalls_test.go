package glmpath_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// Two orthogonal standardised columns, and y = 10 + 3·x1 + x2.
var (
	tinyX1, tinyX2 = []float64{-1, -1, 1, 1}, []float64{-1, 1, -1, 1}
	tinyY          = []float64{6, 8, 12, 14}
)

func tiny() glmpath.Problem {
	return glmpath.Problem{X: dense([][]float64{tinyX1, tinyX2}), Y: family.Values(tinyY)}
}

func times(x []float64, a float64) []float64 {
	y := slices.Clone(x)
	for i := range y {
		y[i] *= a
	}
	return y
}

// bothRoutes runs a test from the moments of the rows, and from the rows themselves.
func bothRoutes(t *testing.T, test func(t *testing.T, opts glmpath.Options)) {
	for _, rule := range []screen.Rule{screen.Auto, screen.Strong} {
		t.Run(rule.String(), func(t *testing.T) { test(t, glmpath.Options{Screen: rule, Tol: 1e-9}) })
	}
}

func expect(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !near(got, want, 1e-6) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestKnownAnswers(t *testing.T) {
	for _, c := range []struct {
		name      string
		change    func(p *glmpath.Problem)
		lambda    float64
		slopes    []float64
		intercept float64
		lambdaMax float64
	}{
		{"lasso", func(*glmpath.Problem) {}, 0.5, []float64{2.5, 0.5}, 10, 3},
		{"where a column enters", func(*glmpath.Problem) {}, 1, []float64{2, 0}, 10, 3},
		{"where a group enters", func(p *glmpath.Problem) { p.Penalty = penalty.Group{Of: []int{0, 0}} }, math.Sqrt(5), []float64{0, 0}, 10, math.Sqrt(5)},
		{"ridge", func(p *glmpath.Problem) { p.Penalty = penalty.Ridge{} }, 1, []float64{2.279241, 0.759747}, 10, 3000},
		{"ridge by pointer", func(p *glmpath.Problem) { p.Penalty, p.Family = &penalty.Ridge{}, &family.Gaussian{} }, 1, []float64{2.279241, 0.759747}, 10, 3000},
		{"textbook ridge", func(p *glmpath.Problem) { p.Penalty, p.NoScaleResponse = penalty.Ridge{}, true }, 1, []float64{1.5, 0.5}, 10, 3000},
		{"one unpenalised", func(p *glmpath.Problem) { p.PenaltyFactor = []float64{0, 1} }, 2, []float64{3, 0}, 10, 1},
		{"all unpenalised", func(p *glmpath.Problem) { p.PenaltyFactor = []float64{0, 0} }, 2, []float64{3, 1}, 10, 0},
		{"excluded", func(p *glmpath.Problem) { p.PenaltyFactor = []float64{math.Inf(1), 1} }, 0.5, []float64{0, 0.5}, 10, 1},
		{"bounded", func(p *glmpath.Problem) { p.Upper = []float64{2, 0} }, 0.5, []float64{2, 0}, 10, 3},
		{"perfect fit", func(*glmpath.Problem) {}, 0, []float64{3, 1}, 10, 3},
		{"one predictor", func(p *glmpath.Problem) { p.X = dense([][]float64{tinyX1}) }, 1, []float64{2}, 10, 3},
		{"constant column", func(p *glmpath.Problem) { p.X = dense([][]float64{tinyX1, {0.1, 0.1, 0.1, 0.1}}) }, 0, []float64{3, 0}, 10, 3},
		{"minute column", func(p *glmpath.Problem) { p.X = dense([][]float64{times(tinyX2, 1e-12)}) }, 0.5, []float64{0.5e12}, 10, 1},
		{"distant column", func(p *glmpath.Problem) { p.X = sparse([][]float64{{1e9 - 1, 1e9 - 1, 1e9 + 1, 1e9 + 1}}) }, 1, []float64{2}, 10 - 2e9, 3},
		{"minute response", func(p *glmpath.Problem) { p.Y = family.Values(times(tinyY, 1e-6)) }, 0.5e-6, []float64{2.5e-6, 0.5e-6}, 1e-5, 3e-6},
		{"constant response", func(p *glmpath.Problem) { p.Y = family.Values([]float64{0.7, 0.7, 0.7, 0.7}) }, 0.1, []float64{0, 0}, 0.7, 0},
		{"unrelated response", func(p *glmpath.Problem) { p.Y = family.Values([]float64{0.3, 0.1, 0.1, 0.3}) }, 0, []float64{0, 0}, 0.2, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			bothRoutes(t, func(t *testing.T, opts glmpath.Options) {
				prob := tiny()
				c.change(&prob)
				opts.Lambda = []float64{c.lambda}
				path := mustFit(t, prob, opts)
				s := path.Solutions[0]
				expect(t, "slopes", s.Coef(0), c.slopes...)
				expect(t, "intercept", s.Intercept, c.intercept)
				expect(t, "λmax", []float64{path.LambdaMax}, c.lambdaMax)
				if !s.Converged || len(path.Warnings) > 0 {
					t.Errorf("converged: %v; warnings: %v", s.Converged, path.Warnings)
				}
				opts.Lambda = nil
				for _, s := range mustFit(t, prob, opts).Solutions {
					if !s.Converged {
						t.Errorf("on the automatic grid, λ = %g has KKT %g", s.Lambda, s.KKT)
					}
				}
			})
		})
	}
}

func TestUntidyGridIsSolvedWhole(t *testing.T) {
	grid := []float64{0.5, 7, 2, 0.5, 0}
	path := mustFit(t, tiny(), glmpath.Options{Lambda: grid})
	expect(t, "the caller's grid", grid, 0.5, 7, 2, 0.5, 0)
	expect(t, "grid", path.Lambda(), 7, 2, 0.5, 0.5, 0)
	for k, want := range [][]float64{{0, 0}, {1, 0}, {2.5, 0.5}, {2.5, 0.5}, {3, 1}} {
		expect(t, "slopes", path.Solutions[k].Coef(0), want...)
	}
}

func TestNoColumns(t *testing.T) {
	bothRoutes(t, func(t *testing.T, opts glmpath.Options) {
		prob := tiny()
		prob.X = emptyMatrix(t, 4)
		s := mustFit(t, prob, opts).Solutions[0]
		expect(t, "intercept", s.Intercept, 10)
		expect(t, "deviance", []float64{s.Deviance}, 10)
	})
}

func TestDuplicateColumnsGiveTheSameFit(t *testing.T) {
	p, cols := newDraw(1).ordinary(oracle.Binomial, 60, 10, 0.3)
	p.X = dense(append(cols, cols...))
	var fits [][]float64
	for _, rule := range []screen.Rule{screen.Auto, screen.None} {
		path := mustBeOptimal(t, p, glmpath.Options{Lambda: []float64{0.1, 0.01}, Tol: 1e-9, Screen: rule})
		eta, err := path.Solutions[1].Link(p.X)
		if err != nil {
			t.Fatal(err)
		}
		fits = append(fits, eta)
	}
	expect(t, "fitted values", fits[0], fits[1]...)
}

func TestSeparation(t *testing.T) {
	x := []float64{-3, -2, -1, 1, 2, 3}
	noise := []float64{1, -1, 0, 1, 0, -1}
	for name, c := range map[string]struct {
		x         []float64
		y         []int
		separated bool
	}{
		"complete": {x, []int{0, 0, 0, 1, 1, 1}, true},
		"quasi":    {[]float64{0, 0, 0, 0, 1, 1}, []int{0, 1, 0, 1, 1, 1}, true},
		"none":     {x, []int{0, 1, 0, 0, 1, 0}, false},
	} {
		prob := glmpath.Problem{X: dense([][]float64{c.x}), Y: family.Classes(c.y)}
		path := mustFit(t, prob, glmpath.Options{Lambda: []float64{0}})
		if warned := strings.Contains(strings.Join(path.Warnings, " "), "separation"); warned != c.separated {
			t.Errorf("%s separation at λ = 0: warnings are %q", name, path.Warnings)
		}
	}
	path := mustFit(t, glmpath.Problem{X: dense([][]float64{x, noise}), Y: family.Classes([]int{0, 0, 0, 1, 1, 1})}, glmpath.Options{})
	if last := path.Solutions[len(path.Solutions)-1]; path.Stop != glmpath.Saturated || !last.Converged || len(path.Warnings) > 0 {
		t.Errorf("the path ends because %v, with %+v and warnings %q", path.Stop, last, path.Warnings)
	}
}

func TestOneClassOnly(t *testing.T) {
	prob := tiny()
	prob.Y, prob.Family = family.Values(make([]float64, 4)), family.Binomial{}
	path := mustFit(t, prob, glmpath.Options{Lambda: []float64{0.1}})
	if s := path.Solutions[0]; !s.Converged || len(s.Support) > 0 || !(s.Intercept[0] < -20 && s.Intercept[0] > -800) || len(path.Warnings) != 1 {
		t.Errorf("got %+v, with warnings %q", s, path.Warnings)
	}
}

func TestCountsEqualToExposure(t *testing.T) {
	prob, exposure := tiny(), []float64{3, 17, 250, 1}
	prob.Y, prob.Family = family.Values(exposure), family.Poisson{}
	for _, e := range exposure {
		prob.Offset = append(prob.Offset, math.Log(e))
	}
	path := mustFit(t, prob, glmpath.Options{})
	if s := path.Solutions[0]; path.NullDeviance != 0 || math.Abs(s.Intercept[0]) > 1e-14 || !s.Converged || len(path.Warnings) > 0 {
		t.Errorf("null deviance %g, solution %+v, warnings %q", path.NullDeviance, s, path.Warnings)
	}
}

func TestIterationLimitIsReported(t *testing.T) {
	p, _ := newDraw(2).ordinary(oracle.Binomial, 80, 40, 0.9)
	path := mustFit(t, problemOf(p), glmpath.Options{Lambda: []float64{0.02, 0.002}, MaxIter: 2})
	checker, err := oracle.New(p)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range path.Solutions {
		if s.Converged {
			t.Errorf("λ = %g claims to have converged", s.Lambda)
		}
		expect(t, "KKT residual over all columns", []float64{s.KKT}, checker.KKT(forOracle(s)))
	}
	if len(path.Warnings) != 1 || !strings.Contains(path.Warnings[0], "2 of 2") {
		t.Errorf("warnings are %q", path.Warnings)
	}
}
