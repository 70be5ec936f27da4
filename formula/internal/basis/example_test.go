package basis_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/formula/internal/basis"
)

func Example() {
	scale := basis.NewScale(nil, nil)
	for !scale.Ready() {
		scale.Observe([]float64{2, 4})
		scale.Observe([]float64{6})
		if err := scale.EndPass(); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(scale.Apply([]float64{4, 8}))
	// Output: [[0 2]]
}
