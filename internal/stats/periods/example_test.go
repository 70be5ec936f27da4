package periods_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/stats/periods"
)

func Example() {
	fmt.Println(periods.Rank([]string{"week10", "week2", "week1"}))
	fmt.Println(periods.Rank([]string{"01/02/2020", "02/01/2020"}))
	// Output:
	// [2 1 0] true
	// [] false
}
