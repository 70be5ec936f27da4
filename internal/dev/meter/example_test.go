package meter_test

import (
	"fmt"
	"slices"

	"github.com/lariat-stats/lariat/internal/dev/meter"
)

func Example() {
	var result []byte
	peak, kept := meter.Memory(func() { result = slices.Clone(make([]byte, 60e6)[:20e6]) })
	tens := func(bytes int) int { return (bytes + 2e6) / 10e6 * 10 }
	fmt.Println(tens(peak), "MB at most, and", tens(kept), "MB for a result of", tens(len(result)))
	// Output: 80 MB at most, and 20 MB for a result of 20
}
