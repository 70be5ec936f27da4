// Package riskset computes the sums over risk sets from which Cox's partial likelihood,
// its derivatives, the baseline hazard and the residuals all follow.
//
// The likelihood has one factor for each step. Under Breslow's rule a step is an event time.
// Under Efron's a time with m events has m steps, and in the lth, counting from 0, the rows
// that fail at that time are present in the risk set with share 1 − l/m.
package riskset

import (
	"cmp"
	"slices"
	"sort"
)

// Data is a valid survival response. Start and Stratum may be nil.
type Data struct {
	Start, Stop []float64
	Event       []bool
	Stratum     []int
	Weight      []float64
}

// ByStratum returns the rows of each stratum in order of stop time, and the strata in
// order of label.
func (d Data) ByStratum() [][]int {
	type entry struct {
		label, row int
		stop       float64
	}
	entries := make([]entry, len(d.Stop))
	for i, stop := range d.Stop {
		entries[i] = entry{d.label(i), i, stop}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.label, b.label), cmp.Compare(a.stop, b.stop), a.row-b.row)
	})
	var strata [][]int
	rows, first := make([]int, len(entries)), 0
	for k, e := range entries {
		rows[k] = e.row
		if k+1 == len(entries) || entries[k+1].label != e.label {
			strata, first = append(strata, rows[first:k+1]), k+1
		}
	}
	return strata
}

func (d Data) label(i int) int {
	if d.Stratum == nil {
		return 0
	}
	return d.Stratum[i]
}

// Fails reports whether row i has an event that counts, which needs a positive weight.
func (d Data) Fails(i int) bool { return d.Event[i] && d.Weight[i] > 0 }

// Sets records who is at risk at each event time. It holds scratch space, so it and its
// [Model] values may be used by only one goroutine at a time.
type Sets struct {
	weight []float64
	strata []stratum
	times  []float64 // the distinct event times of each stratum in turn
	failed []float64 // by time: the weight of its events
	events []event   // in order of time

	stepTime   []int32
	stepShare  []float64 // with which the rows that fail at the step's time are present
	stepWeight []float64

	net      network // its leaves are the times
	survived []int32 // by row: the node of the times at which it is at risk and does not fail
	idle     []int32 // the rows that carry no weight in any risk set
	tied     []float64
}

type stratum struct {
	label      int
	rows       []int   // all of them
	active     []int32 // those that are not idle, ascending
	events     []event
	first, end int // its range of times
}

type event struct{ row, time int32 }

// New sorts the data, under Efron's rule for ties if efron is set and otherwise Breslow's.
func New(d Data, efron bool) *Sets {
	s := &Sets{weight: d.Weight, survived: make([]int32, len(d.Stop))}
	for _, rows := range d.ByStratum() {
		s.addStratum(d, rows)
	}
	s.addSteps(efron)
	s.tied = make([]float64, len(s.times))

	wires := newWiring(len(s.times))
	home := make([]int, len(d.Stop))
	for k, st := range s.strata {
		s.connect(wires, d, st)
		for _, i := range st.rows {
			home[i] = k
		}
	}
	s.net = wires.finish()

	for i, k := range home {
		if d.Fails(i) || d.Weight[i] > 0 && s.survived[i] != 0 {
			s.strata[k].active = append(s.strata[k].active, int32(i))
		} else {
			s.idle = append(s.idle, int32(i))
		}
	}
	return s
}

// HasEvents reports whether any row of positive weight has an event.
func (s *Sets) HasEvents() bool { return len(s.events) > 0 }

func (s *Sets) addStratum(d Data, rows []int) {
	st := stratum{label: d.label(rows[0]), rows: rows, first: len(s.times)}
	for _, i := range rows {
		if !d.Fails(i) {
			continue
		}
		if len(st.events) == 0 || d.Stop[i] != s.times[len(s.times)-1] {
			s.times, s.failed = append(s.times, d.Stop[i]), append(s.failed, 0)
		}
		t := len(s.times) - 1
		s.failed[t] += d.Weight[i]
		st.events = append(st.events, event{int32(i), int32(t)})
	}
	st.end = len(s.times)
	s.strata, s.events = append(s.strata, st), append(s.events, st.events...)
}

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

// connect gives each row of a stratum the node of the times that it survives.
func (s *Sets) connect(wires *wiring, d Data, st stratum) {
	times, prefix := s.times[st.first:st.end], wires.prefixes(st.first, st.end)
	passed := 0
	for _, i := range st.rows {
		for passed < len(times) && times[passed] <= d.Stop[i] {
			passed++
		}
		lo, hi := 0, passed
		if d.Fails(i) {
			hi--
		}
		if d.Start != nil {
			lo = sort.Search(hi, func(t int) bool { return times[t] > d.Start[i] })
		}
		if lo == 0 {
			s.survived[i] = prefix[hi]
		} else {
			s.survived[i] = wires.span(int32(st.first+lo), int32(st.first+hi))
		}
	}
}

// sumByTime returns, for each time, the sum of x over the rows that survive it and over those
// that fail at it. Both are scratch.
func (s *Sets) sumByTime(x []float64) (others, tied []float64) {
	value := s.net.value
	clear(value)
	for i, node := range s.survived {
		value[node] += x[i]
	}
	s.net.spreadDown()
	clear(s.tied)
	for _, e := range s.events {
		s.tied[e.time] += x[e.row]
	}
	return s.net.leafValues(), s.tied
}

// sumByStep sets byStep to the sum of x over each step's risk set.
func (s *Sets) sumByStep(byStep, x []float64) {
	others, tied := s.sumByTime(x)
	for l, t := range s.stepTime {
		byStep[l] = others[t] + s.stepShare[l]*tied[t]
	}
}

// sumByRow sets byRow to the sum of x over the steps at which each row is at risk, those at
// which it fails counting with the given share. With stepShare it is the transpose of sumByStep.
func (s *Sets) sumByRow(byRow, x, share []float64) {
	whole := s.net.leafValues()
	clear(whole)
	clear(s.tied)
	for l, t := range s.stepTime {
		whole[t] += x[l]
		s.tied[t] += share[l] * x[l]
	}
	s.net.sumUp()
	value := s.net.value
	for i, node := range s.survived {
		byRow[i] = value[node]
	}
	for _, e := range s.events {
		byRow[e.row] += s.tied[e.time]
	}
}

func (s *Sets) clearIdle(x []float64) {
	for _, i := range s.idle {
		x[i] = 0
	}
}
