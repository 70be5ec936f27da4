package main

import (
	"time"

	"golang.org/x/sys/windows"
)

// cpuTime returns the time that the process has run, in the kernel too.
func cpuTime() (total time.Duration) {
	var created, exited, kernel, user windows.Filetime
	windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &kernel, &user) // It fails only for a bad handle.
	for _, t := range []windows.Filetime{kernel, user} {
		total += 100 * time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime))
	}
	return total
}
