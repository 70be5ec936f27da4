package terms_test

import (
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/formula/internal/syntax"
	"github.com/lariat-stats/lariat/formula/internal/terms"
)

func ExampleExpand() {
	_, right, err := syntax.Parse("y ~ .^2 - a:b")
	if err != nil {
		log.Fatal(err)
	}
	model, err := terms.Expand(right, terms.Dot{Columns: []string{"a", "b", "c"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, term := range model.Terms {
		var variables []*syntax.Node
		for _, v := range term.Variables {
			variables = append(variables, model.Variables[v])
		}
		fmt.Print(variables)
	}
	// Output: [a][b][c][a c][b c]
}
