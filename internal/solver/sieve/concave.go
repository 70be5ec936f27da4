package sieve

import (
	"cmp"
	"slices"
)

// stepConcave is Step for a concave penalty. Such an objective may have several local minima, and
// which one the solver finds depends on the blocks that it is offered, and when. So here they are
// chosen by exact scores alone, and not by what a rule or the cached bound happens to have read.
// A plan's filter is only counted.
func (l *Loop) stepConcave(lambda float64) {
	if !l.plan.Auto {
		l.kept = l.filter(l.plan.Heuristic, append(l.kept[:0], l.all...))
	}
	l.admitStrongest()
	for outcome := Moved; outcome != Halted; {
		outcome = l.solver.Solve(lambda)
		if outcome != Still {
			l.version++
		}
		entrants := l.scoringOver(l.Level)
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

// admitStrongest admits the best of the blocks that pass the strong rule, and dismisses the idle
// ones that are far from doing so.
func (l *Loop) admitStrongest() {
	least := max(l.Level-min(l.Layout.Drift, 2)*(l.Previous-l.Level), 0.7*l.Level)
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
	}
	l.admitCandidates(strongest(l.scoringOver(least), room))
}

// scoringOver returns, in scratch space, the blocks outside the working set that score over level.
func (l *Loop) scoringOver(level float64) []candidate {
	defer func(own float64) { l.Level = own }(l.Level)
	l.Level, l.failed, l.near = level, l.failed[:0], l.near[:0]
	l.checkAll()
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
