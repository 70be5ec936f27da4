package oracle

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// fineGray returns the stratum's ℓ_sat − ℓ and sets its rows of grad. It forms every risk set
// afresh. An event time t with failures of total weight d contributes
//
//	d·log(Σ w·share·exp(η) / d) − Σ w·η over the failures.
//
// A row's share is 1 until it stops at T. After that it is G(t−)/G(T−) if its event competes, and else 0.
func (s stratum) fineGray(grad, eta, w, stop []float64, p Problem) (loss float64) {
	followed, logRisk := s.followed(w, stop, p), make([]float64, len(s.rows))
	for _, failing := range s.failing {
		t := stop[failing[0]]
		for k, i := range s.rows {
			switch {
			case stop[i] >= t:
				logRisk[k] = math.Log(w[i]) + eta[i]
			case at(p.Competing, i, false):
				logRisk[k] = math.Log(w[i]*followed[t]/followed[stop[i]]) + eta[i]
			default:
				logRisk[k] = math.Inf(-1)
			}
		}
		logTotal, deaths := floats.LogSumExp(logRisk), 0.0
		for _, i := range failing {
			deaths += w[i]
			loss += w[i] * (logTotal - eta[i])
			grad[i] -= w[i]
		}
		loss -= deaths * math.Log(deaths)
		for k, i := range s.rows {
			grad[i] += deaths * math.Exp(logRisk[k]-logTotal)
		}
	}
	return loss
}

// followed returns G(t−) at each stop time, where G is the Kaplan-Meier curve of censoring.
func (s stratum) followed(w, stop []float64, p Problem) map[float64]float64 {
	before := map[float64]float64{}
	for _, i := range s.rows {
		before[stop[i]] = 0
	}
	g := 1.0
	for _, t := range slices.Sorted(maps.Keys(before)) {
		var atRisk, uncensored float64
		for _, i := range s.rows {
			if stop[i] >= t {
				atRisk += w[i]
			}
			if stop[i] > t || stop[i] == t && (p.Event[i] || at(p.Competing, i, false)) {
				uncensored += w[i]
			}
		}
		before[t], g = g, g*uncensored/atRisk
	}
	return before
}
