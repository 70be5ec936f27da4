package comparison_test

import (
	"context"
	"fmt"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/comparison"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

func Example() {
	df, _ := dataframe.New(
		dataframe.Numbers("x", []float64{1, 2, 3, 4, 5, 6}), dataframe.Numbers("y", []float64{2, 4, 7, 8, 9, 12}))
	c, err := comparison.Run(context.Background(), df, []comparison.Candidate{
		{Definition: model.Definition{Formula: "y ~ 1"}}, {Definition: model.Definition{Formula: "y ~ x"}},
	}, cv.Options{}, fitted.ByMin)
	fmt.Println(c.Models[c.Best].Formula, err)
	// Output: y ~ x <nil>
}
