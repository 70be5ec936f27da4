package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets the heap grow by 8 MB or an eighth, whichever is more, between
// collections, unless GOGC is set. Go's default lets it double. That is too seldom for a large
// heap, which here is a few long vectors and costs little to scan, and too often for a small one.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const headroom, smallestHeap, leastPercent = 8 << 20, 4 << 20, 12
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(sample)
	live, scanned := max(smallestHeap, sample[0].Value.Uint64()), sample[1].Value.Uint64()
	// The part with pointers is what a collection costs, so that part may still double.
	debug.SetGCPercent(int(max(leastPercent, 100*max(headroom, min(live, scanned))/live)))
	// The next collection frees this object, and so calls again.
	runtime.AddCleanup(new(*int), func(struct{}) { paceCollector() }, struct{}{})
}
