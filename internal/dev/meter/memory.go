// Package meter measures this process's memory and processor time, for benchmarks.
package meter

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

// Collect returns all free memory to the system. It collects twice, since a
// pool's contents survive one collection.
func Collect() {
	runtime.GC()
	debug.FreeOSMemory()
}

// Memory runs work, and returns the most bytes that it takes from the system,
// garbage included, and how many it leaves reachable. The peak is sampled each
// millisecond, so a shorter one can be missed.
func Memory(work func()) (peak, kept int) {
	Collect()
	heldBefore, liveBefore := inUse()

	var sampler sync.WaitGroup
	most, done := heldBefore, make(chan struct{})
	sampler.Go(func() {
		for finished := false; !finished; {
			select {
			case <-done:
				finished = true
			case <-time.After(time.Millisecond):
			}
			held, _ := inUse()
			most = max(most, held)
		}
	})
	work()
	close(done)
	sampler.Wait()

	Collect()
	_, live := inUse()
	runtime.KeepAlive(work) // and so the variables in which it left its result
	return most - heldBefore, max(live-liveBefore, 0)
}

// inUse returns the bytes held from the system, and those of the heap's objects.
func inUse() (held, objects int) {
	s := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"},
	}
	metrics.Read(s)
	return int(s[0].Value.Uint64() - s[1].Value.Uint64()), int(s[2].Value.Uint64())
}
