// Package riskset computes the sums over risk sets from which Cox's partial likelihood,
// its derivatives, the baseline hazard and the residuals all follow.
//
// The likelihood has one factor for each step. Under Breslow's rule a step is an event time.
// Under Efron's a time with m events has m steps, and in the lth, counting from 0, the rows
// that fail at that time are present in the risk set with share 1 − l/m.
// Under competing risks it is Fine and Gray's, whose risk sets keep the rows that had another event.
package riskset

import "sort"

// Sets records who is at risk at each event time. It holds scratch space, so it and its
// [Model] values may be used by only one goroutine at a time.
//
// Rows that are in the same risk sets share a bucket. A pass reads the rows in their own order,
// and only the buckets are put in order of time.
type Sets struct {
	weight   []float64
	observed []float64 // by row: the weight of its event, or 0
	bucket   []int32   // by row
	strata   []stratum
	times    []float64 // the distinct event times of each stratum in turn
	failed   []float64 // by time: the weight of its events
	events   []event   // in order of time

	stepTime   []int32
	stepShare  []float64 // with which the rows that fail at the step's time are present
	stepWeight []float64

	lateEvents []lateEvent
	ranges     rangeSums // of times, for the rows that enter after the first; empty if none does
	lingering  []lingering
	followed   []float64 // by time, under competing risks: G(t−)
	scratch    buckets
	sums       []float64 // scratch.all, or four copies of it that lie copyStride apart
	copyStride int
	byTime     [2][]float64 // scratch
}

// A stratum is a set of rows with risk sets and a baseline hazard of their own.
type stratum struct {
	label      int
	rows       []int // in order of stop time
	first, end int   // its range of times

	// These are for competing risks.
	censoring                    Censoring
	firstLingering, endLingering int
}

// An event is a row that fails, with the index of its time.
type event struct{ row, time int32 }

// A lateEvent is that of a row that enters late, with the node of the times that it survives.
type lateEvent struct{ survived, time int32 }

// New sorts the data, under Efron's rule for ties if efron is set and otherwise Breslow's.
func New(d Data, efron bool) *Sets {
	n := len(d.Stop)
	s := &Sets{weight: d.Weight, observed: make([]float64, n), bucket: make([]int32, n)}
	failures := 0
	for i, event := range d.Event {
		// Written so that it compiles without a branch, which events would defeat.
		indicator := 0
		if event {
			indicator = 1
		}
		s.observed[i] = float64(indicator) * d.Weight[i]
		failures += indicator
	}
	s.events = make([]event, 0, failures)
	for _, rows := range d.ByStratum() {
		s.addStratum(d, rows)
	}
	s.addSteps(efron)
	s.assignBuckets(d)
	if d.Competing != nil {
		s.assignLingering(d, s.ordinaryBuckets())
	}
	s.makeScratch()
	return s
}

// HasEvents reports whether any row of positive weight has an event.
func (s *Sets) HasEvents() bool { return len(s.events) > 0 }

// addStratum records the events and distinct event times of rows in order of stop time.
func (s *Sets) addStratum(d Data, rows []int) {
	st := stratum{label: d.Label(rows[0]), rows: rows, first: len(s.times)}
	for _, i := range rows {
		if s.observed[i] == 0 {
			continue
		}
		if len(s.times) == st.first || d.Stop[i] != s.times[len(s.times)-1] {
			s.times, s.failed = append(s.times, d.Stop[i]), append(s.failed, 0)
		}
		t := len(s.times) - 1
		s.failed[t] += s.observed[i]
		s.events = append(s.events, event{int32(i), int32(t)})
	}
	st.end = len(s.times)
	s.strata = append(s.strata, st)
}

// addSteps gives each time one step, or under Efron's rule one for each of its m
// events. The steps share the weight of the events equally.
func (s *Sets) addSteps(efron bool) {
	steps := make([]int, len(s.times))
	for _, e := range s.events {
		if efron || steps[e.time] == 0 {
			steps[e.time]++
		}
	}
	for t, m := range steps {
		for l := range m {
			s.stepTime = append(s.stepTime, int32(t))
			s.stepShare = append(s.stepShare, float64(m-l)/float64(m))
			s.stepWeight = append(s.stepWeight, s.failed[t]/float64(m))
		}
	}
}

// assignBuckets places each row by the times at which it is at risk, those t with
// start < t ≤ stop. See [buckets] for the numbering.
func (s *Sets) assignBuckets(d Data) {
	count := len(s.times)
	ranges := newBuilder(count)
	var lateRows []int // that fail
	for _, st := range s.strata {
		times, passed := s.times[st.first:st.end], 0
		for _, i := range st.rows {
			for passed < len(times) && times[passed] <= d.Stop[i] {
				passed++
			}
			missed := 0
			if d.Start != nil {
				missed = sort.Search(passed, func(t int) bool { return times[t] > d.Start[i] })
			}
			lo, hi := int32(st.first+missed), int32(st.first+passed)
			switch fails := s.observed[i] > 0; {
			case lo == hi:
				// It stays in bucket 0.
			case missed == 0 && !fails:
				s.bucket[i] = hi
			case missed == 0:
				s.bucket[i] = int32(count) + hi
			case !fails:
				s.bucket[i] = int32(1+2*count) + ranges.span(lo, hi)
			default:
				s.lateEvents = append(s.lateEvents, lateEvent{ranges.span(lo, hi-1), hi - 1})
				lateRows = append(lateRows, i)
			}
		}
	}
	if d.Start != nil {
		s.ranges = ranges.rangeSums
	}
	for k, i := range lateRows {
		s.bucket[i] = int32(1 + 2*count + s.ranges.nodes() + k)
	}
}

// counts reports whether row i carries weight in some risk set. The predictors of
// the others must have no effect, even if they are NaN.
func (s *Sets) counts(i int) bool { return s.bucket[i] != 0 && s.weight[i] > 0 }
