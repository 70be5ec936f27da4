// Custom fits and cross-validates a family and a penalty that Lariat does not have:
// a loss that outliers hardly move, and a lasso that distrusts negative effects.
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

	model := lariat.Model{Formula: "progression ~ .", Family: robust{scale: 40}, Penalty: lopsided{negative: 3}}
	res, err := model.CV(context.Background(), df, cv.Options{Folds: 5})
	check(err)
	fmt.Println(res.Summary())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
