package screen

import (
	"math"

	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// strong assumes that no score changes faster than the level does, times the penalty's drift.
func strong(l *sieve.Loop, among []int32) []int32 {
	rise := riseFrom(l, l.Previous)
	return keepRising(l, among, func(int32) float64 { return rise })
}

// riseFrom returns the most that the strong rule lets a score rise since the level was higher.
func riseFrom(l *sieve.Loop, higher float64) float64 {
	if higher <= l.Level {
		return higher - l.Level
	}
	return l.Layout.Drift * (higher - l.Level)
}

// keepRising keeps the blocks that could reach the level if their scores rose by
// so much. Those in the model stay, even if a loose solve has left them short of it.
func keepRising(l *sieve.Loop, among []int32, rise func(block int32) float64) []int32 {
	l.Refresh(among)
	return keep(l, among, func(block int32) float64 {
		if l.Active(block) {
			return math.Inf(1)
		}
		return l.Score(block) + rise(block)
	})
}

// strongBasic is strong, with every score taken at the start of the path.
func strongBasic(sieve.Geometry) sieve.Plan {
	var first []float64
	return sieve.Plan{Heuristic: func(l *sieve.Loop, among []int32) []int32 {
		if first == nil {
			first = make([]float64, l.Layout.Len())
			l.Refresh(among)
			for _, block := range among {
				first[block] = l.Score(block)
			}
		}
		return keep(l, among, func(block int32) float64 { return first[block] + riseFrom(l, l.Top) })
	}}
}

// safeSequential is rule (7) of Tibshirani et al. (2012).
func safeSequential(g sieve.Geometry) sieve.Plan {
	return sieve.Plan{Heuristic: func(l *sieve.Loop, among []int32) []int32 {
		radius := length(g.Residual()) * max(0, 1-l.Level/l.Previous)
		return keepRising(l, among, func(block int32) float64 { return l.Layout.Slope(block) * g.Norm(block) * radius })
	}}
}

// everActive keeps the blocks that have been off zero at any earlier λ.
func everActive(sieve.Geometry) sieve.Plan {
	var ever []bool
	return sieve.Plan{Heuristic: func(l *sieve.Loop, among []int32) []int32 {
		if ever == nil {
			ever = make([]bool, l.Layout.Len())
		}
		l.Refresh(nil)
		kept := among[:0]
		for _, block := range among {
			ever[block] = ever[block] || l.Active(block)
			if ever[block] {
				kept = append(kept, block)
			}
		}
		return kept
	}}
}
