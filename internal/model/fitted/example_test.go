package fitted_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

func Example() {
	df, err := dataframe.New(
		dataframe.Numbers("dose", []float64{-1, -1, 1, 1}),
		dataframe.Numbers("y", []float64{6, 8, 12, 14}))
	if err != nil {
		log.Fatal(err)
	}
	t, err := model.Definition{Formula: "y ~ dose"}.Bind(df)
	if err != nil {
		log.Fatal(err)
	}
	path, err := glmpath.Fit(context.Background(), t.Problem, glmpath.Options{Lambda: []float64{2, 1}})
	if err != nil {
		log.Fatal(err)
	}
	res, err := fitted.Result{Spec: t.Spec}.WithPath(path, t.Problem.Penalty)
	if err != nil {
		log.Fatal(err)
	}
	between, err := res.AtLambda(1.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.1f\n", between.Chosen.Rule, between.Chosen.Coef(0))
	// Output: interpolated [1.5]
}
