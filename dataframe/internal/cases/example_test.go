package cases_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/dataframe/internal/cases"
)

func ExampleSince() {
	fmt.Println(cases.Since(cases.Year1960, cases.Day)(366.5))
	// Output: 1961-01-01 12:00:00 +0000 UTC
}
