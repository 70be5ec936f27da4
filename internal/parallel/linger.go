package parallel

import (
	"sync/atomic"
	"time"
)

// A solver's jobs come in quick succession, and waking a thread can take longer
// than one of them. So a thread that has finished lingers for a moment.
const patience = 200 * time.Microsecond

// A share is one worker's part in a job.
type share struct {
	job    *job
	worker int
}

var (
	// lingering counts the threads that wait at handover and are not yet spoken for.
	lingering atomic.Int64
	handover  = make(chan share, 1024)
)

func start(s share) {
	if claim() {
		handover <- s
		return
	}
	go func() {
		for ok := true; ok; s, ok = linger() {
			s.job.work(s.worker)
		}
	}()
}

// claim speaks for a lingering thread, if there is one.
func claim() bool {
	for {
		count := lingering.Load()
		if count == 0 || lingering.CompareAndSwap(count, count-1) {
			return count > 0
		}
	}
}

func linger() (share, bool) {
	lingering.Add(1)
	for since := time.Now(); time.Since(since) < patience; {
		select {
		case s := <-handover:
			return s, true
		default:
		}
	}
	if claim() {
		return share{}, false
	}
	return <-handover, true // all are spoken for, so a share is on its way
}
