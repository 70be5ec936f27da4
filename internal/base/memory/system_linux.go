package memory

import (
	"math"
	"os"
	"runtime/metrics"
	"sync"

	"golang.org/x/sys/unix"
)

// fixedLimits are read once, since every fit asks for them.
var fixedLimits = sync.OnceValue(func() [2]limit {
	physical := math.Inf(1)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		physical = float64(info.Totalram) * float64(info.Unit)
	}
	return [2]limit{{physical, "the machine has"}, {cgroupLimit(os.DirFS("/")), "the cgroup allows"}}
})

func systemLimits() []limit {
	fixed := fixedLimits()
	space := resourceLimit(unix.RLIMIT_AS)
	if !math.IsInf(space, 1) {
		const later = 128 << 20 // for the stacks and arenas of threads that are yet to start
		space = max(0, space-reservedSpace())
		space = max(space-later, space/2)
	}
	data := resourceLimit(unix.RLIMIT_DATA)
	return append(fixed[:], limit{space, addressSpace}, limit{data, "ulimit -d allows"})
}

func resourceLimit(resource int) float64 {
	var l unix.Rlimit
	if unix.Getrlimit(resource, &l) != nil || l.Cur == unix.RLIM_INFINITY {
		return math.Inf(1)
	}
	return float64(l.Cur)
}

// reservedSpace returns the addresses that the heap cannot have: those of the program,
// of mapped files and of the runtime's reservations, which alone are about a gigabyte.
func reservedSpace() float64 {
	pages := firstNumber(os.DirFS("/"), "proc/self/statm")
	if math.IsInf(pages, 1) {
		return 0
	}
	inUse := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(inUse)
	return max(0, pages*float64(os.Getpagesize())-float64(inUse[0].Value.Uint64()))
}
