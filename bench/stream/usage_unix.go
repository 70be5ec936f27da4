//go:build unix

package main

import (
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// usage returns the most bytes that the process has had resident, and the time that it has run.
func usage() (peak int64, cpu time.Duration) {
	var u unix.Rusage
	unix.Getrusage(unix.RUSAGE_SELF, &u) // It fails only for bad arguments.
	if peak = int64(u.Maxrss); runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return peak, time.Duration(u.Utime.Nano() + u.Stime.Nano())
}
