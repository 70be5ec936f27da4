package cv_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/penalty"
)

func TestVeryRareEventsAreFound(t *testing.T) {
	x, foldOf := mat.NewDense(40, 1, slices.Repeat([]float64{0, 1}, 20)), cycle(40, 5)
	rare, common := slices.Repeat([]float64{1, 20}, 20), slices.Repeat([]float64{5e6}, 40)
	// The null model expects 10.5 events in every row, and at these rates its deviance is Poisson's.
	null := (math.Log(1/10.5) + 20*math.Log(20/10.5)) / 5e6
	for name, c := range map[string]struct {
		family family.Family
		y      family.Response
	}{
		"events":      {family.Binomial{}, family.Columns(rare, common)},
		"non-events":  {family.Binomial{}, family.Columns(common, rare)},
		"probit":      {family.Binomial{Link: family.Probit}, family.Columns(rare, common)},
		"multinomial": {family.Multinomial{}, family.Columns(common, rare)},
	} {
		prob := glmpath.Problem{X: x, Y: c.y, Family: c.family}
		opts := cv.Options{Folds: 5, Path: glmpath.Options{NumLambda: 8, MinRatio: 0.01}}
		streamed := must(cv.RunStream(t.Context(), chunked(prob, foldOf, new(int)), prob, opts))
		opts.FoldOf = foldOf
		for _, res := range []*cv.Result{run(t, prob, opts), streamed} {
			near(t, name, 1e-3, []float64{res.Curves[0].Mean[0] / null}, 1)
			if res.OneSE.Index == 0 || res.Min.Mean > null/100 {
				t.Errorf("%s: chose %+v", name, res.OneSE)
			}
			p := cv.Predictions{Family: c.family, Y: c.y, Link: must(res.Path.Solutions[0].Link(x))}
			near(t, name, 1e-3, []float64{must(cv.Deviance.Score(p)) / null}, 1)
		}
	}
}

// One row in 500 is an event, so the clip is 2e-6 in every fold and chunk, though the
// event is one in 100 of its own fold. Its huge x makes every model sure that it is not one.
func TestClipFollowsTheShareOfAllRows(t *testing.T) {
	x, y, foldOf := mat.NewDense(1000, 1, nil), make([]int, 1000), cycle(1000, 10)
	y[0], y[1] = 1, 1
	for i := range 1000 {
		x.Set(i, 0, float64(i/10%2))
	}
	x.Set(0, 0, 1e3)
	prob := glmpath.Problem{X: x, Y: family.Classes(y)}
	opts := cv.Options{Path: glmpath.Options{Lambda: []float64{5e-4}, Tol: 1e-9}}
	streamed := must(cv.RunStream(t.Context(), chunked(prob, foldOf, new(int)), prob, opts))
	opts.FoldOf, opts.KeepPredictions = foldOf, true
	res := run(t, prob, opts)
	var want float64
	for i, eta := range res.Curves[0].Link[0] {
		p := max(2e-6, 1/(1+math.Exp(-eta)))
		want -= 2 * math.Log([]float64{1 - p, p}[y[i]]) / 1000
	}
	if res.Curves[0].Link[0][0] > -20 {
		t.Fatal("the event is not clipped")
	}
	near(t, "deviance", 1e-7, []float64{res.Min.Mean, streamed.Min.Mean}, want, want)
}

func TestNearlyExactFitsAreScoredFromRows(t *testing.T) {
	s, foldOf := simulate(200, 3, 80), cycle(200, 5)
	exact := slices.Clone(s.y)
	for i := range exact {
		exact[i] += 1e8 * s.x.At(i, 0)
	}
	prob := glmpath.Problem{X: s.x, Y: family.Values(exact)}
	opts := cv.Options{Folds: 5, Path: glmpath.Options{Lambda: []float64{1e8, 10, 0}, Tol: 1e-9}}
	byMoments := func(prob glmpath.Problem) *cv.Result {
		of := must(glmpath.Chunk{X: prob.X, Y: prob.Y, FoldOf: foldOf}.Moments(t.Context(), 1))
		return must(cv.RunMoments(t.Context(), []*glmpath.Moments{of[0], of[1], of[2], of[3], of[4]}, nil, prob, opts))
	}
	for want, res := range map[bool]*cv.Result{true: byMoments(prob), false: byMoments(s.gaussian())} {
		if res.Imprecise != want || warns(res.Warnings, "rounding error") != want {
			t.Errorf("imprecise is %v, with the warnings %q", res.Imprecise, res.Warnings)
		}
	}
	streamed := must(cv.RunStream(t.Context(), chunked(prob, foldOf, new(int)), prob, opts))
	opts.FoldOf = foldOf
	// Least squares has the same residuals with and without the large term.
	res, mild := run(t, prob, opts), run(t, s.gaussian(), opts)
	want := mild.Curves[0].Mean[2]
	near(t, "error at λ = 0", 1e-5, []float64{res.Curves[0].Mean[2], streamed.Curves[0].Mean[2]}, want, want)
	near(t, "AIC at λ = 0", 1e-5, must(cv.Select(t.Context(), prob, res.Path, cv.AIC)).Value[2:],
		must(cv.Select(t.Context(), s.gaussian(), mild.Path, cv.AIC)).Value[2])
}

