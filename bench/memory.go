package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/lariat-stats/lariat/glmpath"
)

// peakMemory returns the most memory that the program takes from the system
// during work, garbage included, less whatever work leaves reachable.
func peakMemory(work func()) int {
	// A pool's contents survive one collection, and must pass neither for data nor for the result.
	collect := func() { runtime.GC(); debug.FreeOSMemory() }
	collect()
	heldBefore, liveBefore := memoryInUse()

	var sampler sync.WaitGroup
	peak, done := heldBefore, make(chan struct{})
	sampler.Go(func() {
		for finished := false; !finished; {
			select {
			case <-done:
				finished = true
			case <-time.After(time.Millisecond):
			}
			held, _ := memoryInUse()
			peak = max(peak, held)
		}
	})
	work()
	close(done)
	sampler.Wait()

	collect()
	_, live := memoryInUse()
	runtime.KeepAlive(work) // and so the variables in which it left its result
	return max(peak-heldBefore-max(live-liveBefore, 0), 0)
}

// memoryInUse returns the bytes held from the system, and those of the heap's objects.
func memoryInUse() (held, objects int) {
	s := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"},
	}
	metrics.Read(s)
	return int(s[0].Value.Uint64() - s[1].Value.Uint64()), int(s[2].Value.Uint64())
}

// allowance is the memory that Lariat may use beyond the data and the result: a
// quarter of X and 50 MB, and for each running fit its Gram matrix and 100 bytes
// per row and per coefficient. Unless the data are dense and tall, the Gram
// matrix is that of the largest model's columns.
func (r *result) allowance(path *glmpath.Path, cores int) int {
	columns, outputs := 0, 0
	for _, s := range path.Solutions {
		columns, outputs = max(columns, len(s.Support)), len(s.Slopes)
	}
	if r.usesGram() {
		columns = r.P
	}
	fits := min(cores, r.Folds+1)
	return r.Bytes/4 + 50e6 + fits*(8*columns*columns+100*(r.N+r.P*outputs))
}
