package screen_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

func TestParse(t *testing.T) {
	for _, want := range append(screen.Rules(), screen.Hybrid(screen.GapSphere), screen.Hybrid(screen.Safe), screen.Hybrid(nil)) {
		if got, err := screen.Parse(want.String()); got != want || err != nil {
			t.Errorf("Parse(%q) = %v, %v", want, got, err)
		}
	}
	for _, name := range []string{"", "edpp", "strong-strong", "strong-safe-sequential"} {
		if _, err := screen.Parse(name); err == nil || !strings.Contains(err.Error(), "gap-sphere") {
			t.Errorf("Parse(%q) gave %v, want an error that lists the rules", name, err)
		}
	}
}

func TestARefusalListsTheRulesThatApply(t *testing.T) {
	const general = "auto, none, active, strong-basic, strong"
	data := simulate(1, 8, 2, 1)
	counts, groups := family.Values([]float64{0, 1, 0, 1, 1, 0, 1, 1}), []int{0, 0}
	for name, c := range map[string]struct {
		prob glmpath.Problem
		want string
	}{
		"poisson":      {glmpath.Problem{Y: counts, Family: family.Poisson{}}, general},
		"probit":       {glmpath.Problem{Y: counts, Family: family.Binomial{Link: family.Probit}}, general},
		"logistic":     {glmpath.Problem{Y: counts, Family: family.Binomial{}}, general + ", safe, gap-sphere"},
		"responses":    {glmpath.Problem{Y: family.Columns(data.y, data.y)}, general + ", gap-sphere"},
		"bounds":       {glmpath.Problem{Y: counts, Lower: []float64{0, 0}}, general + ", gap-sphere"},
		"sparse-group": {glmpath.Problem{Y: counts, Penalty: penalty.SparseGroup{Of: groups, Sparsity: 0.5}}, general + ", gap-sphere"},
		"group":        {glmpath.Problem{Y: counts, Penalty: penalty.Group{Of: groups}}, general + ", gap-sphere, bedpp, strong-bedpp, sedpp"},
		"elastic net":  {glmpath.Problem{Y: counts, Penalty: penalty.ElasticNet{Alpha: 0.5}}, general + ", safe, gap-sphere, bedpp, strong-bedpp"},
	} {
		c.prob.X = data.problem().X
		_, err := glmpath.Fit(context.Background(), c.prob, glmpath.Options{Screen: screen.Hybrid(screen.Dome)})
		if input, ok := errors.AsType[*glmpath.InputError](err); !ok || input.Field != "Screen" || !strings.HasSuffix(input.Reason, "choose from "+c.want) {
			t.Errorf("%s: got %v, want a choice of %s", name, err, c.want)
		}
	}
}

// tiny has orthonormal columns, so its slopes are (3, 1), each less λ.
var tiny = sample{x: [][]float64{{-1, -1, 1, 1}, {-1, 1, -1, 1}}, y: []float64{6, 8, 12, 14}}

func TestEveryRuleOnAnAwkwardGrid(t *testing.T) {
	// Unsorted, with repeats, from above λmax down to 0, and exactly where each column enters.
	grid := []float64{2, 0.5, 7, 1, 3, 0, 2, 1, 0}
	for _, rule := range screen.Rules() {
		for _, factor := range [][]float64{{1, 1}, {0, 1}, {0, 0}, {math.Inf(1), 1}} {
			prob := tiny.problem()
			prob.PenaltyFactor = factor
			path := fit(t, prob, rule, glmpath.Options{Lambda: grid, Tol: 1e-10})
			if len(path.Solutions) != len(grid) {
				t.Fatalf("%v solved %d values of %d", rule, len(path.Solutions), len(grid))
			}
			for _, s := range path.Solutions {
				want := []float64{0, max(0, 1-factor[1]*s.Lambda)}
				if !math.IsInf(factor[0], 1) {
					want[0] = max(0, 3-factor[0]*s.Lambda)
				}
				if !floats.EqualApprox(s.Coef(0), want, 1e-9) || math.Abs(s.Intercept[0]-10) > 1e-9 {
					t.Errorf("%v, factors %v, λ = %g: got %v and %v, want 10 and %v", rule, factor, s.Lambda, s.Intercept, s.Coef(0), want)
				}
			}
		}
	}
}

