//go:build !unix

package main

import (
	"runtime"
	"runtime/metrics"
	"time"
)

// usage returns the runtime's own account: the bytes that it has ever mapped, and
// an estimate of the time that it has run.
func usage() (peak int64, cpu time.Duration) {
	runtime.GC() // which brings the times up to date
	s := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/cpu/classes/total:cpu-seconds"}, {Name: "/cpu/classes/idle:cpu-seconds"}}
	metrics.Read(s)
	return int64(s[0].Value.Uint64()), time.Duration((s[1].Value.Float64() - s[2].Value.Float64()) * float64(time.Second))
}
