package cholesky_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
)

func Example() {
	lower := [][]float64{{4}, {2, 5}, {0, 2, 2}}
	var f cholesky.Factor
	f.Extend(3, 1e-12, func(i int, dst []float64) { copy(dst, lower[i]) })

	x := []float64{8, 18, 10}
	f.Solve(x)
	fmt.Printf("%.3g\n", x)

	f.Remove(1)
	x = []float64{8, 10}
	f.Solve(x)
	fmt.Printf("%.3g\n", x)
	// Output:
	// [1 2 3]
	// [2 5]
}
