package dataframe_test

import (
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// visits has a row for each time that a patient was seen.
func visits() *dataframe.Frame {
	pain := dataframe.Strings("pain", []string{"mild", "severe", "none", "", "mild", "none"})
	return must(dataframe.New(
		dataframe.Strings("patient", []string{"ann", "bob", "ann", "cy", "bob", "cy"}),
		dataframe.Strings("week", []string{"w1", "w1", "w2", "w2", "w10", "w10"}),
		must(pain.AsOrdered("none", "mild", "severe")),
		dataframe.Numbers("kg", []float64{61, 90, 60, math.NaN(), 88, 74}),
	))
}

func ExampleFrame_Drop() {
	fmt.Println(must(visits().Drop("week", "pain")).Names())
	// Output: [patient kg]
}

func ExampleFrame_Rename() {
	fmt.Println(must(visits().Rename("kg", "weight")).Names())
	// Output: [patient week pain weight]
}

func ExampleFrame_Sort() {
	fmt.Println(must(visits().Sort(dataframe.Desc("pain"), dataframe.Asc("kg"))))
	// Output:
	// patient  week  pain    kg
	// bob      w1    severe  90
	// ann      w1    mild    61
	// bob      w10   mild    88
	// ann      w2    none    60
	// cy       w10   none    74
	// cy       w2    NA      NA
}

func ExampleDerive() {
	df := must(dataframe.Derive(visits(), "heavy", func(r *dataframe.Row) bool { return r.Number("kg") > 80 }))
	fmt.Println(must(df.Select("kg", "heavy")))
	// Output:
	// kg  heavy
	// 61  false
	// 90  true
	// 60  false
	// NA  NA
	// 88  true
	// 74  false
}

func ExampleColumn_Recode() {
	pain := must(visits().Column("pain")).Recode(strings.NewReplacer("mild", "some", "severe", "some").Replace)
	fmt.Println(pain.Order(), pain.Cell(1))
	// Output: [none some] some
}

func ExampleFrame_GroupBy() {
	fmt.Println(must(visits().GroupBy("patient").Aggregate(
		dataframe.Count(), dataframe.Mean("kg"), dataframe.Max("pain").As("worst"))))
	// Output:
	// patient  count  mean_kg  worst
	// ann          2     60.5  mild
	// bob          2       89  severe
	// cy           2       74  none
}

func ExampleFrame_Join() {
	ages := must(dataframe.New(
		dataframe.Strings("patient", []string{"bob", "ann"}), dataframe.Numbers("age", []float64{47, 35})))
	_, err := visits().Join(ages, dataframe.JoinOptions{On: []string{"patient"}})
	fmt.Println(err)
	fmt.Println(must(visits().Join(ages, dataframe.JoinOptions{On: []string{"patient"}, Kind: dataframe.InnerJoin})))
	// Output:
	// the right frame has no match for 2 rows of the left, first row 4 with patient = "cy"; set Kind to LeftJoin to keep them, or to InnerJoin to drop them
	// patient  week  pain    kg  age
	// ann      w1    mild    61   35
	// bob      w1    severe  90   47
	// ann      w2    none    60   35
	// bob      w10   mild    88   47
}

// One table has genes in rows, and another the samples' outcomes.
func ExampleFrame_Transpose() {
	genes := must(dataframe.New(dataframe.Strings("gene", []string{"TP53", "MYC"}),
		dataframe.Numbers("s1", []float64{0.5, 2}), dataframe.Numbers("s2", []float64{1.5, 3})))
	outcomes := must(dataframe.New(
		dataframe.Strings("sample", []string{"s2", "s1"}), dataframe.Bools("relapse", []bool{true, false})))
	samples := must(genes.Transpose("gene", "sample"))
	fmt.Println(must(samples.Join(outcomes, dataframe.JoinOptions{On: []string{"sample"}})))
	// Output:
	// sample  TP53  MYC  relapse
	// s1       0.5    2  false
	// s2       1.5    3  true
}

func ExampleFrame_SplitStratified() {
	train, _, err := visits().SplitStratified(0.5, 1, "patient")
	fmt.Println(must(must(train, err).GroupBy("patient").Aggregate(dataframe.Count())))
	// Output:
	// patient  count
	// ann          1
	// bob          1
	// cy           1
}

func ExampleFrame_SplitGrouped() {
	_, test, err := visits().SplitGrouped(0.7, 1, "patient")
	patients := must(must(test, err).Column("patient"))
	fmt.Println(patients.Len(), "visits of", len(patients.Levels()), "patient")
	// Output: 2 visits of 1 patient
}

func ExampleFrame_SplitByTime() {
	_, test, err := visits().SplitByTime(0.7, "week")
	fmt.Println(must(test, err))
	// Output:
	// patient  week  pain  kg
	// bob      w10   mild  88
	// cy       w10   none  74
}
