package batch_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/dataframe/internal/batch"
)

func ExampleHalf() {
	fmt.Println(batch.Half(0xc100), batch.Half(0x0001)*(1<<24))
	// Output: -2.5 1
}
