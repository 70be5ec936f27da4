package stata_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	_ "github.com/lariat-stats/lariat/dataframe/stata"
)

func Example() {
	df, err := dataframe.Read("testdata/haven14.dta")
	if err != nil {
		log.Fatal(err)
	}
	column, err := df.Column("health")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(column.Order())
	// Output: [poor fair good]
}
