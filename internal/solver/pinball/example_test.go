package pinball_test

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/solver/pinball"
	"github.com/lariat-stats/lariat/internal/solver/storage"
)

func ExampleNew() {
	weights := []float64{0.2, 0.2, 0.2, 0.2, 0.2}
	data := objective.Data{
		X: storage.Of(mat.NewDense(5, 1, nil)), Y: family.Values([]float64{9, 1, 4, 300, 2}),
		Weights: weights, LossWeights: weights, Additive: true,
	}
	problem, _ := pinball.New(context.Background(), data, []float64{0.5, 0.75}, true, 1)
	fmt.Println(problem.Intercepts, problem.Spread)
	// Output: [4 9] 3
}
