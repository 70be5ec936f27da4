package meter

import (
	"runtime"
	"time"

	"golang.org/x/sys/windows"
)

// Process returns the totals so far. Resident is all that the Go runtime has ever mapped.
func Process() (u Usage) {
	var created, exited, kernel, user windows.Filetime
	// This fails only for a bad handle.
	windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &kernel, &user)
	// A Filetime counts units of 100 ns.
	for _, t := range []windows.Filetime{kernel, user} {
		u.CPU += 100 * time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime))
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	u.Resident = int64(memory.Sys)
	return u
}
