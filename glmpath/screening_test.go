package glmpath_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/screen"
)

// screeningSeeds sets the number of random problems. Raise it for a longer search.
const screeningSeeds = 48

// everyRule lists the named rules and the other hybrids.
func everyRule() []screen.Rule {
	rules := screen.Rules()
	for _, rule := range screen.Rules() {
		if safe, ok := rule.(screen.SafeRule); ok && !slices.Contains(rules, screen.Hybrid(safe)) {
			rules = append(rules, screen.Hybrid(safe))
		}
	}
	return rules
}

// screenable returns an awkward problem, most often one that has safe rules.
func (d *draw) screenable() oracle.Problem {
	n, p := pick(d, 6, 20, 50), pick(d, 1, 4, 15, 15, 40, 40, 210)
	prob := oracle.Problem{Family: pick(d, oracle.Gaussian, oracle.Gaussian, oracle.Gaussian, oracle.Binomial), Penalty: oracle.Penalty{Alpha: 1}}
	cols, store, outputs := d.normal(n, p, pick(d, 0, 0.5, 0.95)), dense, 1
	if d.one(3, "sparse") {
		store = sparse
		for _, column := range cols {
			copy(column, d.vector(n, func(i int) float64 { return column[i] * pick(d, 0.0, 0, 1) }))
		}
	}
	if prob.Family == oracle.Gaussian && d.one(10, "responses") {
		outputs = 2
	}
	d.respond(&prob, cols, outputs, pick(d, 0.05, 1))
	d.spoilColumns(&prob, cols)
	prob.X = store(cols)
	d.rowFeatures(&prob, outputs)
	switch {
	case d.one(2, "any penalty"):
		d.penalise(&prob, p)
	case d.one(2, "factors"):
		prob.Factors = d.vector(p, func(int) float64 { return pick(d, 0.3, 1, 1, 1, 2, 5, math.Inf(1)) })
		for range d.IntN(3) {
			prob.Factors[d.IntN(p)] = 0
		}
	}
	d.notes = append(d.notes, fmt.Sprintf("family %d, %d×%d, %+v", prob.Family, n, p, prob.Penalty))
	return prob
}

// exactPath solves a problem tightly without screening, on a grid that starts above
// λmax and has long steps, short ones and a repeat. It returns nil if the problem
// has no finite solution to compare with.
func exactPath(t *testing.T, p oracle.Problem) (*glmpath.Path, []float64) {
	t.Helper()
	top := mustFit(t, problemOf(p), glmpath.Options{NumLambda: 1})
	if top.LambdaMax == 0 || len(top.Warnings) > 0 {
		return nil, nil
	}
	var grid []float64
	for _, share := range []float64{1.2, 1, 0.97, 0.9, 0.8, 0.78, 0.6, 0.6, 0.55, 0.3, 0.28, 0.1, 0.095, 0.03} {
		grid = append(grid, share*top.LambdaMax)
	}
	return mustFit(t, problemOf(p), glmpath.Options{Lambda: grid, Tol: 1e-9, Screen: screen.None}), grid
}

// fitIfApplies returns nil if the fit refuses the named option.
func fitIfApplies(t *testing.T, p oracle.Problem, opts glmpath.Options, field string) *glmpath.Path {
	t.Helper()
	path, err := glmpath.Fit(context.Background(), problemOf(p), opts)
	if input, ok := errors.AsType[*glmpath.InputError](err); ok && input.Field == field {
		return nil
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func mustChecker(t *testing.T, p oracle.Problem) *oracle.Checker {
	t.Helper()
	checker, err := oracle.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return checker
}

func TestEveryRuleGivesTheUnscreenedSolution(t *testing.T) {
	fits := make(map[screen.Rule]int)
	for seed := range uint64(screeningSeeds) {
		d := newDraw(seed)
		p := d.screenable()
		if seed%4 == 0 {
			p, _ = d.ordinary(allFamilies[int(seed/4)%len(allFamilies)], 25, 30, 0.5)
		}
		exact, grid := exactPath(t, p)
		if exact == nil {
			continue
		}
		checker := mustChecker(t, p)
		for _, rule := range everyRule() {
			path := fitIfApplies(t, p, glmpath.Options{Lambda: grid, Tol: 1e-6, Screen: rule}, "Screen")
			for k := 0; path != nil && k < len(grid); k++ {
				got, want := forOracle(path.Solutions[k]), forOracle(exact.Solutions[k])
				if kkt, excess := checker.KKT(got), checker.Objective(got)-checker.Objective(want); kkt > 1e-6 || excess > 1e-6*exact.NullDeviance {
					t.Fatalf("seed %d %v: %v at λ index %d has KKT %.3g and excess %.3g", seed, d.notes, rule, k, kkt, excess)
				}
				fits[rule]++
			}
		}
	}
	for _, rule := range everyRule() {
		if fits[rule] < 100 {
			t.Errorf("%v was tried on only %d solutions", rule, fits[rule])
		}
	}
}

// A spy reports each column that a rule's safe filter drops, before any check can repair it.
type spy struct {
	screen.Rule
	dropped func(lambda float64, column int32)
}

func (s spy) Plan(g sieve.Geometry) sieve.Plan {
	plan := s.Rule.Plan(g)
	safe := plan.Safe
	plan.Safe = func(l *sieve.Loop, among []int32) []int32 {
		kept := safe(l, slices.Clone(among))
		for _, block := range among {
			if _, found := slices.BinarySearch(kept, block); !found {
				for _, j := range l.Layout.AppendMembers(nil, block) {
					s.dropped(l.Lambda, j)
				}
			}
		}
		return kept
	}
	return plan
}

func TestSafeRulesNeverDropAnActiveColumn(t *testing.T) {
	drops := make(map[screen.Rule]int)
	for seed := range uint64(2 * screeningSeeds) {
		d := newDraw(1000 + seed)
		p := d.screenable()
		exact, grid := exactPath(t, p)
		if exact == nil {
			continue
		}
		opts := pick(d, glmpath.Options{}, glmpath.Options{Tol: 1e-9}, glmpath.Options{Tol: 0.3}, glmpath.Options{MaxIter: 1})
		opts.Lambda, opts.BoundHessian = grid, p.Family == oracle.Binomial && d.one(2, "slow, with many pauses")
		for _, rule := range screen.Rules() {
			if _, safe := rule.(screen.SafeRule); !safe {
				continue
			}
			opts.Screen = spy{rule, func(lambda float64, column int32) {
				k := slices.Index(grid, lambda)
				drops[rule]++
				if slices.Contains(exact.Solutions[k].Support, int(column)) {
					t.Fatalf("seed %d %v: %v dropped active column %d at λ index %d", seed, d.notes, rule, column, k)
				}
			}}
			fitIfApplies(t, p, opts, "Screen")
		}
	}
	for _, rule := range screen.Rules() {
		if _, safe := rule.(screen.SafeRule); safe && drops[rule] < 1000 {
			t.Errorf("%v dropped only %d columns, which tests little", rule, drops[rule])
		}
	}
}
