package sas_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	_ "github.com/lariat-stats/lariat/dataframe/sas"
)

func Example() {
	df, err := dataframe.Read("testdata/five.xpt")
	if err != nil {
		log.Fatal(err)
	}
	column, err := df.Column("dose")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(column.Floats())
	// Output: [0.1 -1e+10 NaN 0]
}
