package glasso_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glasso"
)

var rules = []glasso.Rule{glasso.Auto, glasso.Safe, glasso.Strong, glasso.None, glasso.Elementwise}

func TestRandomProblemsAreSolved(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(120) {
		n, p := 2+rng.IntN(40), 2+rng.IntN(25)
		x := simulate(seed, n, p, 1+rng.IntN(p), float64(rng.IntN(4)))
		for j := range p {
			rescale(x, j, math.Exp(rng.NormFloat64()), 0)
		}
		prob := glasso.Problem{X: x, NoStandardize: rng.IntN(2) == 0, PenalizeDiagonal: rng.IntN(2) == 0}
		opts := glasso.Options{NumLambda: 2 + rng.IntN(6), Screen: rules[rng.IntN(len(rules))]}
		requireOptimal(t, prob, fit(t, prob, opts), 1e-4)
	}
}

// rescale replaces column j with a times itself plus b.
func rescale(x *mat.Dense, j int, a, b float64) {
	n, _ := x.Dims()
	for i := range n {
		x.Set(i, j, a*x.At(i, j)+b)
	}
}

func TestHardProblemsAreSolved(t *testing.T) {
	duplicated := simulate(1, 30, 12, 2, 0)
	duplicated.SetCol(7, mat.Col(nil, 3, duplicated))
	mixed := simulate(2, 60, 12, 2, 1)
	rescale(mixed, 2, 1e4, 0)
	rescale(mixed, 5, 1e-4, 0)
	twins, noise := simulate(3, 34, 30, 9, 0), simulate(4, 34, 30, 30, 0)
	twins.Apply(func(i, j int, v float64) float64 {
		if j%3 == 2 {
			return twins.At(i, j-1) + 1e-4*noise.At(i, j)
		}
		return v
	}, twins)
	for name, c := range map[string]struct {
		prob glasso.Problem
		opts glasso.Options
	}{
		"several panels and bands": {glasso.Problem{X: simulate(3, 300, 107, 3, 0)}, glasso.Options{NumLambda: 4}},
		"strong common factor":     {glasso.Problem{X: simulate(4, 25, 50, 50, 10)}, glasso.Options{NumLambda: 4}},
		"cold, tiny λ, singular":   {glasso.Problem{X: simulate(5, 10, 25, 2, 1)}, glasso.Options{Lambda: []float64{1e-4}}},
		"duplicate columns":        {glasso.Problem{X: duplicated}, glasso.Options{NumLambda: 8}},
		"nearly duplicate columns": {glasso.Problem{X: twins}, glasso.Options{NumLambda: 8, MinRatio: 1e-4}},
		"mixed units":              {glasso.Problem{X: mixed, NoStandardize: true}, glasso.Options{NumLambda: 8, MinRatio: 1e-6}},
	} {
		t.Run(name, func(t *testing.T) { requireOptimal(t, c.prob, fit(t, c.prob, c.opts), 1e-4) })
	}
}

func TestTwoVariablesHaveAClosedForm(t *testing.T) {
	// The fitted correlation is the sample's, 0.8, less λ.
	prob := glasso.Problem{Covariance: mat.NewSymDense(2, []float64{4, 4.8, 4.8, 9}), Names: []string{"a", "b"}}
	s := fit(t, prob, glasso.Options{Lambda: []float64{0.3}}).Solutions[0]
	if want := mat.NewSymDense(2, []float64{4, 3, 3, 9}); !mat.EqualApprox(s.Covariance(), want, 1e-12) {
		t.Errorf("covariance is %v", mat.Formatted(s.Covariance()))
	}
	e := s.Edges()[0]
	if e.From != "a" || e.To != "b" || e.I != 0 || e.J != 1 || math.Abs(e.PartialCorrelation-0.5)+math.Abs(e.Precision+1.0/9) > 1e-12 {
		t.Errorf("edge is %+v", e)
	}
}

