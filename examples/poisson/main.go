// Poisson models visits to the doctor. Under the group lasso, a factor or a spline
// enters whole or not at all.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/penalty"
)

func main() {
	df, err := dataframe.Read("examples/data/visits.csv")
	check(err)

	model := lariat.Model{
		Formula: "visits ~ ns(diseases, 3) + health + limitation + deductible + log_coinsurance + log_incentive",
		Family:  family.Poisson{},
		Penalty: penalty.Group{},
	}
	res, err := model.CV(context.Background(), df, cv.Options{Folds: 5})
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
