package spss_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	_ "github.com/lariat-stats/lariat/dataframe/spss"
)

func Example() {
	df, err := dataframe.Read("testdata/bytecode.sav")
	if err != nil {
		log.Fatal(err)
	}
	column, err := df.Column("satisfaction")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(column.Order())
	// Output: [low medium high]
}
