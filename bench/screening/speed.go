package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
	"github.com/lariat-stats/lariat/screen"
)

// A solver follows a whole path under a rule.
type solver func(rule screen.Rule)

func (s *sample) byLariat(prob glmpath.Problem, opts glmpath.Options) solver {
	return func(rule screen.Rule) { s.fit(prob, opts, rule) }
}

func (s *sample) byPlain(m method, shares []float64) solver {
	return func(rule screen.Rule) { newPlain(s, m).path(rule, shares) }
}

// compareRules prints a row of the labels, the time under the first rule, and each other
// rule's speed-up over that. A nil rule is skipped.
func compareRules(t *table, solve solver, rules []screen.Rule, labels ...string) {
	base := seconds(solve, rules[0])
	labels = append(labels, fmt.Sprintf("%.3g s", base))
	for _, rule := range rules[1:] {
		speedUp := "–"
		if rule != nil {
			speedUp = fmt.Sprintf("%.1f×", base/seconds(solve, rule))
		}
		labels = append(labels, speedUp)
	}
	t.row(labels...)
}

// eager gives the solver all that a rule keeps: the first strategy in §7 of
// Tibshirani et al. (2012).
type eager struct{ screen.Rule }

func (e eager) Plan(g sieve.Geometry) sieve.Plan {
	plan := e.Rule.Plan(g)
	plan.Lazy = false
	return plan
}

// proximalGradient is their Table 2.
func proximalGradient(t *table) {
	rules := []screen.Rule{screen.None, eager{screen.Strong}}
	t.row(append([]string{"p", "p/n"}, headings(rules)...)...)
	for _, p := range []int{200, 500, 1000, 2000} {
		data := normal(1, 100, p, 0).signs(0).addNoise(1).standardise(1)
		solve := data.byPlain(method{gradientStep, 1e-6}, geometric(0.01))
		compareRules(t, solve, rules, strconv.Itoa(p), strconv.Itoa(p/data.n))
	}
}

// families is their Table 4.
func families(t *table) {
	rules := []screen.Rule{screen.Active, screen.Strong, screen.Auto}
	t.row(append([]string{"Family", "Correlation", "Paper's speed-up"}, headings(rules)...)...)
	for _, row := range []struct {
		name     string
		family   family.Family
		response func(y []float64) family.Response
		paper    [2]float64 // its time without the strong rule over its time with it
	}{
		{"Gaussian", family.Gaussian{}, family.Values, [2]float64{0.99 / 1.04, 2.87 / 1.29}},
		{"binomial", family.Binomial{}, classes, [2]float64{3.04 / 1.24, 3.25 / 1.23}},
		{"Cox", family.Cox{}, times, [2]float64{178.74 / 7.90, 120.32 / 8.09}},
		{"Poisson", family.Poisson{}, counts, [2]float64{142.10 / 4.19, 74.20 / 1.74}},
	} {
		for i, rho := range []float64{0, 0.4} {
			data := normal(1, 200, 20000, rho).signal(20, func(j int) float64 { return float64(20 - j) }).noisy()
			solve := data.byLariat(glmpath.Problem{Family: row.family, Y: row.response(data.y)}, glmpath.Options{})
			paper := fmt.Sprintf("%.1f×", row.paper[i])
			compareRules(t, solve, rules, row.name, fmt.Sprint(rho), paper)
		}
	}
}

// gapSafe is Figure 4 of Fercoq, Gramfort and Salmon (2015), on data with the
// shape of theirs on leukaemia.
func gapSafe(t *table) {
	rules := []screen.Rule{screen.None, screen.Safe, screen.ST3, screen.GapSphere, screen.GapDome, screen.Auto}
	t.row(append([]string{"Solver", "Gap"}, headings(rules)...)...)
	data, shares := normal(1, 72, 7129, 0.2).signs(10).noisy(), geometric(0.01)
	data.y = each(data.y, func(v float64) float64 { return math.Copysign(1, v) })
	data.standardise(1)
	for _, gap := range []float64{1e-4, 1e-8} {
		label := fmt.Sprintf("1e%.0f", math.Log10(gap))
		compareRules(t, data.byPlain(method{coordinateDescent, gap}, shares), without(rules, screen.Auto),
			"plain", label)
		opts := glmpath.Options{Lambda: data.grid(shares), GapTol: gap}
		compareRules(t, data.byLariat(glmpath.Problem{}, opts), rules, "Lariat", label)
	}
}

// hybrids is a point on each of Figures 2 and 4 of Zeng, Yang and Breheny (2020).
func hybrids(t *table) {
	rules := []screen.Rule{
		screen.None, screen.Active, screen.Strong, screen.SEDPP,
		screen.Hybrid(screen.Dome), screen.Hybrid(screen.BEDPP), screen.Auto,
	}
	t.row(append([]string{"Penalty", "Solver"}, headings(rules)...)...)
	shares := floats.Span(make([]float64, 100), 1, 0.1)
	for _, row := range []struct {
		name          string
		size, signals int
		rules         []screen.Rule
	}{{"lasso", 1, 20, rules}, {"group", 10, 100, without(rules, screen.Hybrid(screen.Dome))}} {
		data := normal(1, 1000, 10000, 0)
		uniform := func(int) float64 { return 2*data.rng.Float64() - 1 }
		data.signal(row.signals, uniform).addNoise(0.1).standardise(row.size)
		compareRules(t, data.byPlain(method{pass: coordinateDescent}, shares), without(row.rules, screen.Auto),
			row.name, "plain")
		compareRules(t, data.byLariat(glmpath.Problem{}, glmpath.Options{Lambda: data.grid(shares)}), row.rules,
			row.name, "Lariat")
	}
}

// without returns rules with nil in the place of some.
func without(rules []screen.Rule, some ...screen.Rule) []screen.Rule {
	rules = slices.Clone(rules)
	for _, rule := range some {
		rules[slices.Index(rules, rule)] = nil
	}
	return rules
}
