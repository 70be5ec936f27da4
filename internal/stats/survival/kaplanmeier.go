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
	Time                                float64
	AtRisk, Events, Competing, Censored float64 // weights
	// Survival is the chance of no event of any kind, and Incidence that of the event itself.
	// Without competing events they sum to 1.
	Survival, Incidence float64
	spared              float64 // 1 − Incidence, with all its digits
	variance            float64 // of Incidence
}

// Interval returns 95% limits for S = 1 − Incidence, which is the survival if nothing competes.
// They are symmetric in log(−log S), which keeps them within [0, 1]. Weights count as rows.
// The limits are NaN where S is 0 or 1.
func (s Step) Interval() (lower, upper float64) {
	if s.spared == 0 || s.Incidence == 0 {
		return math.NaN(), math.NaN()
	}
	power := math.Exp(score.Z95 * math.Sqrt(s.variance) / s.spared / -math.Log(s.spared))
	return math.Pow(s.spared, power), math.Pow(s.spared, 1/power)
}

// IncidenceInterval returns the limits of [Step.Interval] for the incidence.
func (s Step) IncidenceInterval() (lower, upper float64) {
	least, most := s.Interval()
	return 1 - most, 1 - least
}

// A Table has a step for each distinct stop time, in order.
type Table struct {
	Steps []Step
	times []float64
}

// KaplanMeier returns the product-limit estimate S(t) = Π (1 − events/at risk), over all strata,
// and Aalen and Johansen's of the incidence, F(t) = Σ S(t−)·events/at risk.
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
		switch {
		case y.Events()[i]:
			at.Events += weights[i]
		case y.Competing() != nil && y.Competing()[i]:
			at.Competing += weights[i]
		default:
			at.Censored += weights[i]
		}
		if k > 0 && stop[rows[k-1]] == stop[i] {
			continue
		}
		for len(leaving) > 0 && start[leaving[len(leaving)-1]] >= stop[i] {
			at.AtRisk -= weights[leaving[len(leaving)-1]]
			leaving = leaving[:len(leaving)-1]
		}
		at.Time, at.AtRisk = stop[i], max(at.AtRisk, at.Events+at.Competing+at.Censored)
		table.Steps = append(table.Steps, at)
		at.Events, at.Competing, at.Censored = 0, 0, 0
	}
	slices.Reverse(table.Steps)
	table.accumulate()
	return table
}

// accumulate fills in the estimates from the weights. Each step splits those at risk as a
// multinomial does, into the shares p that fail and q that stay:
//
//	F ← F + S·p,  S ← S·q.
//
// The covariance of (F, S) follows by the delta method. If nothing competes, it is Greenwood's.
func (table *Table) accumulate() {
	survival, incidence, competed := 1.0, 0.0, 0.0
	var varF, varS, cov float64
	for k := range table.Steps {
		s := &table.Steps[k]
		p, q := s.Events/s.AtRisk, 1-(s.Events+s.Competing)/s.AtRisk
		noise := survival * survival / s.AtRisk
		varF += 2*p*cov + p*p*varS + noise*p*(1-p)
		cov = q*(cov+p*varS) - noise*p*q
		varS = q*q*varS + noise*q*(1-q)
		incidence += survival * p
		competed += survival * s.Competing / s.AtRisk
		survival *= q
		s.Survival, s.Incidence, s.spared, s.variance = survival, min(incidence, 1), survival+competed, max(varF, 0)
		if competed == 0 {
			s.Incidence, s.variance = 1-survival, varS
		}
		table.times = append(table.times, s.Time)
	}
}

// At returns the last step at or before t. After the end of follow-up its estimates
// are NaN, unless the survival had reached 0.
func (table Table) At(t float64) Step {
	k := passed(table.times, t)
	if k == 0 {
		return Step{Survival: 1, spared: 1}
	}
	step := table.Steps[k-1]
	if riskset.Before(table.End(), t, table.times) && step.Survival > 0 {
		step.Survival, step.Incidence, step.spared = math.NaN(), math.NaN(), math.NaN()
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
