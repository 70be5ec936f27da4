package glmpath_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// gapProblem returns an awkward Gaussian or binomial problem, under any link.
func (d *draw) gapProblem() oracle.Problem {
	p := d.screenable()
	if p.Family == oracle.Binomial {
		p.Family = pick(d, oracle.Binomial, oracle.Binomial, oracle.BinomialProbit, oracle.BinomialCLogLog)
		if d.one(4, "proportions") {
			p.Y[0] = d.vector(len(p.Y[0]), func(i int) float64 { return (3*p.Y[0][i] + float64(d.IntN(3))) / 5 })
		}
	}
	return p
}

func TestGapBoundsTheExcessObjective(t *testing.T) {
	sharp := 0
	for seed := range uint64(4 * screeningSeeds) {
		d := newDraw(2000 + seed)
		p := d.gapProblem()
		exact, grid := exactPath(t, p)
		if exact == nil {
			continue
		}
		opts := pick(d, glmpath.Options{}, glmpath.Options{Tol: 0.02}, glmpath.Options{Tol: 0.5}, glmpath.Options{MaxIter: 1})
		opts.Lambda, opts.Screen = grid, pick(d, screen.Auto, screen.Auto, screen.Strong)
		checker := mustChecker(t, p)
		for k, s := range mustFit(t, problemOf(p), opts).Solutions {
			excess := checker.Objective(forOracle(s)) - checker.Objective(forOracle(exact.Solutions[k]))
			if !(s.Gap >= excess-1e-12*exact.NullDeviance) || s.Gap < 0 {
				t.Fatalf("seed %d %v: at λ index %d the gap is %.6g but the excess %.6g", seed, d.notes, k, s.Gap, excess)
			}
			if excess > 1e-9*exact.NullDeviance && s.Gap < 2*excess {
				sharp++
			}
		}
	}
	if sharp < 100 {
		t.Errorf("only %d gaps were within twice the excess, which tests little", sharp)
	}
}

func TestGapTolIsTheStoppingRule(t *testing.T) {
	for seed := range uint64(2 * screeningSeeds) {
		d := newDraw(3000 + seed)
		p := d.gapProblem()
		exact, grid := exactPath(t, p)
		if exact == nil {
			continue
		}
		opts := glmpath.Options{Lambda: grid, Tol: 0.5, GapTol: pick(d, 1e-3, 1e-8), Screen: pick(d, screen.Auto, screen.Strong)}
		if p.Family == oracle.Gaussian && d.one(2, "dynamic") {
			opts.Screen = screen.GapSphere
		}
		path, checker := fitIfApplies(t, p, opts, "GapTol"), mustChecker(t, p)
		for k := 0; path != nil && k < len(grid); k++ {
			s, limit := path.Solutions[k], opts.GapTol*path.NullDeviance/2
			excess := checker.Objective(forOracle(s)) - checker.Objective(forOracle(exact.Solutions[k]))
			if !s.Converged || s.Gap > limit || excess > limit {
				t.Errorf("seed %d %v: at λ index %d converged is %v, with gap %.3g and excess %.3g for a limit of %.3g", seed, d.notes, k, s.Converged, s.Gap, excess, limit)
				break
			}
		}
	}
}

func TestGapTolReplacesTol(t *testing.T) {
	p, _ := newDraw(1).ordinary(oracle.Binomial, 60, 40, 0.5)
	loose := mustFit(t, problemOf(p), glmpath.Options{Tol: 1e-12, GapTol: 0.05})
	worst := 0.0
	for _, s := range loose.Solutions {
		worst = max(worst, s.KKT)
		if !s.Converged {
			t.Errorf("at λ = %g a gap of %g has not converged", s.Lambda, s.Gap)
		}
	}
	if worst < 1e-3 {
		t.Errorf("the largest KKT residual is %g, so the fit went on past its gap", worst)
	}
	if cut := mustFit(t, problemOf(p), glmpath.Options{Tol: 10, GapTol: 1e-12, MaxIter: 1}); len(cut.Warnings) == 0 {
		t.Error("a fit that could not close its gap gave no warning")
	}
}

