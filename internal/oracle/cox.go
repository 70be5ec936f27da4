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
		times := slices.Sorted(maps.Keys(failing))
		for _, t := range times {
			s.failing = append(s.failing, failing[t])
		}
		firstAfter := func(t float64) int { return sort.Search(len(times), func(k int) bool { return times[k] > t }) }
		for _, i := range s.rows {
			s.enter = append(s.enter, firstAfter(at(p.Start, i, math.Inf(-1))))
			s.end = append(s.end, firstAfter(stop[i]))
		}
		strata = append(strata, s)
	}
	return strata
}

// loss returns the stratum's ℓ_sat − ℓ and sets its rows of grad. It is +Inf if η spreads over
// more than 1,380.
func (s stratum) loss(grad, eta, w []float64, efron bool) (loss float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, i := range s.rows {
		low, high = min(low, eta[i]), max(high, eta[i])
	}
	if !(high-low <= 1380) {
		return math.Inf(1)
	}
	centre := (low + high) / 2
	risk := func(i int) float64 { return w[i] * math.Exp(eta[i]-centre) }

	change := exactZeros(len(s.failing) + 1)
	for k, i := range s.rows {
		r := big.NewFloat(risk(i))
		change[s.enter[k]].Add(change[s.enter[k]], r)
		change[s.end[k]].Sub(change[s.end[k]], r)
	}
	atRisk, cumulative := exactZeros(1)[0], exactZeros(len(s.failing)+1)
	for t, failing := range s.failing {
		total, _ := atRisk.Add(atRisk, change[t]).Float64()
		var deaths, tied, hazard, forgone float64
		for _, i := range failing {
			deaths += w[i]
			tied += risk(i)
			loss -= w[i] * (eta[i] - centre)
		}
		m := float64(len(failing))
		for l := range failing {
			gone := 0.0 // the share of the tied rows that has left the risk set
			if efron {
				gone = float64(l) / m
			}
			remaining := total - gone*tied
			loss += deaths / m * math.Log(remaining/((1-gone)*deaths))
			hazard += deaths / m / remaining
			forgone += gone * deaths / m / remaining
		}
		for _, i := range failing {
			grad[i] = -w[i] - risk(i)*forgone
		}
		cumulative[t+1].Add(cumulative[t], big.NewFloat(hazard))
	}
	for k, i := range s.rows {
		exposure, _ := new(big.Float).Sub(cumulative[s.end[k]], cumulative[s.enter[k]]).Float64()
		grad[i] += risk(i) * exposure
	}
	return loss
}

// exactZeros returns numbers wide enough to add and subtract float64 values without rounding.
func exactZeros(n int) []*big.Float {
	x := make([]*big.Float, n)
	for i := range x {
		x[i] = new(big.Float).SetPrec(2200)
	}
	return x
}
