package riskset

import "math"

// A Hazard is one stratum's estimated hazard for a row whose predictor is Centre.
type Hazard struct {
	Label  int
	Centre float64
	Time   []float64 // the event times, ascending
	Jump   []float64 // the hazard at each
}

// Hazards returns the hazard of every stratum, in order of label.
func (m *Model) Hazards() []Hazard {
	s := m.sets
	jump := make([]float64, len(s.times))
	for l, t := range s.stepTime {
		jump[t] += m.hazard[l]
	}
	hazards := make([]Hazard, len(s.strata))
	for k, st := range s.strata {
		hazards[k] = Hazard{st.label, m.centre[k], s.times[st.first:st.end:st.end], jump[st.first:st.end:st.end]}
	}
	return hazards
}

// Exposures returns each row's cumulative hazard over its time at risk, rows of weight zero
// included. The model must have been set to eta.
func (m *Model) Exposures(eta []float64) []float64 {
	exposure := make([]float64, len(eta))
	for k, st := range m.sets.strata {
		for _, i := range st.rows {
			cumulative := m.cumulative.all[m.sets.bucket[i]]
			exposure[i] = math.Exp(math.Log(cumulative) + (eta[i] - m.centre[k]))
		}
	}
	return exposure
}

// Scores sets dst to each row's weighted contribution to ∂ℓ/∂β for the predictor x.
// With x̄ the risk-weighted mean of x at a step, that is
//
//	w·δ·(x − x̄ at its event) − r·Σ hazard·(x − x̄) over the row's steps.
func (m *Model) Scores(dst, x []float64) {
	s := m.sets
	m.setMeans(x, dst)
	mean := make([]float64, len(s.times))
	for l, t := range s.stepTime {
		mean[t] += s.stepWeight[l] / s.failed[t] * m.byStep[l]
	}
	m.Multiply(dst, x)
	for i := range dst {
		dst[i] = -dst[i]
	}
	for _, e := range s.events {
		dst[e.row] += s.weight[e.row] * (x[e.row] - mean[e.time])
	}
}
