// Tweedie models the use of health care, which is often exactly zero, by the adaptive lasso.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
)

func main() {
	df, err := dataframe.Read("examples/data/visits.csv")
	check(err)

	model := lariat.Model{Formula: "visits ~ .", Family: family.Tweedie{Power: 1.5}, Adaptive: true}
	res, err := model.CV(context.Background(), df, cv.Options{Folds: 5})
	check(err)
	fmt.Println(res.Summary())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
