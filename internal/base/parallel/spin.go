package parallel

import (
	"sync/atomic"
	"time"
)

// A solver's jobs come in quick succession, and waking a thread can take longer
// than one of them. So a thread that has finished spins for a moment.
const spinTime = 200 * time.Microsecond

// A share is one worker's part in a job.
type share struct {
	job    *job
	worker int
}

var (
	// spinning counts the threads that wait at handover and are not yet claimed.
	spinning atomic.Int64
	handover = make(chan share, 1024)
)

// start gives a share to a spinning thread, or else to a new one.
func start(s share) {
	if claim() {
		handover <- s
		return
	}
	go func() {
		for ok := true; ok; s, ok = spin() {
			s.job.work(s.worker)
		}
	}()
}

// claim reserves a spinning thread, if there is one.
func claim() bool {
	for {
		count := spinning.Load()
		if count == 0 || spinning.CompareAndSwap(count, count-1) {
			return count > 0
		}
	}
}

// spin polls for another share until spinTime is up. A thread may leave only by
// claiming a place in the count, so that every share sent to handover has a
// taker.
func spin() (share, bool) {
	spinning.Add(1)
	for since := time.Now(); time.Since(since) < spinTime; {
		select {
		case s := <-handover:
			return s, true
		default:
		}
	}
	if claim() {
		return share{}, false
	}
	return <-handover, true // all are claimed, so a share is on its way
}
