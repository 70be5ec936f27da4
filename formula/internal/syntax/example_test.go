package syntax_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
)

func ExampleParse() {
	left, right, err := syntax.Parse("log(y)~a+poly(b,2)")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(left.IsCall("log"), right)
	// Output: true a + poly(b, 2)
}
