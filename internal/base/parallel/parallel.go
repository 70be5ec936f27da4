// Package parallel shares numbered tasks among a few threads.
//
// Callers cut their work by its shape alone, and combine the parts in task
// order, so that no result depends on the number of threads.
package parallel

import (
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// Threads turns a user's setting into a count: zero or less means every core.
func Threads(setting int) int {
	if setting <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return min(setting, max(64, runtime.NumCPU())) // each has scratch space of its own
}

// Even rounds a number of tasks down to one that shares out well, and is at least 1.
func Even(tasks int) int { return max(1, tasks&^1) }

// For runs do(task, worker) for each task below tasks. The worker's number is
// below threads, and no two tasks hold the same one at once, so it can index
// scratch space. A panic in a task, or a fault in mapped memory, is raised
// again in the caller.
//
// The caller works too, and waits only for tasks that have begun. A thread that
// is slow to wake therefore costs nothing, which matters for jobs of 50 µs.
func For(threads, tasks int, do func(task, worker int)) {
	threads = min(threads, tasks)
	if threads <= 1 {
		for task := range tasks {
			do(task, 0)
		}
		return
	}
	j := &job{tasks: int64(tasks), do: do, finished: make(chan struct{})}
	for worker := 1; worker < threads; worker++ {
		start(share{j, worker})
	}
	j.work(0)
	j.wait()
	if failure := j.failure.Load(); failure != nil {
		panic(*failure)
	}
}

// Ranges is [For] over consecutive ranges of at most size items out of n.
func Ranges(threads, n, size int, do func(lo, hi, worker int)) {
	if n <= size {
		do(0, n, 0)
		return
	}
	For(threads, (n+size-1)/size, func(task, worker int) {
		do(task*size, min(n, (task+1)*size), worker)
	})
}

// A job is one call of [For]. Its workers take tasks from a common counter, and
// whichever ends the last task closes finished.
type job struct {
	tasks      int64
	do         func(task, worker int)
	next, done atomic.Int64
	finished   chan struct{}
	failure    atomic.Pointer[any]
}

// work runs tasks until none is left to begin.
func (j *job) work(worker int) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	for {
		task := j.next.Add(1) - 1
		if task >= j.tasks {
			return
		}
		j.run(int(task), worker)
	}
}

// run keeps the first panic for the caller. Later tasks are then skipped, but
// still counted, so that the job ends.
func (j *job) run(task, worker int) {
	defer func() {
		if failure := recover(); failure != nil {
			kept := failure
			j.failure.CompareAndSwap(nil, &kept)
		}
		if j.done.Add(1) == j.tasks {
			close(j.finished)
		}
	}()
	if j.failure.Load() == nil {
		j.do(task, worker)
	}
}

// wait spins briefly first: the last task usually ends sooner than a sleeping thread wakes.
func (j *job) wait() {
	for range 200_000 {
		if j.done.Load() == j.tasks {
			return
		}
	}
	<-j.finished
}
