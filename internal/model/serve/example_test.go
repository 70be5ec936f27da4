package serve_test

import (
	"fmt"
	"log"
	"os"

	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/saved"
	"github.com/lariat-stats/lariat/internal/model/serve"
)

// A number given as text must be converted, which is left to a frame.
func Example() {
	file, err := os.Open("../../../testdata/models/v1/gamma.json")
	check(err)
	defer file.Close()
	result, err := saved.Decode(file, nil)
	check(err)
	scorer, err := serve.New[map[string]any](result, fitted.NewRows{}, false)
	check(err)
	for _, x1 := range []any{0.5, "0.5"} {
		work, err := scorer.Read(map[string]any{"x1": x1, "x2": 1})
		check(err)
		fmt.Println(work.Link())
		work.Release()
	}
	// Output:
	// true
	// false
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
