package screen_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/screen"
)

func Example() {
	prob := glmpath.Problem{
		X: mat.NewDense(4, 2, []float64{-1, -1, -1, 1, 1, -1, 1, 1}),
		Y: family.Values([]float64{6, 8, 12, 14}),
	}
	path, err := glmpath.Fit(context.Background(), prob, glmpath.Options{Lambda: []float64{2.5, 0.5}, Screen: screen.BEDPP})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range path.Solutions {
		fmt.Printf("λ = %g: kept %d, slopes %.1f\n", s.Lambda, s.Screening.Kept, s.Coef(0))
	}
	// Output:
	// λ = 2.5: kept 1, slopes [0.5 0.0]
	// λ = 0.5: kept 2, slopes [2.5 0.5]
}

func ExampleHybrid() {
	fmt.Println(screen.Hybrid(screen.GapSphere))
	fmt.Println(screen.Hybrid(screen.BEDPP) == screen.Hybrid(screen.BEDPP))
	// Output:
	// strong-gap-sphere
	// true
}

func ExampleParse() {
	rule, err := screen.Parse("gap-dome")
	if err != nil {
		log.Fatal(err)
	}
	_, safe := rule.(screen.SafeRule)
	fmt.Println(rule, safe)
	// Output: gap-dome true
}
