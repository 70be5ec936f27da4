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

// loss returns the stratum's ℓ_sat − ℓ and sets its rows of grad. Risks are summed without
// rounding, in numbers that widen with the spread of η. It is +Inf for a spread of over a million.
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
	for k, i := range s.rows {
		grad[i] += product(risk(i), new(big.Float).Sub(cumulative[s.end[k]], cumulative[s.enter[k]]))
	}
	return loss
}

// wide returns x as a number that cannot overflow or underflow.
func wide(x float64) *big.Float { return big.NewFloat(x).SetPrec(64) }

func times(a float64, x *big.Float) *big.Float { return wide(0).Mul(wide(a), x) }

func product(x, y *big.Float) float64 {
	p, _ := wide(0).Mul(x, y).Float64()
	return p
}

func wideExp(x float64) *big.Float {
	twos := math.Round(x / math.Ln2)
	return wide(0).SetMantExp(wide(math.Exp(math.FMA(-twos, math.Ln2, x))), int(twos))
}

func wideLog(x *big.Float) float64 {
	mantissa := new(big.Float)
	twos := x.MantExp(mantissa)
	m, _ := mantissa.Float64()
	return math.Log(m) + float64(twos)*math.Ln2
}

func exactZeros(n int, bits uint) []*big.Float {
	x := make([]*big.Float, n)
	for i := range x {
		x[i] = new(big.Float).SetPrec(bits)
	}
	return x
}
