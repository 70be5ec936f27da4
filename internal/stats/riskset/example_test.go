package riskset_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/stats/riskset"
)

func Example() {
	data := riskset.Data{
		Stop:   []float64{1, 1, 2, 3},
		Event:  []bool{true, false, true, false},
		Weight: []float64{1, 1, 1, 1},
	}
	model := riskset.New(data, false).Model()
	model.Set(make([]float64, 4))
	hazard := model.Hazards()[0]
	fmt.Println(hazard.Time, hazard.Jump)
	// Output: [1 2] [0.25 0.5]
}
