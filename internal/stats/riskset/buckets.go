package riskset

import "github.com/lariat-stats/lariat/internal/linalg/kernel"

// buckets hold a value for each kind of row. All of them lie in one slice, in the order of the
// fields, after bucket 0 for the rows that are in no risk set.
type buckets struct {
	all []float64
	// By time, for the rows at risk from their stratum's first time on: those that survive
	// it and see no other, and those that fail at it.
	censored, failing []float64
	// For the rows that enter later: by node of the ranges if they do not fail, and else by event.
	lateCensored, lateFailing []float64
	// For the rows that stay on after a competing event.
	lingering []float64
}

// ordinaryBuckets returns the number that come before the lingering ones.
func (s *Sets) ordinaryBuckets() int {
	return 1 + 2*len(s.times) + s.ranges.nodes() + len(s.lateEvents)
}

func (s *Sets) newBuckets() buckets {
	times, nodes, ordinary := len(s.times), s.ranges.nodes(), s.ordinaryBuckets()
	all := make([]float64, ordinary+len(s.lingering))
	late := all[1+2*times : ordinary]
	return buckets{all, all[1:][:times], all[1+times:][:times], late[:nodes], late[nodes:], all[ordinary:]}
}

func (s *Sets) makeScratch() {
	s.scratch = s.newBuckets()
	s.sums = s.scratch.all
	if size := len(s.sums); len(s.bucket) >= 16*size {
		s.sums, s.copyStride = make([]float64, 4*size), size
	}
	s.byTime = [2][]float64{make([]float64, len(s.times)), make([]float64, len(s.times))}
}

// scatter sets the scratch buckets to the sums of x over their rows. Where there are many rows to a
// bucket it adds into four copies, so that a row need not wait for its neighbour's addition.
func (s *Sets) scatter(x []float64) {
	sums, stride, bucket := s.sums, s.copyStride, s.bucket
	clear(sums)
	i := 0
	for ; i+4 <= len(bucket); i += 4 {
		at, four := (*[4]int32)(bucket[i:i+4]), (*[4]float64)(x[i:i+4])
		sums[at[0]] += four[0]
		sums[int(at[1])+stride] += four[1]
		sums[int(at[2])+2*stride] += four[2]
		sums[int(at[3])+3*stride] += four[3]
	}
	for ; i < len(bucket); i++ {
		sums[bucket[i]] += x[i]
	}
	if stride > 0 {
		kernel.Axpy(1, sums[2*stride:], sums)
		kernel.Axpy(1, sums[stride:2*stride], sums)
		copy(s.scratch.all, sums)
	}
}

// sumByTime returns, for each time, the sum of x over the rows that survive it and over those
// that fail at it. Both are scratch.
func (s *Sets) sumByTime(x []float64) (others, tied []float64) {
	s.scatter(x)
	b := &s.scratch
	others, tied = b.censored, b.failing
	for k, own := range s.lingering {
		if own.last >= 0 {
			others[own.last] += b.lingering[k] // Until its own time, such a row is like a censored one.
		}
	}
	for _, st := range s.strata {
		var later float64 // the rows that leave after the time
		for t := st.end - 1; t >= st.first; t-- {
			censored := others[t]
			others[t] = later + censored
			later += censored + tied[t]
		}
	}
	if s.ranges.leaves > 0 {
		for k, e := range s.lateEvents {
			b.lateCensored[e.survived] += b.lateFailing[k]
			tied[e.time] += b.lateFailing[k]
		}
		s.ranges.spreadDown(b.lateCensored)
		kernel.Axpy(1, s.ranges.leavesOf(b.lateCensored), others)
	}
	if s.lingering != nil {
		s.addLingering(others, b.lingering)
	}
	return others, tied
}

// stepsAreTimes reports whether every time has one step, in which every share is 1.
func (s *Sets) stepsAreTimes() bool { return len(s.stepTime) == len(s.times) }

// sumByStep sets byStep to the sum of x over each step's risk set.
func (s *Sets) sumByStep(byStep, x []float64) {
	others, tied := s.sumByTime(x)
	if s.stepsAreTimes() {
		copy(byStep, others)
		kernel.Axpy(1, tied, byStep)
		return
	}
	for l, t := range s.stepTime {
		byStep[l] = others[t] + s.stepShare[l]*tied[t]
	}
}

// sumByBucket sets each bucket to the sum of x over the steps at which its rows are at risk, times
// their share there or the square of that. Without squares it is the transpose of sumByStep.
func (s *Sets) sumByBucket(b *buckets, x []float64, squared bool) {
	whole, tied := x, x
	if !s.stepsAreTimes() {
		whole, tied = s.byTime[0], s.byTime[1]
		clear(whole)
		clear(tied)
		for l, t := range s.stepTime {
			whole[t] += x[l]
			share := s.stepShare[l]
			if squared {
				share *= share
			}
			tied[t] += share * x[l]
		}
	}
	b.all[0] = 0
	censored, failing := b.censored, b.failing
	for _, st := range s.strata {
		var earlier float64
		for t := st.first; t < st.end; t++ {
			failing[t] = earlier + tied[t]
			earlier += whole[t]
			censored[t] = earlier
		}
	}
	if s.ranges.leaves > 0 {
		copy(s.ranges.leavesOf(b.lateCensored), whole)
		s.ranges.sumUp(b.lateCensored)
		for k, e := range s.lateEvents {
			b.lateFailing[k] = b.lateCensored[e.survived] + tied[e.time]
		}
	}
	if s.lingering != nil {
		s.sumLingering(b, whole, squared)
	}
}
