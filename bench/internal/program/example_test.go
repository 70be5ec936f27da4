package program_test

import (
	"context"
	"fmt"

	"github.com/lariat-stats/lariat/bench/internal/program"
)

func Example() {
	program.Main("demo", func(ctx context.Context) error {
		_, err := fmt.Println("interrupted:", ctx.Err() != nil)
		return err
	})
	// Output: interrupted: false
}
