package numeric_test

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
)

func Example() {
	x := []float64{math.MaxFloat64, math.Inf(-1), math.NaN()}
	fmt.Println(numeric.Finite(x[0]), numeric.Finite(x[1]), numeric.Finite(x[2]))
	fmt.Println(numeric.FirstNonFinite(x), numeric.FirstNonFinite(x[:1]))
	fmt.Println(numeric.Pick([]string{"a", "b", "c"}, numeric.Sequence(2)), numeric.NaNs(1))
	// Output:
	// true false false
	// 1 -1
	// [a b] [NaN]
}
