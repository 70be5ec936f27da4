package survival

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/stats/score"
)

// ErrLateEntry reports rows to which no chance of surviving from time 0 applies.
var ErrLateEntry = errors.New("each row must be a whole history from time 0, but some (start, stop] rows enter later")

// A Sample holds rows against which predicted curves are scored, by one goroutine at a time.
//
// A row that was censored before a time t has an unknown fate. The others stand in for it, with
// weights w/G(T−) if they failed at T ≤ t and w/G(t) if they outlived t (Graf et al. 1999).
// G is the Kaplan-Meier curve of censoring in all these rows, so censoring is assumed not to
// depend on the predictors or the strata. Where times tie, events come before censoring.
//
// A row with a competing event by t is known to be spared the event, and counts with w/G(T−)
// beside those that outlived t (Schoop et al. 2011).
type Sample struct {
	Table
	weight     []float64 // sums to 1
	failing    []float64 // by row: that over G(T−) if it has an event of any kind, or else 0
	competing  []bool    // may be nil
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
	s := &Sample{Table: KaplanMeier(y, weights), competing: y.Competing(), scratch: make([]float64, len(stop))}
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
			g *= 1 - step.Censored/(step.AtRisk-step.Events-step.Competing)
		}
		s.uncensored = append(s.uncensored, g)
	}
	s.failing = make([]float64, len(stop))
	for i, w := range s.weight {
		if (y.Events()[i] || s.competes(i)) && w > 0 {
			s.failing[i] = w / s.uncensored[s.step[i]]
		}
	}
	return s, nil
}

func (s *Sample) competes(i int) bool { return s.competing != nil && s.competing[i] }

// Subset returns some of the rows, with the censoring curve and the follow-up of all. A few rows
// cannot estimate those, and this way the weighted mean of the parts' Brier scores is the whole's.
func (s *Sample) Subset(rows []int) *Sample {
	part := *s
	part.weight, part.failing = numeric.Pick(s.weight, rows), numeric.Pick(s.failing, rows)
	part.step, part.scratch = numeric.Pick(s.step, rows), make([]float64, len(rows))
	part.competing = numeric.Pick(s.competing, rows)
	scale := 1 / kernel.Sum(part.weight)
	floats.Scale(scale, part.weight)
	floats.Scale(scale, part.failing)
	return &part
}

// A horizon divides the rows by their steps, at some time.
type horizon struct {
	over     int     // the steps before this one are at or before the time
	outlived int     // the rows of this step and later survived it, unless they failed by then
	survivor float64 // 1/G, by which those count
}

// horizonAt reports false if censoring ended follow-up before t.
//
// Often all who remain are censored at the very time of interest. Then G(t) is 0, but they
// are known to have survived it, and count with w/G(t−).
func (s *Sample) horizonAt(t float64) (_ horizon, ok bool) {
	over := passed(s.times, t)
	outlived := min(over, len(s.Steps)-1)
	return horizon{over, outlived, 1 / s.uncensored[outlived]}, !math.IsNaN(t) && !math.IsNaN(s.At(t).Survival)
}

// fate returns row i's weight as one that failed by the horizon, and as one that did not.
// At least one is 0.
func (s *Sample) fate(i int, h horizon) (failed, survived float64) {
	if s.step[i] < h.over {
		failed = s.failing[i]
	}
	if s.step[i] >= h.outlived && failed == 0 {
		survived = s.weight[i] * h.survivor
	}
	if s.competes(i) {
		return 0, failed + survived
	}
	return failed, survived
}

// Brier returns the mean of (survived − predicted chance of it)² at t, or NaN after follow-up.
func (s *Sample) Brier(c Curves, t float64) (sum float64) {
	h, ok := s.horizonAt(t)
	if !ok {
		return math.NaN()
	}
	chances := s.scratch
	c.LogHazards(chances, t)
	kernel.Exp(chances, chances)
	floats.Scale(-1, chances)
	kernel.Exp(chances, chances)
	for i, chance := range chances {
		if s.weight[i] > 0 { // A row of weight 0 may hold anything.
			failed, survived := s.fate(i, h)
			sum += failed*chance*chance + survived*(1-chance)*(1-chance)
		}
	}
	return sum
}

// NullBrier returns that of giving every row the sample's own estimate of the incidence, F·(1 − F).
func (s *Sample) NullBrier(t float64) float64 {
	step := s.At(t)
	return step.spared * step.Incidence
}

// AUC returns the chance that a row which failed by t was given more risk by then than one which
// did not: the cumulative/dynamic AUC of Uno et al. (2007). It is NaN unless there are both.
func (s *Sample) AUC(c Curves, t float64) float64 {
	h, ok := s.horizonAt(t)
	if !ok {
		return math.NaN()
	}
	c.LogHazards(s.scratch, t)
	outcomes := make([]score.Outcome, 0, len(s.weight))
	for i, risk := range s.scratch {
		failed, survived := s.fate(i, h)
		if w := failed + survived; w > 0 {
			outcomes = append(outcomes, score.Outcome{Row: i, Weight: w, Observed: failed / w, Rank: risk})
		}
	}
	if len(outcomes) == 0 {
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
