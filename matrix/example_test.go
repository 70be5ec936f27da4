package matrix_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/matrix"
)

func Example() {
	x, err := matrix.ColMajor(4, 2, []float64{-1, -1, 1, 1, -1, 1, -1, 1})
	if err != nil {
		log.Fatal(err)
	}
	prob := glmpath.Problem{X: x, Y: family.Values([]float64{6, 8, 12, 14})}
	path, err := glmpath.Fit(context.Background(), prob, glmpath.Options{Lambda: []float64{0.5}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", path.Solutions[0].Coef(0))
	// Output: [2.50 0.50]
}

func ExampleCSC() {
	x, err := matrix.CSC(2, 3, []int{0, 1, 1, 3}, []int32{1, 0, 1}, []float64{7, 8, 9})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mat.Formatted(x))
	// Output:
	// ⎡0  0  8⎤
	// ⎣7  0  9⎦
}

func ExampleOpen() {
	x, err := matrix.Open("testdata/from1.svm")
	if err != nil {
		log.Fatal(err)
	}
	defer x.Close()
	n, p := x.Dims()
	fmt.Println(n, "rows,", p, "columns, labels", x.Labels())
	// Output: 4 rows, 3 columns, labels [1 -1 1 2.5]
}
