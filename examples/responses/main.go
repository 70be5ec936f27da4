// Responses predicts three measurements of the body at once. An exercise enters the
// model for all of them or for none.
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
	df, err := dataframe.Read("examples/data/fitness.csv")
	check(err)

	model := lariat.Model{Formula: "cbind(weight, waist, pulse) ~ .", Family: family.Gaussian{}}
	res, err := model.CV(context.Background(), df, cv.Options{LeaveOneOut: true})
	check(err)
	res, err = res.At(lariat.Min)
	check(err)
	fmt.Println(res.Summary())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
