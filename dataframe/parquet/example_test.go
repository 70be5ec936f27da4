package parquet_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	_ "github.com/lariat-stats/lariat/dataframe/parquet"
)

func Example() {
	df, err := dataframe.Read("trips.parquet", dataframe.Only("fare", "distance"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(df.Describe())
}
