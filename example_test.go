package lariat_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
)

func Example() {
	df, err := dataframe.Read("examples/data/diabetes.csv")
	if err != nil {
		log.Fatal(err)
	}
	model := lariat.Model{Formula: "progression ~ bmi + bp + ltg + age"}
	res, err := model.CV(context.Background(), df, cv.Options{Folds: 5})
	if err != nil {
		log.Fatal(err)
	}
	for _, j := range res.Solution().Support {
		fmt.Println(res.Names()[j])
	}
	// Output:
	// bmi
	// bp
	// ltg
}

func ExampleResult_At() {
	df, err := dataframe.New(
		dataframe.Numbers("dose", []float64{-1, -1, 1, 1}),
		dataframe.Numbers("age", []float64{-1, 1, -1, 1}),
		dataframe.Numbers("y", []float64{6, 8, 12, 14}))
	if err != nil {
		log.Fatal(err)
	}
	model := lariat.Model{Formula: "y ~ .", Path: glmpath.Options{Lambda: []float64{2, 0.5}}}
	res, err := model.Fit(context.Background(), df)
	if err != nil {
		log.Fatal(err)
	}
	res, err = res.At(lariat.Lambda(2))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Coefficients())
	// Output:
	// term         coefficient
	// (Intercept)           10
	// dose                   1
	// age                    0
}
