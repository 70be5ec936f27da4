package footprint_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/solver/footprint"
)

func Example() {
	multinomial, gaussian := family.Describe(family.Multinomial{}), family.Describe(family.Gaussian{})
	fmt.Printf("5,000 classes in 20,000 rows: %.1f GB\n", footprint.Rows(multinomial, 20_000, 10, 5000)/1e9)
	fmt.Printf("10 folds of 30,000 columns: %.0f GB\n", footprint.Stream(gaussian, 30_000, 1, 10, 10)/1e9)
	// Output:
	// 5,000 classes in 20,000 rows: 6.4 GB
	// 10 folds of 30,000 columns: 144 GB
}
