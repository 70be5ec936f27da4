package cv_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
)

func Example() {
	x, err := matrix.ColMajor(12, 2, []float64{
		1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
		3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8,
	})
	if err != nil {
		log.Fatal(err)
	}
	y := []float64{1.6, 1.8, 2.4, 4.5, 5.3, 5.8, 6.6, 8.4, 9.1, 9.7, 11.2, 12.1}

	res, err := cv.Run(context.Background(), glmpath.Problem{X: x, Y: family.Values(y)}, cv.Options{Folds: 4, Alphas: []float64{0.5, 1}})
	if err != nil {
		log.Fatal(err)
	}
	model, err := res.Solution(res.OneSE)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("α = %g, slopes %.1f\n", res.OneSE.Alpha, model.Coef(0))
	// Output: α = 1, slopes [0.9 0.0]
}

func ExampleEvaluate() {
	scores, err := cv.Evaluate(cv.Predictions{
		Family: family.Binomial{},
		Y:      family.Classes([]int{0, 0, 1, 1, 1}),
		Link:   []float64{-2, 0.5, 1, 3, -1},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("AUC %.2f, confusion %v\n", scores.Measures[cv.AUC], scores.Confusion)
	// Output: AUC 0.83, confusion [[1 1] [1 2]]
}
