package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// exact is tight enough that the counts do not depend on it.
var exact = glmpath.Options{Tol: 1e-8}

func headings(rules []screen.Rule) (names []string) {
	for _, rule := range rules {
		names = append(names, "`"+rule.String()+"`")
	}
	return names
}

// A scenario is one panel of a figure.
type scenario struct {
	name    string
	data    *sample
	penalty penalty.Penalty
}

// keptForLasso is Figure 2 of Tibshirani et al. (2012).
func keptForLasso(t *table) {
	rules := []screen.Rule{screen.Safe, screen.SafeRecursive, screen.StrongBasic, screen.SafeSequential, screen.Strong}
	kept(t, "Correlation", rules,
		scenario{"0", normal(1, 100, 1000, 0).signs(20).noisy(), nil},
		scenario{"0.5", normal(2, 100, 1000, 0.5).signs(20).noisy(), nil},
		scenario{"−0.8 in pairs", normal(3, 100, 1000, 0).opposePairs().signs(20).noisy(), nil})
}

// keptForElasticNet is their Figure 7.
func keptForElasticNet(t *table) {
	var panels []scenario
	for _, alpha := range []float64{0.1, 0.5, 0.9} {
		data := normal(1, 100, 1000, 0).signs(20).noisy()
		panels = append(panels, scenario{fmt.Sprint(alpha), data, penalty.ElasticNet{Alpha: alpha}})
	}
	kept(t, "α", []screen.Rule{screen.Safe, screen.StrongBasic, screen.Strong}, panels...)
}

// kept reads each panel at a few points, and adds up all rules' violations since the point before.
func kept(t *table, label string, rules []screen.Rule, panels ...scenario) {
	t.row(slices.Concat([]string{label, "λ/λmax", "In model"}, headings(rules), []string{"Violations"})...)
	for _, panel := range panels {
		paths := make([]*glmpath.Path, len(rules))
		for i, rule := range rules {
			paths[i] = panel.data.fit(glmpath.Problem{Penalty: panel.penalty}, exact, rule)
		}
		from := 0
		for _, k := range []int{5, 12, 30, len(paths[0].Solutions) - 1} {
			at, wrong := paths[0].Solutions[k], 0
			cells := []string{panel.name, fmt.Sprintf("%.2f", at.Lambda/paths[0].LambdaMax),
				strconv.Itoa(len(at.Support))}
			for _, path := range paths {
				cells = append(cells, strconv.Itoa(path.Solutions[k].Screening.Kept))
				for _, s := range path.Solutions[from : k+1] {
					wrong += s.Screening.Violations
				}
			}
			from = k + 1
			t.row(append(cells, strconv.Itoa(wrong))...)
		}
	}
}

// violations is their Figure 6.
func violations(t *table) {
	const draws = 100
	t.row("p", "Paths with any", "Mean per path", "Largest mean at one λ", "Share past 90% explained")
	for _, p := range []int{20, 50, 100, 500, 1000} {
		var byLambda [100]int
		var paths, total, late int
		for seed := range uint64(draws) {
			path := normal(seed, 100, p, 0.5).signs(p/4).noisy().fit(glmpath.Problem{}, exact, screen.Strong)
			before := total
			for k, s := range path.Solutions {
				byLambda[k] += s.Screening.Violations
				total += s.Screening.Violations
				if s.Explained > 0.9 {
					late += s.Screening.Violations
				}
			}
			paths += min(1, total-before)
		}
		share := "–"
		if total > 0 {
			share = fmt.Sprintf("%d%%", 100*late/total)
		}
		t.row(strconv.Itoa(p), fmt.Sprintf("%d of %d", paths, draws), fmt.Sprintf("%.2f", float64(total)/draws),
			fmt.Sprintf("%.2f", float64(slices.Max(byLambda[:]))/draws), share)
	}
}
