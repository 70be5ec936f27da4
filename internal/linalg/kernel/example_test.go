package kernel_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A step of least squares on two of three columns, which are centred without being copied.
func Example() {
	data := []float64{
		1, 2, 3,
		9, 9, 9,
		3, 0, 3,
	}
	centre, cols := []float64{2, 9, 2}, []int32{0, 2}
	residual, gradient := []float64{-1, -2, 3}, make([]float64, 2)

	kernel.Dots(gradient, data, 3, cols, centre, residual)
	kernel.Combine(residual, data, 3, cols, centre, []float64{-gradient[0] / 2, -gradient[1] / 6})
	fmt.Println(gradient, residual)
	// Output: [4 6] [0 0 0]
}
