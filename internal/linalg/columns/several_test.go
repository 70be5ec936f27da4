package columns_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

func TestDotsSeveralEqualsDots(t *testing.T) {
	const n, p, vectors = 50, 9, 3
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(length int, mean float64) (x []float64) {
		for range length {
			x = append(x, mean+random.NormFloat64())
		}
		return x
	}
	for _, mean := range []float64{2, 1e9} {
		view, x := columns.NewView(columns.NewDense(n, p, n, draw(n*p, mean)), 1), draw(vectors*n, 1)
		if _, err := view.Standardise(t.Context(), slices.Repeat([]float64{1.0 / n}, n), x[:n], true, true); err != nil {
			t.Fatal(err)
		}
		got, want := make([]float64, vectors*p), make([]float64, vectors*p)
		view.DotsSeveral(got, 2, 7, x)
		for k := range vectors {
			view.Dots(want[k*p+2:], columns.Sequence(2, 7), x[k*n:][:n], 0)
		}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-11 }) {
			t.Errorf("mean %g: got %v, want %v", mean, got, want)
		}
	}
}
