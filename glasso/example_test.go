package glasso_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glasso"
)

// Rain and the crop are correlated, but only through the soil.
func Example() {
	prob := glasso.Problem{
		Covariance: mat.NewSymDense(3, []float64{
			1.0, 0.7, 0.3,
			0.7, 1.0, 0.5,
			0.3, 0.5, 1.0,
		}),
		Rows:  200,
		Names: []string{"rain", "soil", "crop"},
	}
	path, err := glasso.Fit(context.Background(), prob, glasso.Options{})
	if err != nil {
		log.Fatal(err)
	}
	_, best, err := path.EBIC(0.5)
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range path.Solutions[best].Edges() {
		fmt.Printf("%s – %s %.2f\n", e.From, e.To, e.PartialCorrelation)
	}
	// Output:
	// rain – soil 0.63
	// soil – crop 0.37
}

func ExampleCV() {
	x := simulate(1, 200, 4, 1, 0) // each column depends on the one before
	res, err := glasso.CV(context.Background(), glasso.Problem{X: x}, glasso.CVOptions{Folds: 5})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range res.Path.Solutions[res.OneSE].Edges()[:3] {
		fmt.Println(e.From, e.To)
	}
	// Unordered output:
	// x1 x2
	// x2 x3
	// x3 x4
}
