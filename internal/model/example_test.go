package model_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
)

func Example() {
	df, err := dataframe.New(
		dataframe.Numbers("dose", []float64{1, 2, 3, 4}),
		dataframe.Strings("cured", []string{"no", "", "yes", "yes"}))
	if err != nil {
		log.Fatal(err)
	}
	t, err := model.Definition{Formula: "cured ~ dose"}.Bind(df)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.FamilyName(), t.Classes, t.Rows, t.Problem.Y.Labels())
	// Output: binomial [no yes] [0 2 3] [0 1 1]
}
