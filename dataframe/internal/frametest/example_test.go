package frametest_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/dataframe/internal/frametest"
)

func ExampleSpell() {
	f, err := dataframe.New(dataframe.Strings("arm", []string{"drug", "", "placebo"}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(frametest.Spell(f))
	// Output: arm text: drug||placebo
}
