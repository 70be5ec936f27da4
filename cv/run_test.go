package cv_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
	"github.com/lariat-stats/lariat/penalty"
)

// checkOutOfFold compares the kept predictions of fold 1 with a fit of a copy of the other rows.
func checkOutOfFold(t *testing.T, prob glmpath.Problem) {
	t.Helper()
	n, _ := prob.X.Dims()
	foldOf := cycle(n, 3)
	curve := run(t, prob, cv.Options{FoldOf: foldOf, KeepPredictions: true, Path: tight()}).Curves[0]
	train := subset(prob, rowsWhere(foldOf, func(f int) bool { return f != 1 }))
	for k, s := range must(glmpath.Fit(t.Context(), train, tight())).Solutions {
		for at, want := range must(s.Link(prob.X)) {
			if foldOf[at%n] == 1 {
				near(t, "prediction", 1e-6, curve.Link[k][at:at+1], want)
			}
		}
	}
}

func TestFoldsSeeOnlyTheirTrainingRows(t *testing.T) {
	s := simulate(60, 6, 10)
	s.x.Set(1, 5, 1e3) // in fold 1, where it must not touch the standardisation
	for name, prob := range s.problems() {
		t.Run(name, func(t *testing.T) {
			checkOutOfFold(t, prob)
			prob.Adaptive = true
			checkOutOfFold(t, prob)
			prob.Penalty = penalty.Group{Of: []int{0, 0, 1, 1, 2, 2}}
			checkOutOfFold(t, prob)
		})
	}
	s.x.Set(1, 5, 1e12)
	s.y[1] = 1e12
	checkOutOfFold(t, s.gaussian())
}

func TestWeights(t *testing.T) {
	s, foldOf := simulate(45, 4, 11), cycle(45, 4)
	var weights, scaled []float64
	var copies, foldOfCopy []int
	for i := range 45 {
		weights, scaled = append(weights, float64(i%3)), append(scaled, float64(i%3)*10)
		copies = append(copies, slices.Repeat([]int{i}, i%3)...)
		foldOfCopy = append(foldOfCopy, slices.Repeat([]int{foldOf[i]}, i%3)...)
	}
	for name, prob := range s.problems() {
		t.Run(name, func(t *testing.T) {
			repeated := run(t, subset(prob, copies), cv.Options{FoldOf: foldOfCopy, Path: tight()})
			for _, prob.Weights = range [][]float64{weights, scaled} {
				sameCurves(t, run(t, prob, cv.Options{FoldOf: foldOf, Path: tight()}), repeated)
			}
			// Rows of weight 0 do not even move the random folds.
			prob.Weights = slices.Concat(make([]float64, 5), slices.Repeat([]float64{1}, 40))
			got := run(t, prob, cv.Options{Folds: 3, Path: tight()})
			prob.Weights = nil
			sameCurves(t, got, run(t, subset(prob, cycle(45, 45)[5:]), cv.Options{Folds: 3, Path: tight()}))
		})
	}
}

func TestFoldWithConstantResponse(t *testing.T) {
	prob := glmpath.Problem{X: simulate(6, 3, 12).x, Y: family.Values([]float64{0, 0, 0, 0, 0, 7})}
	curve := run(t, prob, cv.Options{KeepPredictions: true}).Curves[0]
	for k := range curve.Lambda {
		if math.Abs(curve.Link[k][5]) > 1e-12 || math.IsNaN(curve.Mean[k]-curve.SE[k]) {
			t.Fatalf("λ %d: the last row is predicted as %g, with a score of %g ± %g", k, curve.Link[k][5], curve.Mean[k], curve.SE[k])
		}
	}
	prob.Y = family.Values(slices.Repeat([]float64{3}, 6))
	if res := run(t, prob, cv.Options{}); res.Min.Mean > 1e-20 || len(must(res.Solution(res.OneSE)).Support) > 0 {
		t.Errorf("a constant response chose %+v", res.OneSE)
	}
}

func TestUnconvergedFoldsAreReported(t *testing.T) {
	prob, opts := simulate(60, 20, 13).binomial(), cv.Options{Folds: 3, Path: glmpath.Options{Lambda: []float64{0.02, 0.005}, Tol: 1e-9}}
	for limit, want := range map[int]bool{0: true, 2: false} {
		opts.Path.MaxIter = limit
		res := run(t, prob, opts)
		if all := slices.Concat(res.Curves[0].Converged...); len(all) != 6 || slices.Contains(all, !want) || warns(res.Warnings, "did not converge") == want {
			t.Errorf("limit %d: converged %v, warnings %q", limit, all, res.Warnings)
		}
	}
}

