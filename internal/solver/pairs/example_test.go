package pairs_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/pairs"
)

func ExampleSearch() {
	// Three numbers, on four rows whose residuals are the product of the first and the last.
	main := columns.NewDense(4, 3, 4, []float64{-1, -1, 1, 1, 1, 2, 3, 5, -1, 1, -1, 1})
	x := columns.NewPaired(main,
		[]columns.Variable{{Start: 0, End: 1}, {Start: 1, End: 2}, {Start: 2, End: 3}},
		[]columns.Pair{{A: 0, B: 1, End: 4}, {A: 0, B: 2, End: 5}, {A: 1, B: 2, End: 6}})
	search := pairs.New(x, []float64{0.25, 0.25, 0.25, 0.25}, func(int) bool { return false }, 1)
	search.Scan([]float64{0.25, -0.25, -0.25, 0.25}, 1)
	best := x.Pairs[search.Best(nil, 1)[0]]
	fmt.Println(best.A, best.B)
	// Output: 0 2
}
