// Gaussian predicts the progress of diabetes, choosing α and λ by cross-validation.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
)

func main() {
	df, err := dataframe.Read("examples/data/diabetes.csv")
	check(err)
	train, test, err := df.Split(0.8, 1)
	check(err)

	model := lariat.Model{Formula: "progression ~ ."}
	res, err := model.CV(context.Background(), train, cv.Options{Alphas: []float64{0.25, 0.5, 1}})
	check(err)
	fmt.Println(res.Summary())

	scores, err := res.Score(test)
	check(err)
	fmt.Printf("On %d new patients: RMSE %.1f, R² %.2f\n", scores.Rows, scores.RMSE[0], scores.R2[0])
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
