package formula_test

import (
	"encoding/json"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
)

func Example() {
	df, err := dataframe.New(
		dataframe.Numbers("sales", []float64{3, 1, 4, 1, 5}),
		dataframe.Numbers("price", []float64{2, 7, math.NaN(), 8, 3}),
		dataframe.Strings("region", []string{"east", "north", "east", "west", "north"}),
	)
	if err != nil {
		log.Fatal(err)
	}
	f, err := formula.Parse("sales ~ price * region")
	if err != nil {
		log.Fatal(err)
	}
	schema, err := f.Learn(df, formula.Options{})
	if err != nil {
		log.Fatal(err)
	}
	design, err := schema.Build(df, formula.BuildOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(schema.Names())
	fmt.Println("groups:", schema.Groups(), "rows:", design.Rows)
	fmt.Println(mat.Formatted(design.X))
	// Output:
	// [price region[north] region[west] price:region[north] price:region[west]]
	// groups: [0 1 1 2 2] rows: [0 1 3 4]
	// ⎡2  0  0  0  0⎤
	// ⎢7  1  0  7  0⎥
	// ⎢8  0  1  0  8⎥
	// ⎣3  1  0  3  0⎦
}

func ExampleParse() {
	_, err := formula.Parse("y ~ age + * dose")
	fmt.Println(err)
	// Output:
	// formula, character 11: expected a term, found "*"
	//   y ~ age + * dose
	//             ^
}

func ExampleSchema_UnmarshalJSON() {
	const saved = `{"version": 1, "formula": "y ~ scale(x)", "missing": "drop",
		"inputs": [{"name": "y", "kind": "number"}, {"name": "x", "kind": "number"}],
		"learned": [{"call": "scale(x)", "centre": 10, "scale": 2}],
		"names": ["scale(x)"]}`
	var schema formula.Schema
	if err := json.Unmarshal([]byte(saved), &schema); err != nil {
		log.Fatal(err)
	}
	df, err := dataframe.New(dataframe.Numbers("x", []float64{13}))
	if err != nil {
		log.Fatal(err)
	}
	design, err := schema.Build(df, formula.BuildOptions{Predict: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(design.X.At(0, 0))
	// Output: 1.5
}
