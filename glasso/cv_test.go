package glasso_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/glasso"
)

func TestSelectionRecoversAChain(t *testing.T) {
	const p = 15
	res := crossValidate(t, glasso.Problem{X: simulate(1, 300, p, 1, 0)}, glasso.CVOptions{Path: glasso.Options{NumLambda: 20}})
	_, best, err := res.Path.EBIC(0.5)
	if err != nil {
		t.Fatal(err)
	}
	for _, k := range []int{res.Min, res.OneSE, best} {
		edges := res.Path.Solutions[k].Edges()
		if len(edges) < p-1 || len(edges) > p*(p-1)/3 || slices.ContainsFunc(edges[:p-1], func(e glasso.Edge) bool { return e.J != e.I+1 }) {
			t.Errorf("solution %d has edges %v", k, edges)
		}
	}
	limit := res.Mean[res.Min] + res.SE[res.Min]
	if res.Min != floats.MinIdx(res.Mean) || res.Mean[res.OneSE] > limit || slices.Min(res.Mean[:res.OneSE]) <= limit {
		t.Errorf("chose %d and %d from %v", res.Min, res.OneSE, res.Mean)
	}
	if slices.Contains(res.Converged, false) {
		t.Errorf("Converged is %v", res.Converged)
	}
}

// With two rows a fold, rows take the place of folds. The outlier must not reach its own fold's fit.
func TestSmallFoldsMatchSeparateFits(t *testing.T) {
	const n, p = 12, 4
	x := simulate(2, n, p, 1, 0)
	x.Set(3, 1, 1e3)
	opts := glasso.Options{Lambda: []float64{0.2}, Tol: 1e-10}
	res := crossValidate(t, glasso.Problem{X: x}, glasso.CVOptions{Folds: n / 2, Path: opts})
	deviances := make([]float64, n)
	for held := range n {
		var values []float64
		for i, fold := range res.FoldOf {
			if fold != res.FoldOf[held] {
				values = append(values, x.RawRowView(i)...)
			}
		}
		train, means := mat.NewDense(n-2, p, values), make([]float64, p)
		for j := range means {
			means[j] = stat.Mean(mat.Col(nil, j, train), nil)
		}
		theta := fit(t, glasso.Problem{X: train}, opts).Solutions[0].Precision()
		centred := mat.NewVecDense(p, floats.SubTo(make([]float64, p), x.RawRowView(held), means))
		deviances[held] = mat.Inner(centred, theta, centred) - math.Log(mat.Det(theta)) + p*math.Log(2*math.Pi)
	}
	mean, sd := stat.MeanStdDev(deviances, nil)
	if got, want := []float64{res.Mean[0], res.SE[0]}, []float64{mean, sd / math.Sqrt(n)}; !floats.EqualApprox(got, want, 1e-8) {
		t.Errorf("mean and SE are %v, want %v", got, want)
	}
}

func TestColumnConstantInATrainingFold(t *testing.T) {
	x := simulate(3, 20, 4, 1, 0)
	rescale(x, 2, 0, 0.1)
	x.Set(5, 2, 7)
	for _, raw := range []bool{false, true} {
		res := crossValidate(t, glasso.Problem{X: x, NoStandardize: raw}, glasso.CVOptions{Folds: 4, Path: glasso.Options{NumLambda: 5}})
		if !(slices.Max(res.Mean) < 100 && slices.Max(res.SE) < 100) || slices.Contains(res.Converged, false) {
			t.Errorf("CV gives %v ± %v, Converged %v", res.Mean, res.SE, res.Converged)
		}
	}
}

func TestFoldsAreSeededAndBalanced(t *testing.T) {
	folds := func(n int, seed uint64) []int {
		opts := glasso.CVOptions{Seed: seed, Path: glasso.Options{NumLambda: 1}}
		return crossValidate(t, glasso.Problem{X: simulate(4, n, 2, 1, 0)}, opts).FoldOf
	}
	if !slices.Equal(folds(20, 1), folds(20, 1)) || slices.Equal(folds(20, 1), folds(20, 2)) {
		t.Error("the folds do not follow the seed")
	}
	for n, want := range map[int][]int{3: {0, 1, 2}, 12: {0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9}} {
		if got := slices.Sorted(slices.Values(folds(n, 1))); !slices.Equal(got, want) {
			t.Errorf("%d rows have folds %v", n, got)
		}
	}
}

func TestProgressCountsEverySolution(t *testing.T) {
	var calls [][2]int
	prob := glasso.Problem{X: simulate(6, 20, 3, 1, 0)}
	opts := glasso.Options{NumLambda: 2, Threads: 3, Progress: func(done, total int) { calls = append(calls, [2]int{done, total}) }}
	fit(t, prob, opts)
	crossValidate(t, prob, glasso.CVOptions{Folds: 2, Path: opts})
	if want := [][2]int{{1, 2}, {2, 2}, {1, 6}, {2, 6}, {3, 6}, {4, 6}, {5, 6}, {6, 6}}; !slices.Equal(calls, want) {
		t.Errorf("calls are %v", calls)
	}
}

func TestUnconvergedFoldsSaySo(t *testing.T) {
	opts := glasso.CVOptions{Folds: 3, Path: glasso.Options{Lambda: []float64{2, 0.01}, MaxIter: 2}}
	res := crossValidate(t, glasso.Problem{X: simulate(5, 15, 20, 1, 1)}, opts)
	if !slices.Equal(res.Converged, []bool{true, false}) {
		t.Errorf("Converged is %v", res.Converged)
	}
}

// Multiplying a column by c adds 2·log c to every deviance, even if a fold must borrow its variance.
func TestBorrowedVarianceKeepsItsUnits(t *testing.T) {
	curve := func(c float64) []float64 {
		x := simulate(3, 20, 4, 1, 0)
		rescale(x, 2, 0, 0)
		x.Set(5, 2, c)
		opts := glasso.CVOptions{Folds: 4, Path: glasso.Options{NumLambda: 3, Tol: 1e-9}}
		return crossValidate(t, glasso.Problem{X: x}, opts).Mean
	}
	got, want := curve(100), curve(1)
	floats.AddConst(2*math.Log(100), want)
	if !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
}
