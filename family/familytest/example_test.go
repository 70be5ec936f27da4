package familytest_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/family/familytest"
)

// amounts has the Gamma family's loss, but states the variance of counts.
type amounts struct{ family.Gamma }

func (f amounts) Describe() family.Description {
	return family.Description{Of: f, Additive: true, Variance: func(mean float64) float64 { return mean }}
}

func Example() {
	y := family.Values([]float64{2.5, 0.4, 7, 1.2, 3})
	fmt.Println(familytest.TestFamily(family.Gamma{}, y))
	fmt.Println(familytest.TestFamily(amounts{}, y))
	// Output:
	// <nil>
	// familytest: gamma makes false claims:
	// Variance: response 0: it is 0.645906 at the mean 0.645906, but the gradient implies 0.417194
}
