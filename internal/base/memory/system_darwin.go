package memory

import (
	"math"

	"golang.org/x/sys/unix"
)

// systemLimits has only physical memory, since macOS does not enforce ulimit -v.
func systemLimits() []limit {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return []limit{{bytes: math.Inf(1)}}
	}
	return []limit{{float64(bytes), "the machine has"}}
}
