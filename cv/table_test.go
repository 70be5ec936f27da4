package cv_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// A table's folds copy their rows, where those of any other X weight them.
func TestATableGivesTheCurveOfItsDenseCopy(t *testing.T) {
	const n, levels = 1200, 60
	random := rand.New(rand.NewPCG(1, 2))
	table := columns.NewTableBuilder(n, levels, 1)
	x, level := table.Dense(0, 1), make([]int32, n)
	y, weights, offset, events := make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)
	for i := range n {
		x[i], level[i], offset[i] = random.NormFloat64(), int32(i%levels), random.Float64()
		weights[i], events[i] = float64(random.IntN(4)), i%5 > 0
		y[i] = math.Floor(random.ExpFloat64() * math.Exp(offset[i]+x[i]/2+float64(level[i])/levels))
	}
	set := table.Block(level, levels, nil)
	for cell := 1; cell < levels; cell++ {
		set(cell, cell, 1)
	}
	byTerms := storage.Matrix(table.Store())
	for f, response := range map[family.Family]family.Response{
		family.Gaussian{}: family.Values(y), family.Poisson{}: family.Values(y), family.Cox{}: family.Survival(y, events),
	} {
		var means [][]float64
		for _, x := range []mat.Matrix{byTerms, mat.DenseCopyOf(byTerms)} {
			prob := glmpath.Problem{X: x, Y: response, Family: f, Weights: weights, Offset: offset}
			res, err := cv.Run(t.Context(), prob, cv.Options{Folds: 4, Path: glmpath.Options{NumLambda: 5, Tol: 1e-9}})
			if err != nil {
				t.Fatal(err)
			}
			means = append(means, res.Curves[0].Mean)
		}
		if !floats.EqualApprox(means[0], means[1], 1e-8) {
			t.Errorf("%v: the curve is %v, want %v", f, means[0], means[1])
		}
	}
}
