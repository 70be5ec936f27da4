// Multinomial finds the few measurements that tell three cultivars' wines apart.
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
	df, err := dataframe.Read("examples/data/wine.csv")
	check(err)

	model := lariat.Model{Formula: "cultivar ~ .", GroupResponses: true}
	res, err := model.CV(context.Background(), df, cv.Options{Folds: 5, Measure: cv.Misclassification})
	check(err)
	fmt.Println(res.Summary())

	some, err := df.Take([]int{0, 80, 160})
	check(err)
	probabilities, err := res.PredictFrame(some, lariat.Response)
	check(err)
	fmt.Println(probabilities)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
