package format_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/dataframe/internal/format"
)

func ExampleDistinctNames() {
	fmt.Println(format.DistinctNames([]string{"dose", "", "dose"}))
	// Output: [dose V2 dose_2] [false true false]
}
