package riskset

import "sort"

// A Censoring is the Kaplan-Meier curve G of the times at which rows are censored. As in R's
// cmprsk, a row that ends in any way at a time is at risk of censoring then.
type Censoring []censoringStep

type censoringStep struct {
	time             float64
	atRisk, censored float64 // weights
	after            float64 // G
}

// Censoring returns the curve of some rows, which are in order of stop time.
func (d Data) Censoring(rows []int) Censoring {
	steps := make(Censoring, 0, count(rows, d.isCensored))
	for _, i := range rows {
		if !d.isCensored(i) || d.Weight[i] == 0 {
			continue
		}
		if len(steps) == 0 || steps[len(steps)-1].time != d.Stop[i] {
			steps = append(steps, censoringStep{time: d.Stop[i]})
		}
		steps[len(steps)-1].censored += d.Weight[i]
	}
	// The rows that escape each step are summed apart, since a difference could round G to 0.
	var atRisk float64
	next := len(rows) - 1
	for k := len(steps) - 1; k >= 0; k-- {
		s := &steps[k]
		for ; next >= 0 && d.Stop[rows[next]] >= s.time; next-- {
			if i := rows[next]; !d.isCensored(i) || d.Stop[i] > s.time {
				atRisk += d.Weight[i]
			}
		}
		s.atRisk = atRisk + s.censored
		s.after, atRisk = atRisk/s.atRisk, s.atRisk
	}
	for k := 1; k < len(steps); k++ {
		steps[k].after *= steps[k-1].after
	}
	return steps
}

func (d Data) isCensored(i int) bool { return !d.Event[i] && !d.Competes(i) }

// count returns the number of rows that pass a test.
func count(rows []int, test func(row int) bool) (n int) {
	for _, i := range rows {
		if test(i) {
			n++
		}
	}
	return n
}

// Competes reports whether row i ends in a competing event.
func (d Data) Competes(i int) bool { return d.Competing != nil && d.Competing[i] }

// Before returns G(t−), the chance that censoring comes at t or later.
func (c Censoring) Before(t float64) float64 {
	return c.past(sort.Search(len(c), func(k int) bool { return c[k].time >= t }))
}

// past returns G after so many steps.
func (c Censoring) past(steps int) float64 {
	if steps == 0 {
		return 1
	}
	return c[steps-1].after
}

// walk returns [Censoring.Before] for times that never fall, in linear time over all of them.
func (c Censoring) walk() func(t float64) float64 {
	steps := 0
	return func(t float64) float64 {
		for steps < len(c) && c[steps].time < t {
			steps++
		}
		return c.past(steps)
	}
}

// AddCensoringScores adds to the [Model.Scores] of x what each row contributes by way of the
// censoring curve, which was estimated too. That is Fine and Gray's ψ = w·∫ q(u)/π(u) dMᶜ(u), where
// Mᶜ is the row's martingale of censoring, π(u) the weight at risk of it, and
//
//	q(u) = Σ over competing T < u, and event times t ≥ u, of r·G(t−)/G(T−)·hazard·(x − x̄).
//
// The model must be of d, under Breslow's rule.
func (m *Model) AddCensoringScores(scores, x []float64, d Data) {
	s := m.sets
	if len(s.lingering) == 0 {
		return
	}
	m.setMeans(x, make([]float64, len(x)))
	for _, st := range s.strata {
		pull, step := m.censoringPull(st, x, d), 0
		var expected float64
		for _, i := range st.rows {
			for ; step < len(pull) && st.censoring[step].time <= d.Stop[i]; step++ {
				expected += pull[step] * st.censoring[step].censored / st.censoring[step].atRisk
			}
			scores[i] -= d.Weight[i] * expected
			if d.isCensored(i) && d.Weight[i] > 0 {
				scores[i] += d.Weight[i] * pull[step-1]
			}
		}
	}
}

// censoringPull returns q/π at each step of a stratum's censoring curve. The means x̄ must be set.
func (m *Model) censoringPull(st stratum, x []float64, d Data) []float64 {
	s, steps := m.sets, st.censoring
	hazards, means := make([]float64, len(steps)), make([]float64, len(steps))
	var hazard, mean float64 // Σ G(t−)·hazard over t ≥ u, and that with x̄
	t := st.end - 1
	for k := len(steps) - 1; k >= 0; k-- {
		for ; t >= st.first && s.times[t] >= steps[k].time; t-- {
			hazard += s.followed[t] * m.hazard[t]
			mean += s.followed[t] * m.hazard[t] * m.byStep[t]
		}
		hazards[k], means[k] = hazard, mean
	}
	pull, rows, before := make([]float64, len(steps)), st.rows, steps.walk()
	var risk, moment float64 // Σ r/G(T−) over T < u, and that with x
	for k, step := range steps {
		for ; d.Stop[rows[0]] < step.time; rows = rows[1:] {
			if i := rows[0]; d.Competing[i] {
				r := m.risk[i] / before(d.Stop[i])
				risk, moment = risk+r, moment+r*x[i]
			}
		}
		pull[k] = (moment*hazards[k] - risk*means[k]) / step.atRisk
	}
	return pull
}
