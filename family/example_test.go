package family_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/family"
)

func Example() {
	y := family.Classes([]int{1, 0, 1})
	loss, err := family.Binomial{}.Loss(y, nil)
	if err != nil {
		log.Fatal(err)
	}
	eta, grad := []float64{2, -1, 0}, make([]float64, 3)
	fmt.Printf("deviance %.3f\n", 2*loss.Gradient(grad, eta))
	fmt.Printf("gradient %.3f\n", grad)

	family.Binomial{}.Mean(eta)
	fmt.Printf("probabilities %.3f\n", eta)
	// Output:
	// deviance 2.267
	// gradient [-0.119 0.269 -0.500]
	// probabilities [0.881 0.269 0.500]
}

func ExampleRowError() {
	_, err := family.Gamma{}.Loss(family.Values([]float64{2.5, 0}), nil)
	fmt.Println(err)
	// Output:
	// family: row index 1: the response is 0, but gamma needs values above 0; correct the row or choose another family
}
