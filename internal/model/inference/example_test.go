package inference_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/inference"
)

func Example() {
	df, err := dataframe.New(
		dataframe.Numbers("dose", []float64{-1, -1, 1, 1}),
		dataframe.Numbers("y", []float64{6, 8, 12, 14}))
	if err != nil {
		log.Fatal(err)
	}
	m := model.Definition{Formula: "y ~ dose", Path: glmpath.Options{Lambda: []float64{0}}}
	res, err := inference.Run(context.Background(), m, df, inference.Options{})
	if err != nil {
		log.Fatal(err)
	}
	slope := res.Estimates[1]
	fmt.Printf("%s %.3f ± %.3f\n", slope.Term, slope.Value, slope.SE)
	// Output: dose 3.000 ± 0.707
}
