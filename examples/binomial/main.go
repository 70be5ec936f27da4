// Binomial tells malignant tumours from benign ones, and reports odds ratios.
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
	df, err := dataframe.Read("examples/data/tumours.csv")
	check(err)

	model := lariat.Model{
		Formula: "diagnosis ~ scale(worst_radius) + scale(worst_texture) + " +
			"scale(worst_smoothness) + scale(worst_concavity)",
		Event: "malignant",
	}
	res, err := model.CV(context.Background(), df, cv.Options{Measure: cv.AUC})
	check(err)

	summary := res.Summary()
	summary.Ratios = true
	fmt.Println(summary)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