func TestCriteriaOnWideNoise(t *testing.T) {
	refused := 0
	for seed := range uint64(3) {
		for _, p := range []int{36, 200} {
			noise := simulate(40, p, 100+seed)
			noise.x = simulate(40, p, 200+seed).x
			for name, prob := range noise.problems() {
				path := must(glmpath.Fit(t.Context(), prob, glmpath.Options{NumLambda: 25, MinRatio: 0.01}))
				for c := cv.AIC; c <= cv.EBIC; c++ {
					s, err := cv.Select(t.Context(), prob, path, c)
					if err != nil && c != cv.EBIC && strings.Contains(err.Error(), "use ebic") {
						refused++
					} else if err != nil {
						t.Errorf("%s: %v", name, err)
					} else if size := len(path.Solutions[s.Best].Support); size > 5 {
						t.Errorf("%s, %d columns: %v keeps %d of them", name, p, c, size)
					}
				}
			}
		}
	}
	if refused == 0 {
		t.Error("no choice was refused, so the advice is untested")
	}
}

func TestCriteriaOnWideSignal(t *testing.T) {
	for name, prob := range simulate(300, 320, 81).problems() {
		path := must(glmpath.Fit(t.Context(), prob, glmpath.Options{NumLambda: 20, MinRatio: 0.05}))
		for c := cv.AIC; c <= cv.EBIC; c++ {
			support := path.Solutions[must(cv.Select(t.Context(), prob, path, c)).Best].Support
			if len(support) < 2 || support[1] != 1 || len(support) > 60 {
				t.Errorf("%s: %v keeps %v", name, c, support)
			}
		}
	}
}

func TestWideDataAddTheSmallSampleTerm(t *testing.T) {
	prob := simulate(30, 60, 82).gaussian()
	path := must(glmpath.Fit(t.Context(), prob, glmpath.Options{NumLambda: 5, MinRatio: 0.2}))
	got := must(cv.Select(t.Context(), prob, path, cv.EBIC))
	s := path.Solutions[4]
	k, size := float64(len(s.Support)+1), float64(len(s.Support))
	logFactorial := func(x float64) float64 { v, _ := math.Lgamma(x + 1); return v }
	choose := logFactorial(60) - logFactorial(size) - logFactorial(60-size)
	near(t, "EBIC", 1e-12, got.Value[4:], 30*math.Log(s.Deviance)+k*math.Log(30)+2*choose+2*k*(k+1)/(30-k-1))
}

// Counts far more variable than Poisson's mislead every criterion, so none is advised.
func TestInterpolationIsRefused(t *testing.T) {
	s := simulate(30, 100, 83)
	for i := range s.counts {
		s.counts[i] = math.Round(1000 * s.weights[i])
	}
	prob := s.problems()["poisson"]
	_, err := cv.Select(t.Context(), prob, must(glmpath.Fit(t.Context(), prob, glmpath.Options{NumLambda: 15})), cv.BIC)
	if err == nil || !strings.HasSuffix(err.Error(), "nearly interpolates the rows; cross-validate") {
		t.Errorf("got %v", err)
	}
}

func TestOutOfFoldEqualsKeptPredictions(t *testing.T) {
	s := simulate(60, 5, 84)
	other := simulate(60, 5, 85).x
	rebuild := func(context.Context, []int) (mat.Matrix, error) { return other, nil }
	for name, prob := range s.problems() {
		prob.Penalty = penalty.ElasticNet{Alpha: 0.7}
		if name == "poisson" {
			prob.Offset = s.weights
		}
		for _, opts := range []cv.Options{
			{Folds: 3, Repeats: 2, Alphas: []float64{0.2, 1}}, {Folds: 3, TimeOrdered: true, Gammas: []float64{0.5}},
			{Holdout: 0.3, Rebuild: rebuild},
		} {
			opts.Path = tight()
			res := run(t, prob, opts)
			point := res.Min
			point.Index, point.Lambda = 3, res.Path.Solutions[3].Lambda
			got := must(res.OutOfFold(t.Context(), prob, opts, point))
			opts.KeepPredictions = true
			want := run(t, prob, opts).Curves[point.Curve].Link[3]
			for i := range want {
				if numeric.Finite(got[i]) != numeric.Finite(want[i]) || math.Abs(got[i]-want[i]) > 1e-7 {
					t.Fatalf("%s: prediction %d is %g, want %g", name, i, got[i], want[i])
				}
			}
			opts.Folds, opts.Holdout = 4, 0
			if _, err := res.OutOfFold(t.Context(), prob, opts, point); err == nil {
				t.Errorf("%s: other folds were accepted", name)
			}
		}
	}
}
