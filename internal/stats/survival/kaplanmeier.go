package survival

import (
	"math"
	"slices"
	"sort"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/stats/riskset"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// A Step is the state of a Kaplan-Meier curve just after a time at which some row stops.
type Step struct {
	Time                     float64
	AtRisk, Events, Censored float64 // weights
	Survival                 float64
	greenwood                float64 // the variance of log Survival: Σ events/(at risk·(at risk − events))
}

// Interval returns 95% limits for the survival, symmetric in log(−log S), which keeps them
// within [0, 1]. Weights count as rows. The limits are NaN where S is 0 or 1.
func (s Step) Interval() (lower, upper float64) {
	if s.Survival == 0 || s.Survival == 1 {
		return math.NaN(), math.NaN()
	}
	power := math.Exp(score.Z95 * math.Sqrt(s.greenwood) / -math.Log(s.Survival))
	return math.Pow(s.Survival, power), math.Pow(s.Survival, 1/power)
}

// A Table has a step for each distinct stop time, in order.
type Table struct {
	Steps []Step
	times []float64
}

// KaplanMeier returns the product-limit estimate S(t) = Π (1 − events/at risk), over all strata.
// A row is at risk in (start, stop]. Some row must have a positive weight.
func KaplanMeier(y family.Response, weights []float64) (table Table) {
	start, stop := y.Times()
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(stop))
	}
	// Back in time, rows join at their stop and leave at their start.
	var at Step
	leaving := riskset.ByTime(start)
	rows := slices.DeleteFunc(riskset.ByTime(stop), func(i int) bool { return weights[i] == 0 })
	for k, i := range slices.Backward(rows) {
		at.AtRisk += weights[i]
		if y.Events()[i] {
			at.Events += weights[i]
		} else {
			at.Censored += weights[i]
		}
		if k > 0 && stop[rows[k-1]] == stop[i] {
			continue
		}
		for len(leaving) > 0 && start[leaving[len(leaving)-1]] >= stop[i] {
			at.AtRisk -= weights[leaving[len(leaving)-1]]
			leaving = leaving[:len(leaving)-1]
		}
		at.Time, at.AtRisk = stop[i], max(at.AtRisk, at.Events+at.Censored)
		table.Steps = append(table.Steps, at)
		at.Events, at.Censored = 0, 0
	}
	slices.Reverse(table.Steps)
	survival, greenwood := 1.0, 0.0
	for k := range table.Steps {
		s := &table.Steps[k]
		survival *= 1 - s.Events/s.AtRisk
		greenwood += s.Events / s.AtRisk / (s.AtRisk - s.Events)
		s.Survival, s.greenwood, table.times = survival, greenwood, append(table.times, s.Time)
	}
	return table
}

// At returns the last step at or before t. After the end of follow-up its survival
// is NaN, unless that had reached 0.
func (table Table) At(t float64) Step {
	k := passed(table.times, t)
	if k == 0 {
		return Step{Survival: 1}
	}
	step := table.Steps[k-1]
	if riskset.Before(table.End(), t, table.times) && step.Survival > 0 {
		step.Survival = math.NaN()
	}
	return step
}

// End returns the end of follow-up.
func (table Table) End() float64 { return table.times[len(table.times)-1] }

// AtRisk returns the weight of the rows that stop at t or later, if none enters late.
func (table Table) AtRisk(t float64) float64 {
	k := sort.Search(len(table.times), func(k int) bool { return !riskset.Before(table.times[k], t, table.times) })
	if k == len(table.Steps) {
		return 0
	}
	return table.Steps[k].AtRisk
}

// EventQuantiles returns the first time by which each share of the events' weight has occurred.
// The shares must ascend.
func EventQuantiles(y family.Response, weights []float64, shares ...float64) (times []float64) {
	steps, total := KaplanMeier(y, weights).Steps, score.EventWeight(y, weights)
	k, sum := 0, steps[0].Events
	for _, share := range shares {
		for sum < (share-1e-9)*total && k+1 < len(steps) {
			k++
			sum += steps[k].Events
		}
		times = append(times, steps[k].Time)
	}
	return times
}
