//go:build unix

package meter

import (
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// Process returns the totals so far.
func Process() Usage {
	var u unix.Rusage
	unix.Getrusage(unix.RUSAGE_SELF, &u) // It fails only for bad arguments.
	resident := int64(u.Maxrss)
	if runtime.GOOS != "darwin" { // which alone counts bytes, not kibibytes
		resident *= 1024
	}
	return Usage{CPU: time.Duration(u.Utime.Nano() + u.Stime.Nano()), Resident: resident}
}
