// Negbin models overdispersed counts of visits to the doctor, choosing λ by BIC and
// leaving the price of a visit unpenalised.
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

	model := lariat.Model{
		Formula:       "visits ~ .",
		Family:        family.NegativeBinomial{Theta: 0.8},
		PenaltyFactor: map[string]float64{"log_coinsurance": 0},
	}
	res, err := model.Fit(context.Background(), df)
	check(err)
	res, err = res.Select(context.Background(), cv.BIC)
	check(err)
	fmt.Println(res.Summary())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
