package glmpath_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

// severalOutputs draws a lasso problem with so many classes or responses, and returns its columns.
func (d *draw) severalOutputs(f oracle.Family, n, p, outputs int, noise float64) (oracle.Problem, [][]float64) {
	prob, cols := d.ordinary(f, n, p, 0.3)
	d.respond(&prob, cols, outputs, noise)
	return prob, cols
}

// Each limit is for one λ, on average. Without a kept Hessian every step takes an anchor, and
// so does every λ at which an even number of classes is recentred.
func TestClassesKeepTheirHessian(t *testing.T) {
	for name, c := range map[string]struct {
		n, p, classes        int
		anchors, evaluations float64
	}{
		"whole":    {2000, 12, 6, 0.3, 4},
		"by class": {1000, 8, 120, 0.7, 7},
	} {
		prob, _ := newDraw(1).severalOutputs(oracle.Multinomial, c.n, c.p, c.classes, 2)
		path, w := mustCount(t, problemOf(prob), glmpath.Options{})
		count := float64(len(path.Solutions))
		if float64(w.Anchors) > c.anchors*count || float64(w.Evaluations) > c.evaluations*count {
			t.Errorf("%s: %g values of λ took %+v", name, count, w)
		}
	}
}

func TestWideResponsesAreSolvedInTheRows(t *testing.T) {
	prob, _ := newDraw(2).severalOutputs(oracle.Gaussian, 50, 800, 10, 1)
	path, w := mustCount(t, problemOf(prob), glmpath.Options{})
	if k := len(path.Solutions); w.RowSteps == 0 || w.RowSteps > 4*k || w.Iterations > 12*k {
		t.Errorf("%d values of λ took %+v", k, w)
	}
}

// outputVariants change a problem with several outputs.
var outputVariants = map[string]func(*draw, *oracle.Problem, [][]float64){
	"plain":        func(*draw, *oracle.Problem, [][]float64) {},
	"elastic net":  func(_ *draw, prob *oracle.Problem, _ [][]float64) { prob.Penalty.Alpha = 0.4 },
	"no intercept": func(_ *draw, prob *oracle.Problem, _ [][]float64) { prob.NoIntercept = true },
	"sparse":       func(_ *draw, prob *oracle.Problem, cols [][]float64) { prob.X = sparse(cols) },
	"grouped":      func(_ *draw, prob *oracle.Problem, _ [][]float64) { prob.Penalty.GroupResponses = true },
	"weights and offsets": func(d *draw, prob *oracle.Problem, cols [][]float64) {
		n := len(cols[0])
		prob.Weights = d.vector(n, func(i int) float64 { return min(1, float64((i+1)%101%70)) * d.ExpFloat64() })
		prob.Offset = d.vector(n*len(prob.Y), func(int) float64 { return d.NormFloat64() / 3 })
		prob.Weights[n-1], cols[0][n-1] = 0, 1e3
		prob.X = dense(cols)
	},
	"factors and a duplicate": func(d *draw, prob *oracle.Problem, cols [][]float64) {
		prob.Factors = d.vector(len(cols), func(int) float64 { return 0.5 + d.Float64() })
		prob.Factors[2], cols[1] = math.Inf(1), cols[0]
		prob.X = dense(cols)
	},
}

func TestSeveralOutputsAreOptimalOnAnyThreads(t *testing.T) {
	for _, c := range []struct {
		family        oracle.Family
		n, p, outputs int
		noise         float64
	}{
		{oracle.Multinomial, 900, 8, 4, 1},
		{oracle.Multinomial, 800, 7, 120, 2},
		{oracle.Gaussian, 30, 300, 8, 1},
	} {
		for name, vary := range outputVariants {
			d := newDraw(3)
			prob, cols := d.severalOutputs(c.family, c.n, c.p, c.outputs, c.noise)
			vary(d, &prob, cols)
			path, work := mustCount(t, problemOf(prob), glmpath.Options{NumLambda: 12, MinRatio: 0.02, Threads: 1})
			unconverged, err := judge(prob, path, 1e-4)
			if err != nil || unconverged > 0 || c.p > c.n && work.RowSteps == 0 {
				t.Errorf("%+v, %s: %d unconverged, %v, after %+v", c, name, unconverged, err, work)
			}
			if again := mustFit(t, problemOf(prob), glmpath.Options{NumLambda: 12, MinRatio: 0.02, Threads: 3}); !reflect.DeepEqual(again, path) {
				t.Errorf("%+v, %s: the path depends on the threads", c, name)
			}
		}
	}
}

// Where classes are nearly separated, blocks by class are a poor model, and exact products must take over.
func TestManySeparatedClassesConverge(t *testing.T) {
	prob, _ := newDraw(4).severalOutputs(oracle.Multinomial, 800, 7, 120, 0.02)
	mustBeOptimal(t, prob, glmpath.Options{NumLambda: 6})
}
