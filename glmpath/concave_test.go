package glmpath_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// concavePenalty states the checker's MCP or SCAD in the solver's terms.
func concavePenalty(p oracle.Penalty) penalty.Penalty {
	switch {
	case p.Groups == nil && p.Shape == oracle.MCP:
		return penalty.MCP{Concavity: p.Concavity, Alpha: p.Alpha}
	case p.Groups == nil:
		return penalty.SCAD{Concavity: p.Concavity, Alpha: p.Alpha}
	case p.Shape == oracle.MCP:
		return penalty.GroupMCP{Of: p.Groups, Concavity: p.Concavity, Alpha: p.Alpha, NoOrthonormalize: !p.Orthonormal}
	}
	return penalty.GroupSCAD{Of: p.Groups, Concavity: p.Concavity, Alpha: p.Alpha, NoOrthonormalize: !p.Orthonormal}
}

// bend sometimes makes a penalty concave. A concavity of 0 is the default.
func (d *draw) bend(p *oracle.Penalty) {
	if p.Sparsity == 0 && p.Alpha > 0 && (d.IntN(4) == 0 || *stressConcave) {
		p.Shape, p.Concavity = pick(d, oracle.MCP, oracle.SCAD), pick(d, 0, 0, 2.1, 4, 30)
		d.notes = append(d.notes, fmt.Sprintf("shape %d, γ %g", p.Shape, p.Concavity))
	}
}

func TestConcaveThresholdsOnOrthonormalColumns(t *testing.T) {
	prob := glmpath.Problem{
		X: mat.NewDense(4, 2, []float64{-1, -1, -1, 1, 1, -1, 1, 1}),
		Y: family.Values([]float64{6, 8, 12, 14}), // whose slopes are 3 and 1
	}
	for pen, want := range map[penalty.Penalty][]float64{
		penalty.MCP{}:              {3, 1.5, 0, 3, 0.9},
		penalty.SCAD{Concavity: 4}: {4, 1, 0, 3, 0.7},
	} {
		prob.Penalty = pen
		path := mustFit(t, prob, glmpath.Options{Lambda: []float64{2, 0.4}, Tol: 1e-10})
		got := slices.Concat([]float64{path.Concavity}, path.Solutions[0].Coef(0), path.Solutions[1].Coef(0))
		expect(t, fmt.Sprint(pen, ": the concavity and the slopes"), got, want...)
		if path.LambdaNonconvex != 0 {
			t.Errorf("%v is said not to be convex at λ = %g", pen, path.LambdaNonconvex)
		}
	}
}

// The paths go far past the end of convexity, where a nudge would lead to another local minimum.
func TestConcavePathsDoNotDependOnTheRoute(t *testing.T) {
	for seed, f := range []oracle.Family{oracle.Gaussian, oracle.Gaussian, oracle.Binomial, oracle.Poisson} {
		p, cols := newDraw(uint64(seed)).ordinary(f, 200, 60, 0.8)
		p.Penalty.Shape = oracle.MCP + oracle.Shape(seed%2)
		want, prob := mustBeOptimal(t, p, glmpath.Options{Threads: 1}), problemOf(p)
		grid := want.Lambda()
		if want.LambdaNonconvex < grid[len(grid)/2] {
			t.Fatalf("family %d is convex down to %g, so the test shows little", f, want.LambdaNonconvex)
		}
		if got := mustFit(t, prob, glmpath.Options{Threads: 3}); !reflect.DeepEqual(got, want) {
			t.Errorf("family %d: the path depends on the threads", f)
		}
		thin := prob
		thin.X = sparse(cols)
		streamed, err := glmpath.FitStream(t.Context(), inChunks(prob, 70), prob, glmpath.StreamFit{Options: glmpath.Options{Lambda: grid}})
		if err != nil {
			t.Fatal(err)
		}
		for route, path := range map[string]*glmpath.Path{
			"no screening": mustFit(t, prob, glmpath.Options{Lambda: grid, Screen: screen.None}),
			"strong":       mustFit(t, prob, glmpath.Options{Lambda: grid, Screen: screen.Strong}),
			"sparse":       mustFit(t, thin, glmpath.Options{Lambda: grid}),
			"stream":       streamed[0],
			"two values":   mustFit(t, prob, glmpath.Options{Lambda: []float64{grid[20], grid[len(grid)/2]}}),
		} {
			for _, s := range path.Solutions {
				if at, _ := want.At(s.Lambda); math.Abs(s.Explained-at.Explained) > 1e-4 {
					t.Errorf("family %d, %s: at λ = %g it explains %g, want %g", f, route, s.Lambda, s.Explained, at.Explained)
					break
				}
			}
			if path.LambdaNonconvex != want.LambdaNonconvex && math.Abs(path.LambdaNonconvex/want.LambdaNonconvex-1) > 1e-9 {
				t.Errorf("family %d, %s: convexity ends at %g, want %g", f, route, path.LambdaNonconvex, want.LambdaNonconvex)
			}
		}
	}
}

// leastCurvature returns the least eigenvalue of a canonical loss's Hessian at s in the listed
// standardised columns, with the intercept profiled out.
func leastCurvature(prob glmpath.Problem, path *glmpath.Path, s glmpath.Solution, cols []int) float64 {
	weights, _ := s.Link(prob.X)
	path.Family.Mean(weights)
	for i, mean := range weights {
		weights[i] = family.Describe(path.Family).Variance(mean) / float64(len(weights))
	}
	x := mat.NewDense(len(weights), len(cols), nil)
	for at, j := range cols {
		column := mat.Col(nil, j, prob.X)
		mean := stat.Mean(column, weights)
		for i, v := range column {
			x.Set(i, at, math.Sqrt(weights[i])*(v-mean)/path.Scale[j])
		}
	}
	var hessian mat.SymDense
	hessian.SymOuterK(1, x.T())
	var eigen mat.EigenSym
	eigen.Factorize(&hessian, false)
	return eigen.Values(nil)[0]
}

