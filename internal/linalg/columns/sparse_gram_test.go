package columns

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

func TestSparseGramEqualsDenseProducts(t *testing.T) {
	// Enough entries for several batches, in columns that are empty, thin, thick and full.
	const n, first = 300_000, 2
	random := rand.New(rand.NewPCG(3, 4))
	shares := []float64{0.01, 1, 0.9, 0, 1, 0.5, 1e-4, 1, 0.8}
	var cells Triplets
	for j, share := range shares {
		for i := range n {
			if random.Float64() < share {
				cells.Add(i, j, 5+random.NormFloat64())
			}
		}
	}
	even, curve := make([]float64, n), make([]float64, n)
	for i := range n {
		even[i], curve[i] = 1.0/n, random.Float64()/n
	}
	v := NewView(cells.Compress(n, len(shares)), 1)
	if _, err := v.Standardise(t.Context(), even, curve, true, true); err != nil {
		t.Fatal(err)
	}
	cols := Sequence(int(Intercept), len(shares))
	got := make([]float64, len(cols)*len(cols))
	var gram Gram
	gram.Weigh(curve)
	gram.Add(t.Context(), got, len(cols), v, cols, first)

	weighted, plain := make([]float64, n), make([]float64, n)
	for c := first; c < len(cols); c++ {
		v.Load(weighted, cols[c], curve, 0)
		for o := range c + 1 {
			v.Load(plain, cols[o], nil, 0)
			if got, want := got[(c-first)*len(cols)+o], kernel.Dot(weighted, plain); !(math.Abs(got-want) <= 1e-10) {
				t.Errorf("columns %d and %d give %g, want %g", cols[c], cols[o], got, want)
			}
		}
	}
}
