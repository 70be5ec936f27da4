package markdown_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/bench/internal/markdown"
)

func Example() {
	t := markdown.Table{Caption: "Time in ms."}
	t.Add([]string{"Workload", "Lariat", "glmnet"})
	t.Add([]string{"tiny"}, []string{markdown.Figure(0.04567), markdown.Absent})
	fmt.Print(markdown.Page("One core.", []markdown.Table{t}, []string{"Skipped glmnet"}))
	// Output:
	// One core.
	//
	// Time in ms.
	//
	// | Workload | Lariat | glmnet |
	// | --- | --: | --: |
	// | tiny | 0.0457 | – |
	//
	// - Skipped glmnet.
}