func TestConvexityEndsWhereTheLeastEigenvalueSays(t *testing.T) {
	for _, f := range []family.Family{family.Gaussian{}, family.Binomial{}} {
		for _, alpha := range []float64{1, 0.6} {
			for _, correlation := range []float64{0, 0.5, 0.9} {
				prob := manySignals(f, 400, 40, correlation)
				prob.Penalty, prob.NoScaleResponse = penalty.MCP{Alpha: alpha}, true
				path := mustFit(t, prob, glmpath.Options{})
				var entered []int
				var want float64
				for _, s := range path.Solutions {
					entered = slices.Compact(slices.Sorted(slices.Values(append(entered, s.Support...))))
					if len(entered) > 0 && leastCurvature(prob, path, s, entered)+s.Lambda*(1-alpha) <= 1/path.Concavity {
						want = s.Lambda
						break
					}
				}
				if path.LambdaNonconvex != want {
					t.Errorf("%v, α = %g, ρ = %g: it ends at %g, want %g", f, alpha, correlation, path.LambdaNonconvex, want)
				}
			}
		}
	}
}

// A shift of all classes has no curvature, but a grouped penalty never goes that way.
func TestGroupedClassesCanBeConvex(t *testing.T) {
	p, _ := newDraw(1).ordinary(oracle.Multinomial, 500, 4, 0)
	p.Penalty = oracle.Penalty{Alpha: 1, Shape: oracle.MCP, Concavity: 100, GroupResponses: true}
	if path := mustBeOptimal(t, p, glmpath.Options{NumLambda: 10, MinRatio: 0.1}); path.LambdaNonconvex != 0 {
		t.Errorf("convexity ends at %g", path.LambdaNonconvex)
	}
}

func TestConcavePenaltiesRefuseWhatNeedsADual(t *testing.T) {
	prob := manySignals(family.Gaussian{}, 30, 5, 0)
	prob.Penalty = penalty.SCAD{}
	for _, opts := range []glmpath.Options{{GapTol: 1e-6}, {Screen: screen.GapSphere}, {Screen: screen.Hybrid(screen.BEDPP)}} {
		if _, err := glmpath.Fit(t.Context(), prob, opts); !strings.Contains(fmt.Sprint(err), "concave penalty") {
			t.Errorf("%+v gave %v", opts, err)
		}
	}
}

// On orthonormal columns the gradient of one at zero does not move, so the rule's threshold shows.
func TestStrongRuleFollowsTheConcavity(t *testing.T) {
	prob := glmpath.Problem{
		X: mat.NewDense(4, 2, []float64{-1, -1, -1, 1, 1, -1, 1, 1}),
		Y: family.Values([]float64{-5.5, -0.5, 0.5, 5.5}), // whose slopes are 3 and 2.5
	}
	for pen, want := range map[penalty.Penalty]int{
		penalty.Lasso{}: 1, penalty.MCP{Concavity: 3}: 1, penalty.MCP{Concavity: 2}: 2,
		penalty.SCAD{Concavity: 6}: 1, penalty.SCAD{Concavity: 4}: 2,
	} {
		prob.Penalty = pen
		// The threshold is 2.82 less 0.18 times the slope, and so under 2.5 for a slope over 1.78.
		path := mustFit(t, prob, glmpath.Options{Lambda: []float64{2.82}, Screen: screen.Strong})
		if got := path.Solutions[0].Screening.Kept; got != want {
			t.Errorf("%v: the rule keeps %d columns, want %d", pen, got, want)
		}
	}
}

// Each limit is for one λ, on average, and far under what proximal sweeps would take.
func TestConcavePathsKeepTheirWorkDown(t *testing.T) {
	for name, c := range map[string]struct {
		family                                      family.Family
		n, p                                        int
		evaluations, anchors, passes, rows, columns float64
	}{
		"tall":     {family.Gaussian{}, 1000, 100, 1.2, 0.02, 9, 1, 1.2},
		"wide":     {family.Gaussian{}, 300, 5000, 1.5, 0.02, 25, 4, 0.8},
		"logistic": {family.Binomial{}, 4000, 30, 3, 0.4, 12, 5, 0.8},
	} {
		prob := manySignals(c.family, c.n, c.p, 0.5)
		prob.Penalty = penalty.MCP{}
		path, work := mustCount(t, prob, glmpath.Options{MinRatio: 0.03})
		var columns float64
		for _, s := range path.Solutions {
			columns += s.Screening.Passes
		}
		for what, count := range map[string][2]float64{
			"evaluations": {float64(work.Evaluations), c.evaluations}, "anchors": {float64(work.Anchors), c.anchors},
			"sweeps and iterations": {float64(work.Sweeps + work.Iterations), c.passes},
			"rows of factors":       {float64(work.FactorRows), c.rows}, "readings of X": {columns, c.columns},
		} {
			if got := count[0] / float64(len(path.Solutions)); got > count[1] {
				t.Errorf("%s: %.2f %s for each λ, want at most %g", name, got, what, count[1])
			}
		}
	}
}
