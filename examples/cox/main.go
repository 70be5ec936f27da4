// Cox relates the length of strikes to the state of the economy, and predicts the
// chance that one drags on. Every strike in these data ended, so none is censored.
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
	df, err := dataframe.Read("examples/data/strikes.csv")
	check(err)

	model := lariat.Model{Formula: "Surv(days, days > 0) ~ poly(production, 3)", Family: family.Cox{Ties: family.Efron}}
	res, err := model.CV(context.Background(), df, cv.Options{Folds: 5})
	check(err)
	res, err = res.At(lariat.Min)
	check(err)
	fmt.Println(res.Summary())

	slumpAndBoom, err := dataframe.New(dataframe.Numbers("production", []float64{-0.05, 0.05}))
	check(err)
	curves, err := res.Survival(slumpAndBoom, []float64{7, 30, 90})
	check(err)
	fmt.Println(curves)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
