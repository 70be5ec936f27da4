package sieve

import "slices"

// stepPlanned screens by the plan's filters alone, and then checks the blocks
// in the order of how likely they are to fail.
func (l *Loop) stepPlanned(lambda float64) {
	l.safe = l.filter(l.plan.Safe, append(l.safe[:0], l.all...))
	l.kept = l.filter(l.plan.Heuristic, append(l.kept[:0], l.safe...))
	if !l.plan.Lazy || l.Level == 0 {
		if len(l.kept) < len(l.all) {
			l.dismiss(func(block int32) bool { return !contains(l.kept, block) })
		}
		l.Admit(l.kept)
	}
	l.solveAndCheck(lambda, []check{
		{run: func() { l.checkExactly(l.kept) }},
		{run: func() { l.checkExactly(l.safe) }},
		{run: l.certify},
	})
	l.stats.Kept = l.columns(l.kept)
	if len(l.kept) < len(l.all) {
		l.stats.Violations = l.columns(l.violators())
	}
}

// filter applies f, unless the level is zero, where nothing stays at zero.
func (l *Loop) filter(f Filter, among []int32) []int32 {
	if f == nil || l.Level == 0 {
		return among
	}
	return f(l, among)
}

// solve runs the solver, screening again at each pause if the plan is dynamic.
func (l *Loop) solve(lambda float64) Outcome {
	if !l.plan.Dynamic {
		return l.solver.Solve(lambda)
	}
	least := Still
	for {
		outcome := l.solver.Advance(lambda)
		if outcome != Paused {
			return max(least, outcome)
		}
		least = Moved
		l.version++
		l.narrow()
	}
}

// narrow runs the safe filter again. It leaves alone the blocks that certify
// has brought back, which could otherwise come and go for ever.
func (l *Loop) narrow() {
	before := l.safe
	l.safe = l.filter(l.plan.Safe, slices.Clone(before))
	if len(l.safe) == len(before) {
		return
	}
	dropped := func(block int32) bool { return !contains(l.safe, block) && contains(before, block) }
	l.kept = slices.DeleteFunc(l.kept, dropped)
	l.dismiss(dropped)
}

// checkExactly reads the listed blocks, and notes those that fail.
func (l *Loop) checkExactly(list []int32) {
	l.read(list)
	for _, block := range list {
		if !l.working[block] && l.fails(l.scores[block]) {
			l.failed = append(l.failed, candidate{block, l.scores[block]})
		}
	}
}

// certify checks the blocks that the safe filter dropped. Its proof is about the
// exact solution, but the report is on the solver's.
func (l *Loop) certify() {
	if len(l.safe) < len(l.all) {
		l.checkAll()
	}
}

// violators lists, in scratch space, the blocks that were set aside and are not zero.
func (l *Loop) violators() []int32 {
	l.list = l.list[:0]
	for m := range l.solver.Working() {
		if m.Active && !contains(l.kept, m.Block) {
			l.list = append(l.list, m.Block)
		}
	}
	return l.list
}

// Score returns a block's score at the solver's point, as of the last [Loop.Refresh].
func (l *Loop) Score(block int32) float64 { return l.scores[block] }

// Active reports whether a block is not zero, as of the last [Loop.Refresh].
func (l *Loop) Active(block int32) bool { return l.working[block] && l.active[block] }

// Outside returns the largest [Loop.Score] of the listed blocks that are not in the working set.
func (l *Loop) Outside(list []int32) (largest float64) {
	for _, block := range list {
		if !l.working[block] && l.scores[block] > largest {
			largest = l.scores[block]
		}
	}
	return largest
}

// Refresh brings the scores of an ascending list of blocks up to date, reading
// only the columns that have not been read since the solver last moved.
func (l *Loop) Refresh(list []int32) {
	for m := range l.solver.Working() {
		l.scores[m.Block], l.stamp[m.Block], l.active[m.Block] = m.Score, l.version, m.Active
	}
	l.read(list)
}

// read brings up to date the scores of the listed blocks outside the working set.
func (l *Loop) read(list []int32) {
	l.list = l.list[:0]
	for _, block := range list {
		if !l.working[block] && l.stamp[block] != l.version {
			l.list = append(l.list, block)
		}
	}
	l.compute(l.list)
}

func contains(ascending []int32, block int32) bool {
	_, found := slices.BinarySearch(ascending, block)
	return found
}
