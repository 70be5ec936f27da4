package glmpath_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// mcp is the minimax concave penalty, as a user would write it.
type mcp struct{ gamma float64 }

func (p mcp) Concavity() float64 { return 1 / p.gamma }

func (p mcp) Value(b []float64, lambda float64) float64 {
	u := min(math.Abs(b[0]), p.gamma*lambda)
	return lambda*u - u*u/(2*p.gamma)
}

func (p mcp) Prox(b []float64, lambda, step float64) {
	if u := math.Abs(b[0]); u < p.gamma*lambda {
		b[0] = math.Copysign(max(0, u-step*lambda)/(1-step/p.gamma), b[0])
	}
}

// byName gives each column the form that the first letter of its name has.
type byName map[byte]penalty.Form

func (byName) Value([]float64) float64 { panic("a fit goes by the description") }
func (byName) Prox([]float64, float64) { panic("a fit goes by the description") }

func (p byName) Describe() penalty.Description {
	return penalty.Description{Of: p, FormOf: func(b penalty.Block) penalty.Form { return p[b.Names[0][0]] }}
}

// stationarity returns the largest violation over λ, from the rows, for a canonical link.
func stationarity(prob glmpath.Problem, forms byName, path *glmpath.Path, s glmpath.Solution) (worst float64) {
	residual, _ := s.Link(prob.X)
	path.Family.Mean(residual)
	floats.Sub(residual, prob.Y.Column(prob.Y.Width()-1))
	for j, beta := range s.Coef(0) {
		x := mat.Col(nil, j, prob.X)
		mean, sd := stat.PopMeanStdDev(x, nil)
		floats.AddConst(-mean, x)
		form, b := forms[prob.Names[j][0]], beta*sd
		g := floats.Dot(x, residual)/float64(len(x))/sd + s.Lambda*form.Ridge*b
		kink := s.Lambda * (form.L1 + form.Norm)
		if p, ok := form.Proximal.(mcp); ok {
			kink = max(0, s.Lambda-math.Abs(b)/p.gamma)
		}
		if taper := form.Taper; taper.To > 0 {
			kink = min(kink, max(0, taper.To*kink-math.Abs(b))/(taper.To-taper.From))
		}
		if b == 0 {
			worst = max(worst, math.Abs(g)-kink)
		} else {
			worst = max(worst, math.Abs(g+math.Copysign(kink, b)))
		}
	}
	return worst / s.Lambda
}

func TestFormsMixAndMayBeConcave(t *testing.T) {
	forms := byName{
		'l': {L1: 1}, 'h': {L1: 2.5}, 'e': {Norm: 0.3, Ridge: 0.7}, 'r': {Ridge: 2}, 'm': {Proximal: mcp{3}},
		't': {Norm: 0.8, Ridge: 0.1, Taper: penalty.Taper{From: 2, To: 6}},
	}
	for _, f := range []family.Family{family.Gaussian{}, family.Binomial{}, family.Poisson{}} {
		for _, letters := range []string{"m", "lr", "r", "lhert", "mlrt"} {
			for _, rule := range []screen.Rule{screen.Auto, screen.Strong} {
				t.Run(fmt.Sprint(f, letters, rule), func(t *testing.T) {
					prob := manySignals(f, 300, 60, 0.5)
					prob.Penalty, prob.NoScaleResponse = forms, true
					prob.Names = strings.Split(strings.Repeat(letters, 60)[:60], "")
					path := mustFit(t, prob, glmpath.Options{NumLambda: 30, MinRatio: 0.03, Screen: rule})
					for _, s := range path.Solutions {
						if got := stationarity(prob, forms, path, s); !(got <= 1.1e-4 && s.Converged) {
							t.Fatalf("λ = %g: the violation is %g, and is reported as %g", s.Lambda, got, s.KKT)
						}
					}
					if last := path.Solutions[len(path.Solutions)-1]; len(last.Support) < 3 {
						t.Errorf("the path ends with only the columns %v", last.Support)
					}
				})
			}
		}
	}
}

// On orthonormal columns MCP is the firm threshold: unbiased beyond γλ.
func TestConcavePenaltyOnOrthonormalColumns(t *testing.T) {
	prob := glmpath.Problem{
		X:       mat.NewDense(4, 2, []float64{-1, -1, -1, 1, 1, -1, 1, 1}),
		Y:       family.Values([]float64{6, 8, 12, 14}),
		Names:   []string{"m", "m"},
		Penalty: byName{'m': {Proximal: mcp{3}}},
	}
	path := mustFit(t, prob, glmpath.Options{Lambda: []float64{2, 0.5}, Tol: 1e-10})
	got := slices.Concat([]float64{path.LambdaMax}, path.Solutions[0].Coef(0), path.Solutions[1].Coef(0))
	expect(t, "λmax and slopes", got, 3, 1.5, 0, 3, 0.75)
}

func TestBadFormsAreRefused(t *testing.T) {
	for _, form := range []penalty.Form{{L1: -1}, {Ridge: math.NaN()}, {Proximal: mcp{0}}} {
		prob := manySignals(family.Gaussian{}, 20, 1, 0)
		prob.Penalty, prob.Names = byName{'x': form}, []string{"x"}
		if _, err := glmpath.Fit(t.Context(), prob, glmpath.Options{}); !strings.Contains(fmt.Sprint(err), "finite") {
			t.Errorf("%+v gave %v", form, err)
		}
	}
}