func TestGapOfTheNullModelIsZero(t *testing.T) {
	p, _ := newDraw(1).ordinary(oracle.Gaussian, 20, 5, 0)
	p.Y[0] = make([]float64, 20)
	if s := mustFit(t, problemOf(p), glmpath.Options{GapTol: 1e-8}).Solutions[0]; s.Gap != 0 || !s.Converged {
		t.Errorf("a constant response has gap %g, and converged is %v", s.Gap, s.Converged)
	}
}

func TestWhereThereIsNoGap(t *testing.T) {
	base := func(f oracle.Family) glmpath.Problem {
		p, _ := newDraw(1).ordinary(f, 30, 2, 0)
		return problemOf(p)
	}
	custom, bounded := base(oracle.Gaussian), base(oracle.Gaussian)
	custom.Penalty = hiddenPenalty{penalty.Lasso{}}
	bounded.PenaltyFactor, bounded.Lower = []float64{0, 1}, []float64{0, 0}
	for reason, c := range map[string]struct {
		prob   glmpath.Problem
		lambda float64
	}{
		"Gaussian and binomial": {base(oracle.Poisson), 0.01},
		"built-in":              {custom, 0.01},
		"bounds":                {bounded, 0.01},
		"λ = 0":                 {base(oracle.Gaussian), 0},
	} {
		opts := glmpath.Options{Lambda: []float64{c.lambda}}
		if gap := mustFit(t, c.prob, opts).Solutions[0].Gap; !math.IsInf(gap, 1) {
			t.Errorf("%s: the gap is %g, want +Inf", reason, gap)
		}
		opts.GapTol = 1e-6
		_, err := glmpath.Fit(context.Background(), c.prob, opts)
		if input, ok := errors.AsType[*glmpath.InputError](err); !ok || input.Field != "GapTol" || !strings.Contains(input.Reason, reason) {
			t.Errorf("%s: GapTol gave %v", reason, err)
		}
	}
}

// streamOf fits a problem as a stream of one chunk. A Gaussian one then has only moments.
func streamOf(p oracle.Problem, opts glmpath.Options) ([]*glmpath.Path, error) {
	prob := problemOf(p)
	chunks := func(yield func(glmpath.Chunk, error) bool) { yield(glmpath.Chunk{X: prob.X, Y: prob.Y}, nil) }
	return glmpath.FitStream(context.Background(), chunks, prob, glmpath.StreamFit{Options: opts})
}

func TestGapAndScreeningWithoutTheRows(t *testing.T) {
	for _, c := range []struct {
		family oracle.Family
		first  float64 // penalty factor
		hasGap bool
	}{{oracle.Gaussian, 0, true}, {oracle.Binomial, 1, true}, {oracle.Binomial, 0, false}, {oracle.BinomialProbit, 1, false}} {
		p, _ := newDraw(1).ordinary(c.family, 80, 4, 0.5)
		p.Factors = []float64{c.first, 1, 1, 1}
		exact, grid := exactPath(t, p)
		paths, err := streamOf(p, glmpath.Options{Lambda: grid, Tol: 0.01})
		if err != nil {
			t.Fatal(err)
		}
		checker := mustChecker(t, p)
		for k, s := range paths[0].Solutions {
			excess := checker.Objective(forOracle(s)) - checker.Objective(forOracle(exact.Solutions[k]))
			if s.Gap < excess-1e-14 || (s.Gap < 0.05) != c.hasGap {
				t.Errorf("%+v: at λ index %d the gap is %g and the excess %g", c, k, s.Gap, excess)
			}
		}
		for _, rule := range screen.Rules() {
			_, safe := rule.(screen.SafeRule)
			_, err := streamOf(p, glmpath.Options{Lambda: grid[:4], Screen: rule})
			if _, refused := errors.AsType[*glmpath.InputError](err); safe && !refused || err != nil && !refused {
				t.Errorf("%+v: %v gave error %v", c, rule, err)
			}
		}
	}
}
