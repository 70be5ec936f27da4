package machine_test

import (
	"fmt"

	"github.com/lariat-stats/lariat/bench/internal/machine"
)

func Example() {
	m := machine.Measure()
	fmt.Printf("%s: one pass over 8 GB takes at least %.2f s\n", m.Processor, 8e9/m.BytesPerSecond)
}
