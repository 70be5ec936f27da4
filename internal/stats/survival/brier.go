package survival

import (
	"errors"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// ErrLateEntry reports rows to which no chance of surviving from time 0 applies.
var ErrLateEntry = errors.New("each row must be followed from time 0, and some (start, stop] rows enter later, " +
	"so they are no whole histories")

// A Sample holds rows against which predicted curves are scored, by one goroutine at a time.
//
// A row that was censored before a time t has an unknown fate. The others stand in for it, with
// weights w/G(T−) if they failed at T ≤ t and w/G(t) if they outlived t (Graf et al. 1999).
// G is the Kaplan-Meier curve of censoring in all these rows, so censoring is assumed not to
// depend on the predictors or the strata. Where times tie, events come before censoring.
type Sample struct {
	Table
	event      []bool
	weight     []float64 // sums to 1
	step       []int     // by row: the index of its stop time
	uncensored []float64 // G before each step, and after the last
	scratch    []float64
}

// NewSample prepares rows of which some have a positive weight. It returns [ErrLateEntry]
// if one starts after time 0.
func NewSample(y family.Response, weights []float64) (*Sample, error) {
	start, stop := y.Times()
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(stop))
	}
	s := &Sample{Table: KaplanMeier(y, weights), event: y.Events(), scratch: make([]float64, len(stop))}
	total := kernel.Sum(weights)
	for i, w := range weights {
		if start != nil && start[i] > 0 && w > 0 {
			return nil, ErrLateEntry
		}
		step, _ := slices.BinarySearch(s.times, stop[i])
		s.step, s.weight = append(s.step, step), append(s.weight, w/total)
	}
	s.uncensored = []float64{1}
	for k, step := range s.Steps {
		g := s.uncensored[k]
		if step.Censored > 0 {
			g *= 1 - step.Censored/(step.AtRisk-step.Events)
		}
		s.uncensored = append(s.uncensored, g)
	}
	return s, nil
}

// known calls use with each row whose fate at t is known, and its weight. The weights sum
// to 1. It reports false, and does nothing, if censoring ended follow-up before t.
//
// Often all who remain are censored at the very time of interest. Then G(t) is 0, but they
// are known to have survived it, and count with w/G(t−).
func (s *Sample) known(t float64, use func(row int, weight float64, failed bool)) bool {
	if math.IsNaN(t) || math.IsNaN(s.At(t).Survival) {
		return false
	}
	over := passed(s.times, t)
	outlived := min(over, len(s.Steps)-1) // the first step whose rows are survivors
	for i, w := range s.weight {
		switch step := s.step[i]; {
		case w == 0:
		case s.event[i] && step < over:
			use(i, w/s.uncensored[step], true)
		case step >= outlived:
			use(i, w/s.uncensored[outlived], false)
		}
	}
	return true
}

// Brier returns the mean of (survived − predicted chance of it)² at t, or NaN after follow-up.
func (s *Sample) Brier(c Curves, t float64) (sum float64) {
	chance := s.scratch
	c.LogHazards(chance, t)
	kernel.Exp(chance, chance)
	for i := range chance {
		chance[i] = -chance[i]
	}
	kernel.Exp(chance, chance)
	ok := s.known(t, func(i int, w float64, failed bool) {
		miss := 1 - chance[i]
		if failed {
			miss = chance[i]
		}
		sum += w * miss * miss
	})
	if !ok {
		return math.NaN()
	}
	return sum
}

// NullBrier returns that of giving every row the sample's own Kaplan-Meier estimate, S·(1 − S).
func (s *Sample) NullBrier(t float64) float64 {
	survival := s.At(t).Survival
	return survival * (1 - survival)
}

// AUC returns the chance that a row which failed by t was given more risk by then than one which
// outlived t: the cumulative/dynamic AUC of Uno et al. (2007). It is NaN unless there are both.
func (s *Sample) AUC(c Curves, t float64) float64 {
	c.LogHazards(s.scratch, t)
	outcomes := make([]score.Outcome, 0, len(s.weight))
	ok := s.known(t, func(i int, w float64, failed bool) {
		o := score.Outcome{Row: i, Weight: w, Rank: s.scratch[i]}
		if failed {
			o.Observed = 1
		}
		outcomes = append(outcomes, o)
	})
	if !ok {
		return math.NaN()
	}
	score.SortByRank(outcomes)
	return score.CutsOf(outcomes).AUC()
}

// integralCells bounds the work of an integral, which would otherwise go as n².
const integralCells = 100

// IntegratedBrier returns the mean of [Sample.Brier] over the times from 0 to end, or NaN if that is
// after follow-up. The score steps only where the sample or a curve does. The mean is exact for up
// to 100 steps, and beyond that is the midpoint rule on 100 equal cells.
func (s *Sample) IntegratedBrier(c Curves, end float64) (mean float64) {
	if !(end > 0) || math.IsNaN(s.At(end).Survival) {
		return math.NaN()
	}
	edges := append([]float64{0, end}, s.times[:passed(s.times, end)]...)
	for _, h := range c.Hazards {
		edges = append(edges, h.Time[:passed(h.Time, end)]...)
	}
	slices.Sort(edges)
	edges = slices.DeleteFunc(slices.Compact(edges), func(t float64) bool { return t < 0 || t > end })
	if len(edges) > integralCells+1 {
		edges = edges[:integralCells+1]
		for k := range edges {
			edges[k] = end * float64(k) / integralCells
		}
	}
	for k, edge := range edges[1:] {
		mean += (edge - edges[k]) / end * s.Brier(c, (edge+edges[k])/2)
	}
	return mean
}
