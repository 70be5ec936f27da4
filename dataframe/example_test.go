package dataframe_test

import (
	"fmt"
	"log"
	"os"

	"github.com/lariat-stats/lariat/dataframe"
)

// The file has a title, semicolons, decimal commas and dates with the day first.
func Example() {
	df, err := dataframe.Read("testdata/harvest.csv")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(df)
	fmt.Println(df.Describe())
	// Output:
	// plot   sown         yield  watered
	// north  2024-03-14  1204.5  true
	// south  2024-04-02  987.25  false
	// east   2024-03-21      NA  true
	// column   kind    missing  distinct      mean       sd     min   median     max
	// plot     text          0         3        NA       NA      NA       NA      NA
	// sown     time          0         3        NA       NA      NA       NA      NA
	// yield    number        1         2   1095.88  153.619  987.25  1095.88  1204.5
	// watered  bool          0         2  0.666667  0.57735       0        1       1
}

func ExampleScan() {
	rows := 0
	for chunk, err := range dataframe.Scan("testdata/harvest.csv", dataframe.Only("yield")) {
		if err != nil {
			log.Fatal(err)
		}
		rows += chunk.Len()
	}
	fmt.Println(rows, "rows")
	// Output: 3 rows
}

func ExampleReadError() {
	_, err := dataframe.Read("testdata/harvest.csv", dataframe.DateOrder(dataframe.MDY))
	fmt.Println(err)
	// Output: testdata/harvest.csv, row 1 (line 4), column "sown": "14.03.2024" is not a date in the order mdy; use dataframe.DateOrder(dataframe.DMY) or dataframe.AsText("sown")
}

func ExampleFromStructs() {
	type patient struct {
		Age   int `dataframe:"age"`
		Ward  string
		Score *float64
	}
	df, err := dataframe.FromStructs([]patient{{61, "A", new(2.5)}, {47, "=B", nil}})
	if err != nil {
		log.Fatal(err)
	}
	if err := df.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// age,Ward,Score
	// 61,A,2.5
	// 47,'=B,NA
}