func TestDefaultGrid(t *testing.T) {
	for n, ratio := range map[int]float64{6: 0.05, 7: 0.001} {
		prob := glasso.Problem{X: simulate(1, n, 6, 1, 0)}
		path := fit(t, prob, glasso.Options{}).Solutions
		if len(path) != 50 || math.Abs(path[49].Lambda/path[0].Lambda-ratio) > 1e-12 {
			t.Errorf("n = %d: %d values from %g to %g", n, len(path), path[0].Lambda, path[len(path)-1].Lambda)
		}
		below := fit(t, prob, glasso.Options{Lambda: []float64{path[0].Lambda * (1 - 1e-9)}}).Solutions[0]
		if path[0].NumEdges() != 0 || below.NumEdges() != 1 {
			t.Errorf("n = %d: %d edges at λmax and %d just below", n, path[0].NumEdges(), below.NumEdges())
		}
	}
}

func TestAnyGridIsSolvedWhole(t *testing.T) {
	prob := glasso.Problem{X: simulate(1, 40, 9, 2, 0)}
	top := fit(t, prob, glasso.Options{NumLambda: 1}).Solutions[0].Lambda
	grid := []float64{0.1, 0, 5, top, 0.1, 0, 3}
	for _, rule := range rules {
		path := fit(t, prob, glasso.Options{Lambda: grid, Screen: rule})
		requireOptimal(t, prob, path, 1e-4)
		for k, want := range []float64{5, 3, top, 0.1, 0.1, 0, 0} {
			if got := path.Solutions[k].Lambda; got != want {
				t.Errorf("λ[%d] is %g, want %g", k, got, want)
			}
		}
	}
	if grid[0] != 0.1 {
		t.Error("the caller's grid was sorted")
	}
}

func TestUncorrelatedVariables(t *testing.T) {
	for _, variances := range [][]float64{{4}, {4, 2, 1}} {
		for _, rule := range rules {
			cov := mat.NewDiagDense(len(variances), variances)
			path := fit(t, glasso.Problem{Covariance: cov}, glasso.Options{Screen: rule})
			if s := path.Solutions[0]; len(path.Solutions) != 1 || !s.Converged || !mat.EqualApprox(s.Covariance(), cov, 1e-12) {
				t.Errorf("variances %v give %+v", variances, path.Solutions)
			}
		}
	}
}

