package simplex_test

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/simplex"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

// With only an intercept, the minimum is the median. Its row's slope balances the others'.
func Example() {
	view := columns.NewView(storage.Of(mat.NewDense(3, 1, nil)), 1)
	solver := simplex.New(context.Background(), simplex.Data{
		View: view, Y: []float64{1, 2, 100}, Weights: []float64{0.3, 0.5, 0.2}, Tau: 0.5, Spread: 1,
	})
	intercept := []simplex.Coefficient{{Column: columns.Intercept, Lower: math.Inf(-1), Upper: math.Inf(1)}}
	slopes, budget := make([]float64, 3), 10
	solved := solver.Solve(intercept, slopes, 0, 1e-12, &budget)
	fmt.Printf("%v %.3f %.3f\n", solved, intercept[0].Value, slopes)
	// Output: true 2.000 [-0.500 0.100 0.500]
}
