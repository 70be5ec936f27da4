package spelling_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/internal/text/spelling"
)

func ExampleVariants() {
	labels := []string{"Leeds", "York", "leeds ", "New  York", "NewYork", "1 23", "12 3", "ΟΔΟΣ", "οδος", "LEEDS"}
	fmt.Printf("%q\n", spelling.Variants(labels))
	// Output: [["Leeds" "leeds " "LEEDS"] ["New  York" "NewYork"] ["ΟΔΟΣ" "οδος"]]
}

// The commonest spelling wins, and a choice once made stays.
func ExampleChoices() {
	choices, counts := spelling.Choices{}, []int{1, 5}
	choices.Add([]string{"LEEDS", "Leeds"}, func(i int) int { return counts[i] })
	choices.Add([]string{"York", "leeds"}, func(i int) int { return counts[i] })
	fmt.Println(choices.Of("leeds"), choices.Of(" YORK"), choices.Of("hull"))
	// Output: Leeds York hull
}
