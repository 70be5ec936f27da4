package profile_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/profile"
)

func Example() {
	df, err := dataframe.New(
		dataframe.Numbers("x", []float64{1, 3, 10, 20, 30}),
		dataframe.Strings("g", []string{"a", "a", "b", "b", "b"}),
		dataframe.Numbers("y", []float64{2, 7, 1, 8, 2}))
	if err != nil {
		log.Fatal(err)
	}
	t, err := model.Definition{Formula: "y ~ x * g"}.Bind(df)
	if err != nil {
		log.Fatal(err)
	}
	p, err := profile.Of(t.Spec, []int{2}, profile.Rows{Frame: df, Indices: t.Rows})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("rows by level:", p.Tables[2].Rows)
	fmt.Println("mean of x by level:", p.Tables[2].Mean)
	fmt.Println("median of x:", p.Ranges["x"].Middle())
	// Output:
	// rows by level: [2 3]
	// mean of x by level: [2 20]
	// median of x: 10
}
