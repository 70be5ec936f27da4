package dataframe

import (
	"math"
	"runtime"
	"sync"
	"time"
)

// workers is capped to bound the memory in flight on a machine with many cores.
func workers() int { return min(runtime.GOMAXPROCS(0), 16) }

// convert turns the parts after the first skip, which end at the given place,
// into blocks. It works in parallel, and hands the blocks to use in order. A
// block is valid only during that call.
//
// The parts go round a ring of jobs. This goroutine alone reads them and uses
// them, and job k is reused only after it has been used. So memory is bounded,
// and the first error in the file is the one returned, on any number of threads.
func (t *table) convert(plans []plan, c *config, skip int, at place, use func(*block) error) error {
	next, err := t.open()
	if err != nil {
		return err
	}
	type job struct {
		block
		done sync.WaitGroup
		err  error
	}
	ring := make([]job, 2*workers())
	defer func() {
		for i := range ring {
			ring[i].done.Wait()
		}
	}()
	for range skip {
		if err := next(&ring[0].part); err != nil {
			return err
		}
	}
	for started, used, ended := 0, 0, false; ; used++ {
		for ; !ended && started < used+len(ring); started++ {
			j := &ring[started%len(ring)]
			j.err = next(&j.part)
			ended = j.err != nil || j.last
			if j.err == nil {
				j.done.Go(func() { j.err = j.fill(t, plans, c) })
			}
		}
		j := &ring[used%len(ring)]
		j.done.Wait()
		if j.err != nil {
			return at.shift(j.err)
		}
		if err := use(&j.block); err != nil || j.last {
			return err
		}
		at = at.plus(j.size)
	}
}

// appendTo adds the block's rows to the builders, one for each plan, which will
// then hold the given share of their rows. First touching memory costs as much
// as parsing, so this too is done in parallel.
func (b *block) appendTo(cols []builder, share float64) {
	var done sync.WaitGroup
	for w, n := 0, workers(); w < n; w++ {
		done.Go(func() {
			for k := w * len(cols) / n; k < (w+1)*len(cols)/n && b.size.row > 0; k++ {
				cols[k].reserve(b.size.row, share)
				b.appendColumn(&cols[k], b.values[k:], len(cols))
			}
		})
	}
	done.Wait()
}

// appendColumn adds one column of the block, whose rows lie stride apart in
// values.
func (b *block) appendColumn(col *builder, values []float64, stride int) {
	switch col.kind {
	case Text:
		codes := col.codes
		for i := 0; i < len(values); i += stride {
			codes = append(codes, b.texts.code(int(values[i]), &col.dict))
		}
		col.codes = codes
	case Time:
		for i := 0; i < len(values); i += stride {
			var t time.Time
			if !math.IsNaN(values[i]) {
				t = b.times[int(values[i])]
			}
			col.times = append(col.times, t)
		}
	default:
		floats := col.floats
		for i := 0; i < len(values); i += stride {
			floats = append(floats, values[i])
		}
		col.floats = floats
	}
}
