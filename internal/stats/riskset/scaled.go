package riskset

import "slices"

// Scaled returns m with each event time's term of the log likelihood multiplied by g(time).
// Only [Model.Gradient] and [Model.Multiply] apply to it, and only until m is set again.
func (m *Model) Scaled(g func(time float64) float64) *Model {
	sets, scaled := *m.sets, *m
	sets.observed, scaled.hazard = slices.Clone(sets.observed), slices.Clone(m.hazard)
	for _, e := range sets.events {
		sets.observed[e.row] *= g(sets.times[e.time])
	}
	for l, t := range sets.stepTime {
		scaled.hazard[l] *= g(sets.times[t])
	}
	scaled.sets, scaled.cumulative = &sets, sets.newBuckets()
	sets.sumByBucket(&scaled.cumulative, scaled.hazard, false)
	return &scaled
}
