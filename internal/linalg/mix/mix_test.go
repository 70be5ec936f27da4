package mix_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/linalg/mix"
)

func Example() {
	sparseGroup := mix.Mix{L1: 1, Norm: 2.5}
	b := []float64{4, 0.5, -5}
	sparseGroup.Prox(b, 1)
	fmt.Println(b, sparseGroup.Value(b))
	// Output: [1.5 0 -2] 9.75
}

func TestValue(t *testing.T) {
	if got := (mix.Mix{L1: 100, Norm: 10, Ridge: 2}).Value([]float64{3, -4}); got != 775 {
		t.Errorf("got %v, want 775", got)
	}
}

func TestNoNeighbourBeatsTheProx(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	weight := func() float64 { return max(0, random.NormFloat64()) }
	for range 300 {
		m, step := mix.Mix{L1: weight(), Norm: weight(), Ridge: weight()}, random.ExpFloat64()
		b := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
		objective := func(u []float64) float64 {
			distance := floats.Distance(u, b, 2)
			return distance*distance/2 + step*m.Value(u)
		}
		best := slices.Clone(b)
		m.Prox(best, step)
		for range 30 {
			other := slices.Clone(best)
			for i := range other {
				other[i] += 1e-4 * float64(random.IntN(3)-1)
			}
			if objective(other) < objective(best) {
				t.Fatalf("%+v, step %g, from %v: %v beats %v", m, step, b, other, best)
			}
		}
	}
}
