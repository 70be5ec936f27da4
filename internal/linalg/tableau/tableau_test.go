package tableau_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/tableau"
)

func Example() {
	g := [][]float64{{4}, {2, 3}}
	t, column := tableau.New(2, 1, func(i int) []float64 { return g[i] }), make([]float64, 2)
	t.Column(column, 0)
	t.Exchange(0, column)
	t.Column(column, 1)
	fmt.Println("slope and residual sum of squares:", column)
	// Output: slope and residual sum of squares: [0.5 2]
}

func TestExchangesKeepTheMap(t *testing.T) {
	const order = 130
	random := rand.New(rand.NewPCG(1, 2))
	z := mat.NewDense(order, 2*order, nil)
	z.Apply(func(int, int, float64) float64 { return random.NormFloat64() / 10 }, z)
	var g mat.Dense
	g.Mul(z, z.T())
	table, column := tableau.New(order, 3, g.RawRowView), make([]float64, order)
	// The map takes in to out. An exchange swaps an index's entries, and negates a coefficient among the outputs.
	in, out := mat.Col(nil, 0, z), make([]float64, order)
	mat.NewVecDense(order, out).MulVec(&g, mat.NewVecDense(order, in))
	for range 300 {
		c := random.IntN(order)
		table.Column(column, c)
		table.Exchange(c, column)
		sign := math.Copysign(1, column[c])
		in[c], out[c] = sign*out[c], -sign*in[c]
	}
	for c, want := range out {
		table.Column(column, c)
		if got := mat.Dot(mat.NewVecDense(order, column), mat.NewVecDense(order, in)); !(math.Abs(got-want) < 1e-11) {
			t.Errorf("output %d is %g, want %g", c, got, want)
		}
	}
}
