package gram_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/internal/linalg/gram"
)

// products returns rows first and on of the vectors' Gram matrix.
func products(ctx context.Context, vectors [][]float64, first, threads int) []float64 {
	order := len(vectors)
	sum := make([]float64, (order-first)*order)
	gram.NewAccumulator(threads).Run(ctx, gram.Job{
		Sums: [][]float64{sum}, Stride: order, First: first, Order: order, Rows: len(vectors[0]), Tile: gram.Tile,
		Pack: func(p *gram.Panel, lo, hi int) {
			for i := range p.Count {
				copy(p.Vector(i), vectors[i][lo:hi])
			}
		},
	})
	for i := first; i < order; i++ {
		clear(sum[(i-first)*order:][i+1 : order])
	}
	return sum
}

func Example() {
	fmt.Println(products(context.Background(), [][]float64{{1, 2, 3}, {1, 0, -1}}, 0, 1))
	// Output: [14 0 -2 2]
}

func TestProductsArePlainOnesOnAnyThreads(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, shape := range map[string]struct{ rows, order, first int }{
		"one tile": {7, 5, 0}, "later rows": {600, 30, 11}, "stripes": {4000, 90, 3}, "bands": {40, 850, 20},
		"bands of several tiles": {900, 830, 0},
	} {
		t.Run(name, func(t *testing.T) {
			vectors := make([][]float64, shape.order)
			var want []float64
			for i := range vectors {
				for range shape.rows {
					vectors[i] = append(vectors[i], random.NormFloat64())
				}
				row := make([]float64, shape.order)
				for j := range i + 1 {
					row[j] = floats.Dot(vectors[i], vectors[j])
				}
				want = append(want, row...)
			}
			got := products(t.Context(), vectors, shape.first, 1)
			if !floats.EqualApprox(got, want[shape.first*shape.order:], 1e-10) {
				t.Error("the products are wrong")
			}
			if !slices.Equal(got, products(t.Context(), vectors, shape.first, 3)) {
				t.Error("the products depend on the threads")
			}
		})
	}
}

func TestEndsDivideATileAmongSums(t *testing.T) {
	sums := [][]float64{{100}, {200}, {300}}
	gram.NewAccumulator(1).Run(t.Context(), gram.Job{
		Sums: sums, Stride: 1, Order: 1, Rows: 3, Tile: gram.Tile,
		Pack: func(p *gram.Panel, _, _ int) {
			copy(p.Vector(0), []float64{1, 2, 3})
			copy(p.Ends, []int{2, 2, 3})
		},
	})
	if got := slices.Concat(sums...); !slices.Equal(got, []float64{105, 200, 309}) {
		t.Errorf("got %v", got)
	}
}

func TestAnEndedContextStopsTheJob(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := products(ctx, [][]float64{{1}}, 0, 1); got[0] != 0 {
		t.Errorf("got %v", got)
	}
}
