package columns_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// skewedView has columns with long tails and large means, of which the last is constant. It also returns its weights.
func skewedView(t *testing.T, n, p, threads int) (*columns.View, []float64) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	data, weights := make([]float64, n*p), make([]float64, n)
	for at := range n * (p - 1) {
		data[at] = 1e6 + math.Exp(2*random.NormFloat64())
	}
	for i := range weights {
		weights[i] = float64(i%3) / float64(n)
	}
	view := columns.NewView(columns.NewDense(n, p, n, data), threads)
	if _, err := view.Standardise(t.Context(), weights, weights, true, true); err != nil {
		t.Fatal(err)
	}
	return view, weights
}

func TestSketchIsWithinHalfAStep(t *testing.T) {
	const n, p = 51, 20
	view, _ := skewedView(t, n, p, 2)
	sketch, rounded, row := view.Sketch(), make([]float64, p), make([]float64, p)
	for i := range n {
		unit := make([]float64, n)
		unit[i] = 1
		sketch.Dots(rounded, columns.Sequence(0, p), unit)
		view.Dots(row, columns.Sequence(0, p), unit, 0)
		for j, step := range sketch.Step {
			if !(math.Abs(rounded[j]-row[j]) <= 0.5001*step) {
				t.Fatalf("row %d, column %d: %g is rounded to %g, in steps of %g", i, j, row[j], rounded[j], step)
			}
		}
	}
}

// The last rows of a Gram matrix take another route than the whole does.
func TestGramGainsABorder(t *testing.T) {
	const n, p, first = 600, 150, 110
	var results [][]float64
	for _, threads := range []int{1, 3} {
		view, weights := skewedView(t, n, p, threads)
		cols := append([]int32{columns.Intercept}, columns.Sequence(1, p)...)
		whole, border := make([]float64, p*p), make([]float64, (p-first)*p)
		var gram columns.Gram
		gram.Weigh(weights)
		gram.Add(t.Context(), whole, p, view, cols, 0)
		gram.Add(t.Context(), border, p, view, cols, first)
		for c := first; c < p; c++ {
			if miss := kernel.DistMax(whole[c*p:][:c+1], 1, border[(c-first)*p:]); !(miss < 1e-12) {
				t.Fatalf("row %d is out by %g", c, miss)
			}
		}
		results = append(results, border)
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("the border depends on the threads")
	}
}