func TestScreeningChangesNothing(t *testing.T) {
	for _, diagonal := range []bool{false, true} {
		prob := glasso.Problem{X: simulate(6, 30, 40, 25, 0), PenalizeDiagonal: diagonal}
		discarded := map[glasso.Rule]int{}
		opts := glasso.Options{NumLambda: 15, MinRatio: 0.3, Tol: 1e-10, Screen: glasso.None}
		want := fit(t, prob, opts)
		for _, opts.Screen = range rules {
			path := fit(t, prob, opts)
			requireOptimal(t, prob, path, 1e-10)
			requireSame(t, path, want, 1e-8)
			for _, s := range path.Solutions {
				discarded[opts.Screen] += len(path.Names) - s.Kept
			}
		}
		if d := discarded; d[glasso.None] != 0 || d[glasso.Strong] == 0 || d[glasso.Safe] <= d[glasso.Strong] || d[glasso.Auto] != d[glasso.Safe] {
			t.Errorf("variables discarded by rule: %v", d)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	prob := glasso.Problem{X: simulate(7, 200, 40, 8, 0)}
	opts := glasso.CVOptions{Folds: 3, Path: glasso.Options{NumLambda: 8, MinRatio: 0.2, Threads: 1}}
	want := crossValidate(t, prob, opts)
	for _, opts.Path.Threads = range []int{2, 16} {
		if !reflect.DeepEqual(crossValidate(t, prob, opts), want) || !reflect.DeepEqual(fit(t, prob, opts.Path), want.Path) {
			t.Errorf("%d threads change the result", opts.Path.Threads)
		}
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	x := simulate(8, 50, 10, 2, 0)
	opts := glasso.Options{NumLambda: 5, Tol: 1e-8}
	want := fit(t, glasso.Problem{X: x}, opts)
	rescale(x, 1, 1e-12, 0)
	rescale(x, 2, 1e12, 0)
	rescale(x, 3, 1, 1e8)
	before := mat.DenseCopyOf(x)
	// A transposed view has no raw storage to offer.
	for k, s := range fit(t, glasso.Problem{X: mat.DenseCopyOf(x.T()).T()}, opts).Solutions {
		if !slices.EqualFunc(s.Edges(), want.Solutions[k].Edges(), func(a, b glasso.Edge) bool {
			return a.From == b.From && a.To == b.To && math.Abs(a.PartialCorrelation-b.PartialCorrelation) < 1e-6
		}) {
			t.Errorf("λ = %g: the edges differ", s.Lambda)
		}
	}
	fit(t, glasso.Problem{X: x}, opts)
	if !mat.Equal(x, before) {
		t.Error("X was modified")
	}
}

func TestRawScaleKeepsItsRelativeAccuracy(t *testing.T) {
	x := simulate(9, 20, 10, 2, 0)
	x.Scale(1e-6, x)
	prob := glasso.Problem{X: x, NoStandardize: true}
	requireOptimal(t, prob, fit(t, prob, glasso.Options{NumLambda: 6}), 1e-4)
}

func TestUnconvergedSolutionsSaySo(t *testing.T) {
	prob := glasso.Problem{X: simulate(10, 15, 30, 2, 3)}
	for _, opts := range []glasso.Options{
		{Lambda: []float64{0.2, 0.001}, MaxIter: 1},
		{Lambda: []float64{0.2, 0.001}, MaxIter: 2},
		{Lambda: []float64{0.2}, Tol: 1e-300, MaxIter: math.MaxInt},
	} {
		for _, s := range fit(t, prob, opts).Solutions {
			if kkt := residual(t, prob, s); s.Converged || !(math.Abs(s.KKT-kkt) < 1e-6*max(kkt, 1)) {
				t.Errorf("%+v: residual %g, reported as %g with Converged %t", opts, kkt, s.KKT, s.Converged)
			}
		}
	}
}

// A fuse is a context that is cancelled once it has been asked a number of times.
type fuse struct {
	context.Context
	left atomic.Int64
}

func newFuse(t *testing.T, length int64) *fuse {
	f := &fuse{Context: t.Context()}
	f.left.Store(length)
	return f
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationKeepsFinishedSolutions(t *testing.T) {
	prob, opts := glasso.Problem{X: simulate(11, 40, 20, 2, 0)}, glasso.Options{NumLambda: 20, Threads: 1}
	whole := fit(t, prob, opts).Solutions
	for _, length := range []int64{0, 500} {
		path, err := glasso.Fit(newFuse(t, length), prob, opts)
		res, cvErr := glasso.CV(newFuse(t, length), prob, glasso.CVOptions{Path: opts})
		if !errors.Is(err, context.Canceled) || !errors.Is(cvErr, context.Canceled) {
			t.Fatalf("errors are %v and %v", err, cvErr)
		}
		for _, got := range [][]glasso.Solution{path.Solutions, res.Path.Solutions} {
			if k := len(got); k == len(whole) || (k == 0) != (length == 0) || k > 0 && !reflect.DeepEqual(got, whole[:k]) {
				t.Errorf("fuse of %d: %d solutions, which should be the first of %d", length, k, len(whole))
			}
		}
	}
}

func BenchmarkFit(b *testing.B) {
	for name, x := range map[string]*mat.Dense{
		"independent": simulate(1, 100, 300, 300, 0),
		"chain":       simulate(1, 100, 300, 1, 0),
		"factor":      simulate(1, 100, 300, 300, 1),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				fit(b, glasso.Problem{X: x}, glasso.Options{NumLambda: 20, Threads: 1})
			}
		})
	}
}
