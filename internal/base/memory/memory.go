// Package memory knows how much memory the process may use, so that a job which
// cannot fit is refused before it starts.
//
// The limit decides only whether a job runs, and how many of its parts run at once.
// It must never choose a method, or results would depend on the machine.
package memory

import (
	"cmp"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"strconv"
	"sync/atomic"
)

// A limit is a number of bytes, which is +Inf if it does not apply, and what sets it.
type limit struct {
	bytes  float64
	source string // completes "and … 2 GB"
}

const addressSpace = "ulimit -v leaves"

// least returns the tightest of the limits.
func least(limits []limit) limit {
	return slices.MinFunc(limits, func(a, b limit) int { return cmp.Compare(a.bytes, b.bytes) })
}

// confined is the runtime's limit if [Confine] set it, and not the user.
var confined atomic.Int64

// current returns the least of GOMEMLIMIT and the system's limits.
func current() limit {
	soft := limit{math.Inf(1), "GOMEMLIMIT allows"}
	if bytes := debug.SetMemoryLimit(-1); bytes != confined.Load() {
		soft.bytes = float64(bytes) // 2⁶³ unless it is set, which no job can have either
	}
	return least(append(systemLimits(), soft))
}

// Check returns an error if a job that holds so many bytes at once cannot fit. Its text
// follows the name of the job, as in "would take 65 GB of memory, and the machine has 16 GB".
//
// The bytes should be a lower bound, so that no job is refused which would have run.
func Check(bytes float64) error {
	if l := current(); bytes > l.bytes {
		return fmt.Errorf("would take %s of memory, and %s %s", spell(bytes), l.source, spell(l.bytes))
	}
	return nil
}

// Concurrent returns how many jobs of at least so many bytes to run at once: from 1 up to most.
func Concurrent(most int, bytes float64) int {
	const headroom = 2 // for what a lower bound leaves out, and for garbage
	return int(max(1, min(float64(most), current().bytes/(headroom*bytes))))
}

// Confine makes the garbage collector keep within the system's limits, unless GOMEMLIMIT
// is set. Left alone, it lets the heap grow to twice what is live. That is a setting of
// the whole process, so it is for a command to call.
func Confine() {
	l, share := least(systemLimits()), 0.85 // which leaves room for the collector to overshoot
	if l.source == addressSpace {
		share = 0.5 // Freed addresses are never given back, and threads yet to start take more.
	}
	if l.bytes < math.MaxInt64 && debug.SetMemoryLimit(-1) == math.MaxInt64 {
		confined.Store(int64(share * l.bytes))
		debug.SetMemoryLimit(confined.Load())
	}
}

// spell gives a size to about three digits, in decimal units.
func spell(bytes float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB"}
	for bytes >= 999.5 && len(units) > 1 {
		bytes, units = bytes/1000, units[1:]
	}
	return strconv.FormatFloat(bytes, 'g', 3, 64) + " " + units[0]
}
