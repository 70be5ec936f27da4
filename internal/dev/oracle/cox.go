package oracle

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"sort"
)

// A stratum holds the rows of positive weight that share a baseline hazard.
type stratum struct {
	rows       []int
	enter, end []int   // rows[k] is at risk at the event times numbered enter[k] to end[k]−1
	failing    [][]int // by event time: the rows that have the event
}

// newStrata numbers each stratum's distinct event times. A row is at risk at
// time t if start < t ≤ stop.
func newStrata(p *Problem, w []float64) (strata []stratum) {
	members := map[int][]int{}
	for i := range w {
		if label := at(p.Stratum, i, 0); w[i] > 0 {
			members[label] = append(members[label], i)
		}
	}
	stop := p.Y[0]
	for _, label := range slices.Sorted(maps.Keys(members)) {
		s, failing := stratum{rows: members[label]}, map[float64][]int{}
		for _, i := range s.rows {
			if p.Event[i] {
				failing[stop[i]] = append(failing[stop[i]], i)
			}
		}
		eventTimes := slices.Sorted(maps.Keys(failing))
		for _, t := range eventTimes {
			s.failing = append(s.failing, failing[t])
		}
		firstAfter := func(t float64) int {
			return sort.Search(len(eventTimes), func(k int) bool { return eventTimes[k] > t })
		}
		for _, i := range s.rows {
			s.enter = append(s.enter, firstAfter(at(p.Start, i, math.Inf(-1))))
			s.end = append(s.end, firstAfter(stop[i]))
		}
		strata = append(strata, s)
	}
	return strata
}

// loss returns the stratum's ℓ_sat − ℓ and sets its rows of grad. Risks are
// summed without rounding, in numbers that widen with the spread of η. It is
// +Inf for a spread of over a million.
//
// At an event time with m failures of total weight d, let R be the sum of
// w·exp(η) over the risk set and T that over the failures. The time contributes
//
//	(d/m)·Σₗ log((R − fₗ·T) / ((1 − fₗ)·d)) − Σ w·η,   l = 0 … m−1,
//
// where the last sum is over the failures, and fₗ is l/m for Efron and 0 for
// Breslow.
func (s stratum) loss(grad, eta, w []float64, efron bool) (loss float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, i := range s.rows {
		low, high = min(low, eta[i]), max(high, eta[i])
	}
	if !(high-low <= 1e6) {
		return math.Inf(1)
	}
	centre, bits := (low+high)/2, 1200+uint((high-low)/math.Ln2)
	risk := func(i int) *big.Float { return times(w[i], wideExp(eta[i]-centre)) }

	// The risk set's total changes only where a row enters or leaves it.
	change := exactZeros(len(s.failing)+1, bits)
	for k, i := range s.rows {
		r := risk(i)
		change[s.enter[k]].Add(change[s.enter[k]], r)
		change[s.end[k]].Sub(change[s.end[k]], r)
	}
	atRisk, cumulative := exactZeros(1, bits)[0], exactZeros(len(s.failing)+1, bits)
	for t, failing := range s.failing {
		total := wide(0).Set(atRisk.Add(atRisk, change[t]))
		deaths, tied, hazard, forgone := 0.0, wide(0), wide(0), wide(0)
		for _, i := range failing {
			deaths += w[i]
			tied.Add(tied, risk(i))
			loss -= w[i] * (eta[i] - centre)
		}
		m := float64(len(failing))
		for l := range failing {
			gone := 0.0 // the share of the tied rows that has left the risk set
			if efron {
				gone = float64(l) / m
			}
			remaining := wide(0).Sub(total, times(gone, tied))
			loss += deaths / m * (wideLog(remaining) - math.Log((1-gone)*deaths))
			step := wide(0).Quo(wide(deaths/m), remaining)
			hazard.Add(hazard, step)
			forgone.Add(forgone, times(gone, step))
		}
		for _, i := range failing {
			grad[i] = -w[i] - product(risk(i), forgone)
		}
		cumulative[t+1].Add(cumulative[t], hazard)
	}
	// A row's expected events are its risk times the hazard over its time at risk.
	for k, i := range s.rows {
		grad[i] += product(risk(i), new(big.Float).Sub(cumulative[s.end[k]], cumulative[s.enter[k]]))
	}
	return loss
}
