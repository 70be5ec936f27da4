package memory_test

import (
	"fmt"
	"runtime/debug"

	"github.com/lariat-stats/lariat/internal/base/memory"
)

func Example() {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(100e6))
	fmt.Println(memory.Check(90e6))
	fmt.Println("the job", memory.Check(6.54e9))
	fmt.Println(memory.Concurrent(8, 1e6), memory.Concurrent(8, 20e6), memory.Concurrent(8, 90e6))
	// Output:
	// <nil>
	// the job would take 6.54 GB of memory, and GOMEMLIMIT allows 100 MB
	// 8 2 1
}
