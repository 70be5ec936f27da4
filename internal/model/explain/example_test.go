package explain_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/explain"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

// Only the interaction has a coefficient, but half of its slope is common to both groups.
func Example() {
	df, err := dataframe.New(
		dataframe.Numbers("x", []float64{-1, 1, -1, 1}),
		dataframe.Strings("g", []string{"a", "a", "b", "b"}),
		dataframe.Numbers("y", []float64{0, 0, -4, 4}))
	if err != nil {
		log.Fatal(err)
	}
	t, err := model.Definition{Formula: "y ~ x * g"}.Bind(df)
	if err != nil {
		log.Fatal(err)
	}
	path, err := glmpath.Fit(context.Background(), t.Problem, glmpath.Options{Lambda: []float64{0}})
	if err != nil {
		log.Fatal(err)
	}
	res, err := fitted.Result{Spec: t.Spec, Data: t}.WithPath(path, nil)
	if err != nil {
		log.Fatal(err)
	}
	e, err := explain.New(res, nil, fitted.NewRows{})
	if err != nil {
		log.Fatal(err)
	}
	importance, err := e.Importance().Column("importance")
	fmt.Printf("%.3f %v\n", importance.Floats(), err)
	// Output: [2.000 2.000 0.000] <nil>
}
