package sieve

import (
	"cmp"
	"slices"
)

// A survey lists all the blocks outside the working set that score over a level.
type survey struct {
	found []candidate
	level float64
	// current says that the solver has not moved since.
	current bool
}

// stepConcave is Step for a concave penalty. Such an objective may have several local minima, and
// which one the solver finds depends on the blocks that it is offered, and when. So here they are
// chosen by exact scores alone, and not by what a rule or the cached bound happens to have read.
// A plan's filter is only counted.
func (l *Loop) stepConcave(lambda float64) {
	if !l.plan.Auto {
		l.kept = l.filter(l.plan.Heuristic, append(l.kept[:0], l.all...))
	}
	l.admitStrongest()
	// If the next step is like this one, a check that goes down to its strong rule serves that too.
	next := l.Level * min(1, l.Level/l.Previous)
	floor := 0.998 * l.strongLevel(next, l.Level)
	for outcome := Moved; outcome != Halted; {
		outcome = l.solver.Solve(lambda)
		if outcome != Still {
			l.version++
			l.survey.current = false
		}
		entrants := l.scoringOver(l.Level, floor)
		if len(entrants) == 0 {
			break
		}
		if outcome != Halted {
			entrants = strongest(entrants, 10+l.size/2)
		}
		l.stats.Violations += l.columns(l.admitCandidates(entrants))
	}
	l.stats.Kept = l.width
	if !l.plan.Auto {
		l.stats.Kept, l.stats.Violations = l.columns(l.kept), l.columns(l.violators())
	}
}

// strongLevel returns the score at the previous level over which the strong rule keeps a block. A
// miss costs only another solve, so a large drift or a long step is not followed all the way.
func (l *Loop) strongLevel(level, previous float64) float64 {
	return max(level-min(l.Layout.Drift, 2)*max(0, previous-level), 0.7*level)
}

// admitStrongest admits the best of the blocks that pass the strong rule, and dismisses the idle
// ones that are far from doing so.
func (l *Loop) admitStrongest() {
	least := l.strongLevel(l.Level, l.Previous)
	likely := l.scoringOver(least, least)
	active, behind := 0, l.list[:0]
	for m := range l.solver.Working() {
		if m.Active {
			active++
		} else if m.Score < 0.9*least {
			behind = append(behind, m.Block)
		}
	}
	room := 8 + active/6
	if len(behind) > room {
		slices.Sort(behind)
		l.dismiss(func(block int32) bool { return contains(behind, block) })
		l.survey.level = max(l.survey.level, least) // it lacks those
	}
	l.admitCandidates(strongest(likely, room))
}

// scoringOver returns, in scratch space, the blocks outside the working set that score over level.
// If the last survey will not do, it makes one down to floor, which is no higher.
func (l *Loop) scoringOver(level, floor float64) []candidate {
	if s := &l.survey; !s.current || s.level > level {
		own := l.Level
		l.Level, l.failed, l.near = floor, l.failed[:0], l.near[:0]
		l.checkAll()
		l.Level, *s = own, survey{append(s.found[:0], l.failed...), floor, true}
	}
	l.failed = l.failed[:0]
	for _, c := range l.survey.found {
		if c.score > level && !l.working[c.block] {
			l.failed = append(l.failed, c)
		}
	}
	return l.failed
}

// strongest is [highest], whatever the order of c: of equal scores it takes the first block.
func strongest(c []candidate, k int) []candidate {
	if len(c) <= k {
		return c
	}
	slices.SortFunc(c, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.block, b.block))
	})
	return c[:k]
}
