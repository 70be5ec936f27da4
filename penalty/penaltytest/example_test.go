package penaltytest_test

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/penalty/penaltytest"
)

// squares is ‖b‖², but has the proximal map of ‖b‖²/2.
type squares struct{}

func (squares) Value(b []float64) float64   { return floats.Dot(b, b) }
func (squares) Prox(b []float64, t float64) { floats.Scale(1/(1+t), b) }

func Example() {
	fmt.Println(penaltytest.TestPenalty(penalty.ElasticNet{Alpha: 0.5}))
	fmt.Println(penaltytest.TestPenalty(squares{}))
	// Output:
	// <nil>
	// penaltytest: squares makes false claims:
	// Prox: columns [0]: with the step 0.00246 it takes [0.0002001] to [0.000199577], but [0.000199378] is better
}
