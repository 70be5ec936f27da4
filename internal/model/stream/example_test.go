package stream_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/stream"
)

func Example() {
	df, err := dataframe.New(
		dataframe.Numbers("dose", []float64{-1, -1, 1, 1}),
		dataframe.Numbers("y", []float64{6, 8, 12, 14}))
	if err != nil {
		log.Fatal(err)
	}
	shard := stream.Shard{Chunks: func(yield func(*dataframe.Frame, error) bool) { yield(df, nil) }}
	m := model.Definition{Formula: "y ~ dose", Path: glmpath.Options{Lambda: []float64{1}}}
	res, err := stream.Fit(context.Background(), m, []stream.Shard{shard})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f in %d pass\n", res.Chosen.Coef(0), res.Passes)
	// Output: [2.0] in 1 pass
}
