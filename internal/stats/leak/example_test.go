package leak_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/stats/leak"
)

func Example() {
	celsius := []float64{3, 14, 15, 9, 26, 5, 35, 8}
	x := columns.NewDense(8, 2, 8, []float64{
		1, 2, 3, 4, 5, 6, 7, 8,
		37, 57, 59, 48, 79, 41, 95, 46, // the same in whole degrees Fahrenheit
	})
	fmt.Println(leak.Search{X: x}.Numbers(celsius, leak.Rounded))
	// Output: [1] true
}