func TestAlphaGrid(t *testing.T) {
	s, groups := simulate(80, 6, 14), []int{0, 0, 1, 1, 2, 2}
	for _, c := range []struct {
		given penalty.Penalty
		with  func(alpha float64) penalty.Penalty
	}{
		{nil, func(alpha float64) penalty.Penalty { return penalty.ElasticNet{Alpha: alpha} }},
		{penalty.Group{Of: groups}, func(alpha float64) penalty.Penalty { return penalty.GroupElasticNet{Of: groups, Alpha: alpha} }},
	} {
		prob, opts := s.binomial(), cv.Options{Folds: 4, Alphas: []float64{0, 1, 0.5}, Path: glmpath.Options{NumLambda: 12, Tol: 1e-9}}
		prob.Penalty = c.given
		res := run(t, prob, opts)
		for a, alpha := range opts.Alphas {
			prob.Penalty = c.with(alpha)
			alone := run(t, prob, cv.Options{Folds: 4, Path: opts.Path})
			if !reflect.DeepEqual(res.Curves[a], alone.Curves[0]) || alone.Min.Mean < res.Min.Mean {
				t.Errorf("α = %g: the grid differs from a run of its own", alpha)
			}
		}
		prob.Penalty = c.with(res.OneSE.Alpha)
		direct := must(glmpath.Fit(t.Context(), prob, glmpath.Options{Lambda: []float64{res.OneSE.Lambda}, Tol: 1e-9}))
		near(t, "chosen model", 1e-6, must(res.Solution(res.OneSE)).Coef(0), direct.Solutions[0].Coef(0)...)
		if !reflect.DeepEqual(res.Penalty, prob.Penalty) {
			t.Errorf("the penalty is %v, want %v", res.Penalty, prob.Penalty)
		}
	}
	prob := s.gaussian()
	prob.Penalty = penalty.SparseGroup{Of: groups}
	if _, err := cv.Run(t.Context(), prob, cv.Options{Alphas: []float64{1}}); err == nil {
		t.Error("tuned α of a penalty that has none")
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	for name, prob := range simulate(50, 5, 15).problems() {
		opts := cv.Options{Folds: 3, Alphas: []float64{0.5, 1}, Gammas: []float64{0, 1}, KeepPredictions: true, Path: glmpath.Options{NumLambda: 6, Threads: 1}}
		want := run(t, prob, opts)
		for _, opts.Path.Threads = range []int{2, 9} {
			if !reflect.DeepEqual(run(t, prob, opts), want) {
				t.Errorf("%s: %d threads give another result", name, opts.Path.Threads)
			}
		}
	}
}

func TestEdgeOfGrid(t *testing.T) {
	prob := simulate(100, 20, 16).gaussian()
	for edge, grid := range map[string][]float64{"smallest": {1, 0.5}, "largest": {0.05, 0.01, 0.001}, "": {1, 0.05, 0.001}} {
		res := run(t, prob, cv.Options{Path: glmpath.Options{Lambda: grid}})
		if want := edge != ""; res.Min.AtEdge != want || warns(res.Warnings, "edge of the grid, the "+edge) != want {
			t.Errorf("%v: chose %+v, with warnings %q", grid, res.Min, res.Warnings)
		}
	}
}

func TestMaxNonzero(t *testing.T) {
	res := run(t, simulate(40, 60, 17).gaussian(), cv.Options{Path: glmpath.Options{MaxNonzero: 5}})
	if c := res.Curves[0]; res.Path.Stop != glmpath.TooLarge || slices.Max(c.Nonzero) > 5 || len(c.Mean) != len(res.Path.Solutions) {
		t.Errorf("sizes %v, and the path ends because %v", c.Nonzero, res.Path.Stop)
	}
}

func TestProgressAndCancellation(t *testing.T) {
	for _, prob := range []glmpath.Problem{simulate(50, 5, 18).gaussian(), simulate(50, 5, 18).binomial()} {
		var done, totals []int
		opts := cv.Options{Folds: 3, Alphas: []float64{1, 0.5}}
		opts.Path.Progress = func(d, total int) { done, totals = append(done, d), append(totals, total) }
		whole := run(t, prob, opts)
		if !slices.IsSorted(done) || len(slices.Compact(totals)) != 1 || slices.Max(done) != totals[0] {
			t.Errorf("progress went %v of %v", done, totals[0])
		}
		for _, stopAt := range []int{10, totals[0] / 2} {
			ctx, cancel := context.WithCancel(t.Context())
			opts.Path.Threads, opts.Path.Progress = 1, func(done, _ int) {
				if done >= stopAt {
					cancel()
				}
			}
			res, err := cv.Run(ctx, prob, opts)
			cancel()
			if !errors.Is(err, context.Canceled) || len(res.Path.Solutions) == 0 || res.Curves != nil {
				t.Fatalf("cancelled at %d: got %v", stopAt, err)
			}
			if _, err := res.Solution(whole.Min); err == nil {
				t.Error("a cancelled run has no choice")
			}
		}
	}
}

func TestRebuild(t *testing.T) {
	s, foldOf := simulate(45, 4, 19), cycle(45, 3)
	var calls atomic.Int32
	opts := cv.Options{FoldOf: foldOf, Alphas: []float64{0.5, 1}, Path: tight()}
	want := run(t, s.gaussian(), opts)
	opts.Rebuild = func(_ context.Context, train []int) (mat.Matrix, error) {
		calls.Add(1)
		if len(train) != 30 || !slices.IsSorted(train) || foldOf[train[0]] != foldOf[train[28]] {
			t.Errorf("training rows %v", train)
		}
		return s.x, nil
	}
	// The folds must both fit and predict with the rebuilt matrix, not this one.
	sameCurves(t, run(t, glmpath.Problem{X: simulate(45, 4, 20).x, Y: family.Values(s.y)}, opts), want)
	if calls.Load() != 3 {
		t.Errorf("%d calls for three folds", calls.Load())
	}
	for _, x := range []mat.Matrix{nil, mat.NewDense(30, 4, nil)} {
		opts.Rebuild = func(context.Context, []int) (mat.Matrix, error) { return x, nil }
		_, err := cv.Run(t.Context(), s.gaussian(), opts)
		if bad, ok := errors.AsType[*cv.FoldError](err); !ok || bad.Fold != 0 {
			t.Errorf("got %v, want an error in the first fold", err)
		}
	}
}

func TestBadProblemsGetTheErrorOfAFit(t *testing.T) {
	for name, spoil := range map[string]func(sample, *glmpath.Problem){
		"no X":       func(_ sample, p *glmpath.Problem) { p.X = nil },
		"no Y":       func(_ sample, p *glmpath.Problem) { p.Y = family.Response{} },
		"short Y":    func(s sample, p *glmpath.Problem) { p.Y = family.Values(s.y[1:]) },
		"NaN in X":   func(s sample, _ *glmpath.Problem) { s.x.Set(7, 2, math.NaN()) },
		"Inf in Y":   func(s sample, _ *glmpath.Problem) { s.y[3] = math.Inf(1) },
		"weight":     func(s sample, p *glmpath.Problem) { s.weights[4], p.Weights = -1, s.weights },
		"no weight":  func(_ sample, p *glmpath.Problem) { p.Weights = make([]float64, 40) },
		"offset":     func(s sample, p *glmpath.Problem) { s.weights[4], p.Offset = math.NaN(), s.weights },
		"few offset": func(s sample, p *glmpath.Problem) { p.Offset = s.weights[1:] },
		"factor":     func(_ sample, p *glmpath.Problem) { p.PenaltyFactor = []float64{1, -1, 1} },
		"alpha":      func(_ sample, p *glmpath.Problem) { p.Penalty = penalty.ElasticNet{Alpha: 2} },
		"family":     func(_ sample, p *glmpath.Problem) { p.Family = family.Poisson{} },
	} {
		s := simulate(40, 3, 21)
		prob := s.gaussian()
		spoil(s, &prob)
		_, want := glmpath.Fit(t.Context(), prob, glmpath.Options{})
		if res, err := cv.Run(t.Context(), prob, cv.Options{}); want == nil || res != nil || !reflect.DeepEqual(err, want) {
			t.Errorf("%s: got %v, want %v", name, err, want)
		}
	}
}

func TestRelaxedChoice(t *testing.T) {
	res := run(t, simulate(100, 20, 22).gaussian(), cv.Options{Path: glmpath.Options{Relax: true, NumLambda: 15}})
	var gammas []float64
	for _, c := range res.Curves {
		gammas = append(gammas, c.Gamma)
	}
	near(t, "default γ", 0, gammas, 0, 0.25, 0.5, 0.75, 1)
	want := must(res.Path.Solutions[res.Min.Index].Blend(res.Curves[res.Min.Curve].Gamma))
	if res.Min.Gamma == 1 || !reflect.DeepEqual(must(res.Solution(res.Min)), want) {
		t.Errorf("a sparse model chose %+v", res.Min)
	}
}

func TestPointersAndHugeWeights(t *testing.T) {
	prob, opts := simulate(40, 4, 23).binomial(), cv.Options{Folds: 3, Alphas: []float64{0.5}, Path: tight()}
	want := run(t, prob, opts)
	prob.Family, prob.Penalty, prob.Weights = &family.Binomial{}, &penalty.ElasticNet{}, slices.Repeat([]float64{1e308}, 40)
	sameCurves(t, run(t, prob, opts), want)
}

func TestSparseEqualsDense(t *testing.T) {
	s := simulate(60, 5, 24)
	start, rows, values := []int{0}, []int32{}, []float64{}
	for j := range 5 {
		for i := range 60 {
			if s.x.At(i, j) < 0 {
				s.x.Set(i, j, 0)
			} else {
				rows, values = append(rows, int32(i)), append(values, s.x.At(i, j))
			}
		}
		start = append(start, len(rows))
	}
	for _, prob := range s.problems() {
		want := run(t, prob, cv.Options{Folds: 3, Path: tight()})
		prob.X = must(matrix.CSC(60, 5, start, rows, values))
		sameCurves(t, run(t, prob, cv.Options{Folds: 3, Path: tight()}), want)
	}
}
