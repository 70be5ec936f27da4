package xlsx_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	_ "github.com/lariat-stats/lariat/dataframe/xlsx"
)

func Example() {
	df, err := dataframe.Read("survey.xlsx", dataframe.Sheet("2024"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(df.Describe())
}
