package cv

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

func noisyProblem(n, p int) glmpath.Problem {
	rng := rand.New(rand.NewPCG(1, 2))
	x, y := mat.NewDense(n, p, nil), make([]float64, n)
	x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
	for i := range y {
		y[i] = x.At(i, 0) + rng.NormFloat64()
	}
	return glmpath.Problem{X: x, Y: family.Values(y)}
}

func TestKeptSolutionsSpareASecondSolve(t *testing.T) {
	prob, opts := noisyProblem(60, 5), Options{Folds: 3, Path: glmpath.Options{NumLambda: 10, Tol: 1e-9}}
	res, err := Run(t.Context(), prob, opts)
	if err != nil {
		t.Fatal(err)
	}
	// The solver refuses a negative tolerance, so this succeeds only if nothing is solved.
	unsolvable, points := opts, []Point{res.Min, res.OneSE}
	unsolvable.Path.Tol = -1
	kept, err := res.OutOfFoldEach(t.Context(), prob, unsolvable, points)
	if err != nil {
		t.Fatal(err)
	}
	res.kept[1] = res.kept[1][:1]
	if _, err := res.OutOfFoldEach(t.Context(), prob, unsolvable, points); err == nil {
		t.Error("a fold that was not kept was not solved")
	}
	solved, err := res.OutOfFoldEach(t.Context(), prob, opts, points)
	if err != nil {
		t.Fatal(err)
	}
	for m := range kept {
		if !floats.EqualApprox(kept[m], solved[m], 1e-7) {
			t.Errorf("point %d: kept %v, solved %v", m, kept[m], solved[m])
		}
	}
}

func TestDenseSolutionsAreNotAllKept(t *testing.T) {
	prob := noisyProblem(12, 4000)
	prob.Penalty = penalty.Ridge{}
	res, err := Run(t.Context(), prob, Options{Folds: 3, Path: glmpath.Options{NumLambda: 30}})
	if err != nil {
		t.Fatal(err)
	}
	var values int
	for _, solutions := range res.kept {
		for _, s := range solutions {
			values += 2 * len(s.Support)
		}
	}
	if values == 0 || 8*values > 2<<20 {
		t.Errorf("%d values were kept", values)
	}
}

func TestFoldScoresGiveTheMean(t *testing.T) {
	for _, opts := range []Options{
		{Folds: 3, Repeats: 2, Alphas: []float64{0.1, 1}, Gammas: []float64{0, 0.5, 1}}, {Holdout: 0.3}, {Folds: 25},
	} {
		opts.Path.NumLambda = 8
		res, err := Run(t.Context(), noisyProblem(60, 5), opts)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range []Point{res.Min, res.OneSE} {
			scores, err := res.FoldScores(c)
			var sum, weight float64
			for _, s := range scores {
				sum, weight = sum+s.Weight*s.Score, weight+s.Weight
			}
			if err != nil || !(math.Abs(sum/weight-c.Mean) < 1e-12) {
				t.Errorf("%+v: the mean is %g, want %g; %v", opts, sum/weight, c.Mean, err)
			}
		}
	}
}
