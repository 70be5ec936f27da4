// Gamma fits Engel's curve of spending on food, whose spread grows with its mean.
// The relaxed lasso picks the degree of the polynomial.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
)

func main() {
	df, err := dataframe.Read("examples/data/engel.csv")
	check(err)

	model := lariat.Model{
		Formula: "food ~ poly(log(income), 5)",
		Family:  family.Gamma{},
		Path:    glmpath.Options{Relax: true},
	}
	res, err := model.CV(context.Background(), df, cv.Options{})
	check(err)
	fmt.Println(res.Summary())

	households, err := dataframe.New(dataframe.Numbers("income", []float64{500, 1000, 2000}))
	check(err)
	food, err := res.Predict(households)
	check(err)
	fmt.Printf("Expected spending at incomes of 500, 1000 and 2000 francs: %.0f\n", food)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
