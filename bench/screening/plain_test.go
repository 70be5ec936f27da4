package main

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/screen"
)

// The speed-ups mean nothing unless every solver reaches the same solution under every rule.
func TestPlainSolversAgreeWithLariat(t *testing.T) {
	shares := geometric(0.01)[:50]
	for name, c := range map[string]struct {
		size   int
		method method
		rules  []screen.Rule
	}{
		"by change": {1, method{pass: coordinateDescent}, screen.Rules()},
		"by gap":    {1, method{coordinateDescent, 1e-8}, screen.Rules()},
		"gradient":  {1, method{gradientStep, 1e-8}, []screen.Rule{screen.None, eager{screen.Strong}, screen.GapSphere}},
		"groups":    {4, method{pass: coordinateDescent}, []screen.Rule{screen.None, screen.Active, screen.Strong, screen.SEDPP, screen.Hybrid(screen.BEDPP)}},
	} {
		data := normal(1, 30, 120, 0.2).signs(8).noisy().standardise(c.size)
		path := data.fit(glmpath.Problem{}, glmpath.Options{Lambda: data.grid(shares), Tol: 1e-9}, screen.Auto)
		want := path.Solutions[len(shares)-1].Coef(0)
		for _, rule := range c.rules {
			solver := newPlain(data, c.method)
			_, safe := rule.(screen.SafeRule)
			if violations := solver.path(rule, shares); safe && violations > 0 {
				t.Errorf("%s, %v: %d violations", name, rule, violations)
			}
			if !floats.EqualApprox(solver.coef, want, 5e-4) {
				t.Errorf("%s, %v: the coefficients are off by %g", name, rule, floats.Distance(solver.coef, want, 2))
			}
		}
	}
}

func TestRun(t *testing.T) {
	var out strings.Builder
	if err := run(&out, []string{"enet"}); err != nil || !strings.Contains(out.String(), "\n| 0.9 | 0.79 | ") {
		t.Errorf("got error %v and output\n%s", err, &out)
	}
	*examples = "../../examples/data"
	if tumours := realStudies()[1]; keptCell(tumours.path(screen.SEDPP, 0)) != "–" || tumours.path(screen.Auto, 0) == nil {
		t.Error("the table of tumours is not fitted as logistic")
	}
	if err := run(&out, []string{"figure 11"}); err == nil {
		t.Error("an unknown part was accepted")
	}
}
