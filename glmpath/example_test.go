package glmpath_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
)

func Example() {
	x, err := matrix.ColMajor(4, 2, []float64{
		-1, -1, 1, 1, // the first column
		-1, 1, -1, 1,
	})
	if err != nil {
		log.Fatal(err)
	}
	prob := glmpath.Problem{X: x, Y: family.Values([]float64{6, 8, 12, 14})}
	path, err := glmpath.Fit(context.Background(), prob, glmpath.Options{Lambda: []float64{2, 0.5}})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range path.Solutions {
		fmt.Printf("λ = %g: intercept %.1f, slopes %.1f, converged %v\n", s.Lambda, s.Intercept[0], s.Coef(0), s.Converged)
	}
	// Output:
	// λ = 2: intercept 10.0, slopes [1.0 0.0], converged true
	// λ = 0.5: intercept 10.0, slopes [2.5 0.5], converged true
}
