package survival

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
)

// A Baseline holds the cumulative hazard of each stratum, in order of label.
// A response without strata has one, labelled 0.
type Baseline []Hazard

// A Hazard is one stratum's cumulative hazard, a step function that starts at 0.
type Hazard struct {
	Stratum int `json:"stratum"`
	// Centre is the linear predictor at which Cumulative holds. At 0 it might overflow.
	Centre float64 `json:"centre"`
	// Time lists the event times, ascending. It is empty if the stratum had none.
	Time []float64 `json:"time"`
	// Cumulative[k] holds from Time[k], inclusive, until the next.
	Cumulative []float64 `json:"cumulative"`
}

// Baseline returns Breslow's estimate of the hazard, or Efron's under his rule for ties.
func (f *Fit) Baseline() Baseline {
	var baseline Baseline
	for _, h := range f.model.Hazards() {
		for k := 1; k < len(h.Jump); k++ {
			h.Jump[k] += h.Jump[k-1]
		}
		baseline = append(baseline, Hazard{Stratum: h.Label, Centre: h.Centre, Time: h.Time, Cumulative: h.Jump})
	}
	return baseline
}

// Validate reports a baseline that [Fit.Baseline] could not have made, as from a damaged file.
func (b Baseline) Validate() error {
	for k, h := range b {
		var fault string
		switch {
		case k > 0 && h.Stratum <= b[k-1].Stratum:
			fault = "is out of order"
		case len(h.Time) != len(h.Cumulative):
			fault = fmt.Sprintf("has %d times but %d values", len(h.Time), len(h.Cumulative))
		case !slices.IsSorted(h.Time):
			fault = "has times out of order"
		case !slices.IsSorted(h.Cumulative) || len(h.Time) > 0 && !(h.Cumulative[0] >= 0):
			fault = "decreases"
		default:
			continue
		}
		return fmt.Errorf("survival: the baseline hazard of stratum %d %s; fit the model again", h.Stratum, fault)
	}
	return nil
}

// Stratum returns the hazard of the stratum with the given label, if there is one.
func (b Baseline) Stratum(label int) (Hazard, bool) {
	k, ok := sort.Find(len(b), func(k int) int { return cmp.Compare(label, b[k].Stratum) })
	if !ok {
		return Hazard{}, false
	}
	return b[k], true
}

// At returns the cumulative hazard up to and including time t of a row with predictor eta.
// It is constant after the last event.
func (h Hazard) At(t, eta float64) float64 {
	passed := sort.Search(len(h.Time), func(k int) bool { return h.Time[k] > t })
	if passed == 0 {
		return 0
	}
	return math.Exp(math.Log(h.Cumulative[passed-1]) + eta - h.Centre)
}

// Survival returns the probability that a row with predictor eta survives beyond each time.
func (h Hazard) Survival(times []float64, eta float64) []float64 {
	curve := make([]float64, len(times))
	for k, t := range times {
		curve[k] = math.Exp(-h.At(t, eta))
	}
	return curve
}
