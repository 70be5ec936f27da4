package survival

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/lariat-stats/lariat/internal/stats/riskset"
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
	// FollowUp is the last time at which a row was at risk, or nil if that is not known.
	FollowUp *float64 `json:"follow_up,omitempty"`
}

// Baseline returns Breslow's estimate of the hazard, or Efron's under his rule for
// ties. Breslow's rises at each event time by the weight of its events over Σ w·exp(η
// − Centre) in its risk set.
func (f *Fit) Baseline() Baseline {
	followUp := map[int]*float64{}
	for i, stop := range f.data.Stop {
		last := followUp[f.data.Label(i)]
		if f.data.Weight[i] > 0 && (last == nil || stop > *last) {
			followUp[f.data.Label(i)] = new(stop)
		}
	}
	var baseline Baseline
	for _, h := range f.model.Hazards() {
		for k := 1; k < len(h.Jump); k++ {
			h.Jump[k] += h.Jump[k-1]
		}
		baseline = append(baseline, Hazard{
			Stratum: h.Label, Centre: h.Centre, Time: h.Time, Cumulative: h.Jump, FollowUp: followUp[h.Label],
		})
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
// An event time that equals t but for rounding is included. The hazard is constant after
// the last event.
//
// Only eta − Centre enters, so a column far from 0, which moves both, does no harm.
func (h Hazard) At(t, eta float64) float64 {
	k := passed(h.Time, t)
	if k == 0 {
		return 0
	}
	return math.Exp(math.Log(h.Cumulative[k-1]) + (eta - h.Centre))
}

// Beyond reports whether t is known to lie after the end of follow-up. The data say
// nothing of such a time, and [Hazard.At] only carries the last value forward.
func (h Hazard) Beyond(t float64) bool {
	return h.FollowUp != nil && riskset.Before(*h.FollowUp, t, h.Time)
}

// CumulativeAt returns the cumulative hazard at each event time of a row with predictor
// eta. It reports false if any value overflows or underflows, as at eta = 0 when a column
// is far from 0. The mean row's predictor is a reference that does not move with the columns.
func (h Hazard) CumulativeAt(eta float64) (cumulative []float64, ok bool) {
	cumulative, ok = make([]float64, len(h.Time)), true
	for k, value := range h.Cumulative {
		var inRange bool
		cumulative[k], inRange = Risk(math.Log(value), h.Centre-eta)
		ok = ok && inRange
	}
	return cumulative, ok
}

// Risk returns exp(eta − reference), the hazard of one row relative to another's.
// It reports false if that overflows, or underflows and so loses digits.
func Risk(eta, reference float64) (risk float64, ok bool) {
	const leastNormal = 0x1p-1022
	risk = math.Exp(eta - reference)
	return risk, leastNormal <= risk && risk <= math.MaxFloat64
}

// Survival returns the probability that a row with predictor eta survives beyond each time.
func (h Hazard) Survival(times []float64, eta float64) []float64 {
	curve := make([]float64, len(times))
	for k, t := range times {
		curve[k] = math.Exp(-h.At(t, eta))
	}
	return curve
}
