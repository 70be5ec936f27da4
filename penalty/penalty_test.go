package penalty_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/penalty"
)

func Example() {
	b := []float64{3, 4}
	fmt.Printf("%.3f\n", penalty.Group{}.Value(b))
	penalty.Group{}.Prox(b, 1)
	fmt.Printf("%.3f\n", b)
	// Output:
	// 7.071
	// [2.151 2.869]
}

func TestProxMinimises(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	normal := func(size int, sd float64) []float64 {
		v := make([]float64, size)
		for i := range v {
			v[i] = sd * random.NormFloat64()
		}
		return v
	}
	for _, p := range []penalty.Penalty{
		penalty.Lasso{}, penalty.Ridge{}, penalty.ElasticNet{Alpha: 0.3},
		penalty.Group{}, penalty.GroupElasticNet{Alpha: 0.6}, penalty.SparseGroup{Sparsity: 0.4},
	} {
		for trial := range 200 {
			z, step := normal(1+trial%4, 1), random.Float64()
			cost := func(u []float64) float64 {
				distance := floats.Distance(u, z, 2)
				return distance*distance/2 + step*p.Value(u)
			}
			best := slices.Clone(z)
			p.Prox(best, step)
			for range 20 {
				other := normal(len(z), 1e-3)
				if floats.Add(other, best); cost(other) < cost(best) {
					t.Fatalf("%v: Prox(%v, %g) is %v, but %v is better", p, z, step, best, other)
				}
			}
		}
	}
}
