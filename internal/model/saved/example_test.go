package saved_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/saved"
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
	var file bytes.Buffer
	if err := saved.Encode(&file, res); err != nil {
		log.Fatal(err)
	}
	loaded, err := saved.Decode(&file, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.1f\n", loaded.Names, loaded.Chosen.Coef(0))
	// Output: [dose] [2.0]
}
