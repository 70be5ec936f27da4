package glmpath_test

import (
	"math"
	"testing"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle/reference"
	"github.com/lariat-stats/lariat/screen"
)

func TestReferencePaths(t *testing.T) {
	for _, c := range reference.Cases(t) {
		if c.Path == nil {
			continue
		}
		// The automatic rule takes tall Gaussian data by their moments, and the others by rows.
		for _, rule := range []screen.Rule{screen.Auto, screen.Strong} {
			t.Run(c.Name+"/"+rule.String(), func(t *testing.T) {
				path := mustBeOptimal(t, c.Problem, glmpath.Options{Lambda: c.Lambda, Tol: 1e-8, Screen: rule})
				if c.LambdaMax > 0 && math.Abs(path.LambdaMax/c.LambdaMax-1) > 1e-7 {
					t.Errorf("λmax is %.10g, want %.10g", path.LambdaMax, c.LambdaMax)
				}
				for i, want := range c.Path {
					var got, wanted []float64
					for k := range want.Coef {
						for j, coef := range path.Solutions[i].Coef(k) {
							got, wanted = append(got, coef*c.Scale[j]), append(wanted, want.Coef[k][j]*c.Scale[j])
						}
					}
					if !near(got, wanted, 1e-4) {
						t.Errorf("at λ = %g the standardised slopes are\n%v, want\n%v", want.Lambda, got, wanted)
					}
					if !near(path.Solutions[i].Parameters, want.Parameters, 1e-4) {
						t.Errorf("at λ = %g the parameters are %v, want %v", want.Lambda, path.Solutions[i].Parameters, want.Parameters)
					}
					if want.Intercept != nil && !near(path.Solutions[i].Intercept, want.Intercept, 1e-4) {
						t.Errorf("at λ = %g the intercepts are %v, want %v", want.Lambda, path.Solutions[i].Intercept, want.Intercept)
					}
				}
			})
		}
	}
}
