package sieve

import "slices"

// stepAuto keeps the working set small, and lets the cached bound stand in for
// nearly all of the check.
func (l *Loop) stepAuto(lambda float64) {
	if l.Level == 0 {
		// Nothing will stay at zero.
		if l.Previous > 0 || l.size == 0 {
			l.Admit(l.penalised())
		}
		l.solver.Solve(lambda)
	} else {
		l.reachLandmark()
		l.forecast()
		l.solveAndCheck(lambda, []check{{run: l.checkAll, violation: true}})
	}
	l.stats.Kept = l.width
}

// forecast admits the likeliest of the blocks that pass the strong rule, and
// dismisses idle ones that have fallen well behind them. A miss costs only
// another solve, whereas every block in the working set slows each one.
func (l *Loop) forecast() {
	idle, entered := l.failed[:0], 0
	for m := range l.solver.Working() {
		if !m.Active {
			idle = append(idle, candidate{m.Block, m.Score})
		} else if !l.active[m.Block] {
			entered++
		}
		l.active[m.Block] = m.Active
	}
	// Late in a path many blocks stay near the level and few cross it, so the room follows those that do.
	l.influx = max(float64(entered), (l.influx+float64(entered))/2)
	room := 8 + min((l.size-len(idle))/3, int(6*l.influx))
	if l.CheapColumns {
		room = 64 + l.size
	}
	likely := slices.DeleteFunc(l.near, func(c candidate) bool { return l.working[c.block] })
	likely = highest(append(likely, idle...), room)
	if len(idle) > max(2*room, l.size/4) {
		least := l.Previous
		for _, c := range likely {
			least = min(least, c.score)
		}
		for _, c := range idle {
			l.working[c.block] = c.score >= least
		}
		l.dismiss(func(block int32) bool { return !l.working[block] })
	}
	// Admitting a batch costs about as much as admitting one, so wait until one is due.
	due := func(c candidate) bool { return !l.working[c.block] && c.score >= 2*l.Level-l.Previous }
	if slices.ContainsFunc(highest(likely, room/2), due) {
		l.admitCandidates(likely)
	}
	l.near, l.failed = likely[:0], idle
}

// noteNear remembers a block that may soon pass the strong rule.
func (l *Loop) noteNear(block int32, score float64) {
	if score > 0.7*l.Level || len(l.working) <= 1000 && score > 0.4*l.Level {
		l.near = append(l.near, candidate{block, score})
	}
}

// clearByCeilings takes out of the list the blocks that [Bound.Ceilings] clears.
func (l *Loop) clearByCeilings() {
	ceilings := l.scratch(len(l.list))
	if !l.plan.Auto || l.cache.Ceilings == nil || !l.cache.Ceilings(ceilings, l.list) {
		return
	}
	l.stats.Passes += float64(len(l.list)) / float64(8*len(l.working))
	l.cache.record(l.list, ceilings)
	left := l.list[:0]
	for i, block := range l.list {
		if !l.Clears(ceilings[i]) {
			left = append(left, block)
		} else if !l.Layout.Concave {
			l.noteNear(block, ceilings[i])
		}
	}
	l.list = left
}

// checkAll checks every block outside the working set, but reads only those
// that the cached bound cannot clear.
func (l *Loop) checkAll() {
	known := knowledge{l.working, l.stamp, l.version}
	l.list = l.list[:0]
	if l.cache != nil {
		l.list = l.cache.uncleared(l.list, l.Level, known)
		l.clearByCeilings()
	} else {
		l.near = l.near[:0]
		for block := range int32(len(l.working)) {
			if !known.has(block) {
				l.list = append(l.list, block)
			}
		}
	}
	scores := l.compute(l.list)
	if l.cache != nil {
		l.cache.record(l.list, scores)
	}
	for i, block := range l.list {
		if l.fails(scores[i]) {
			l.failed = append(l.failed, candidate{block, scores[i]})
		} else if l.plan.Auto {
			l.noteNear(block, scores[i])
		}
	}
	for block := 0; l.stamp != nil && block < len(l.stamp); block++ {
		if !l.working[block] && l.stamp[block] == l.version && l.fails(l.scores[block]) {
			l.failed = append(l.failed, candidate{int32(block), l.scores[block]})
		}
	}
}