func TestLambdaExactlyWhereAGroupEnters(t *testing.T) {
	prob := tiny.problem()
	prob.Penalty = penalty.Group{Of: []int{0, 0}}
	for _, rule := range []screen.Rule{screen.Auto, screen.Active, screen.StrongBasic, screen.Strong, screen.GapSphere, screen.Hybrid(screen.BEDPP), screen.SEDPP} {
		top := math.Sqrt(5)
		for _, s := range fit(t, prob, rule, glmpath.Options{Lambda: []float64{math.Nextafter(top, 3), top, math.Nextafter(top, 0)}}).Solutions {
			if floats.Norm(s.Coef(0), 2) > 1e-12 {
				t.Errorf("%v at λ = %v: got %v, want zeros", rule, s.Lambda, s.Coef(0))
			}
		}
	}
}

func TestDuplicateColumnsGiveTheSameFit(t *testing.T) {
	data := simulate(1, 20, 30, 3)
	data.x = append(data.x, data.x[0], data.x[0], data.x[1])
	opts := glmpath.Options{NumLambda: 15, Tol: 1e-9}
	want := fit(t, data.problem(), screen.None, opts).Solutions
	for _, rule := range screen.Rules() {
		for k, s := range fit(t, data.problem(), rule, opts).Solutions {
			if !floats.EqualApprox(data.residual(s), data.residual(want[k]), 1e-7) {
				t.Errorf("%v gives other fitted values at λ = %g", rule, s.Lambda)
			}
		}
	}
}

func TestStats(t *testing.T) {
	const p = 400
	prob, opts := simulate(1, 50, p, 4).problem(), glmpath.Options{NumLambda: 30, MinRatio: 0.2}
	for _, s := range fit(t, prob, screen.None, opts).Solutions {
		if want := (screen.Stats{Kept: p}); s.Screening != want {
			t.Errorf("none at λ = %g: got %+v, want %+v", s.Lambda, s.Screening, want)
		}
	}

	var ever []int
	for _, s := range fit(t, prob, screen.Active, opts).Solutions {
		known := len(ever)
		ever = slices.Compact(slices.Sorted(slices.Values(append(ever, s.Support...))))
		if s.Screening.Kept != known || s.Screening.Violations != len(ever)-known {
			t.Errorf("active at λ = %g: got %+v, want %d kept and %d violations", s.Lambda, s.Screening, known, len(ever)-known)
		}
	}

	// The strong rule's check reads what is not in the working set once, and the next λ reuses that.
	strong := fit(t, prob, screen.Strong, opts)
	for _, s := range strong.Solutions[1:] {
		if passes := s.Screening.Passes; passes < 0.9 || passes > 1.1 {
			t.Errorf("strong at λ = %g made %g passes, want about 1", s.Lambda, passes)
		}
	}
	if hybrid := total(fit(t, prob, screen.Hybrid(screen.BEDPP), opts)); hybrid.Passes > 0.8*total(strong).Passes {
		t.Errorf("strong-bedpp made %g passes, and strong %g", hybrid.Passes, total(strong).Passes)
	}
}

func TestADynamicRuleScreensAgainAsTheSolverRuns(t *testing.T) {
	const p = 300
	data := simulate(1, 40, p, 4)
	for i, y := range data.y {
		data.y[i] = max(0, math.Copysign(1, y))
	}
	prob := data.problem()
	prob.Family = family.Binomial{}
	// A bounded Hessian makes for many short steps, and five passes are too few for a pause.
	opts := glmpath.Options{Lambda: []float64{0.05}, Tol: 1e-10, BoundHessian: true, MaxIter: 5, Screen: screen.GapSphere}
	cut, err := glmpath.Fit(context.Background(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	opts.MaxIter = 0
	s := fit(t, prob, screen.GapSphere, opts).Solutions[0]
	if first := total(cut).Kept; first != p || s.Screening.Kept != len(s.Support) {
		t.Errorf("it kept %d columns at first and %d at last, want %d and then the %d in the model", first, s.Screening.Kept, p, len(s.Support))
	}
}
