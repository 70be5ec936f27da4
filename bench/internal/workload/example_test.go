package workload_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lariat-stats/lariat/bench/internal/workload"
)

func Example() {
	spec, err := workload.Named("gaussian-wide")
	if err != nil {
		log.Fatal(err)
	}
	spec.N, spec.P = 20, 50
	data, err := spec.Generate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data.Family, len(data.Y), data.Bytes())
	// Output: gaussian 20 8000
}
