package settle_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/settle"
)

func Example() {
	y := family.Classes([]int{0, 1, 2})
	var none *family.Poisson
	fmt.Printf("%T %T %T\n", settle.Family(nil, y), settle.Family(none, y), settle.Family(&family.Poisson{}, y))
	// Output: family.Multinomial family.Multinomial family.Poisson
}
