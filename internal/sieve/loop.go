// Package sieve is the KKT loop of Tibshirani et al. (2012, §7): solve for a few
// blocks, check the optimality conditions of the rest, admit those that fail,
// and repeat. It serves every family, penalty and screening rule, and any solver.
package sieve

import (
	"iter"

	"github.com/lariat-stats/lariat/internal/blocks"
)

// A Solver minimises the objective over a working set of blocks. A block's score
// is the least level, in the sense of [blocks.Layout.Level], at which zero is
// optimal for it at the solver's current point.
type Solver interface {
	// Admit adds blocks to the working set, at zero.
	Admit(blocks []int32)
	// Dismiss zeroes the penalised blocks that drop picks, and takes them out.
	Dismiss(drop func(block int32) bool)
	// Working lists the penalised blocks in the working set.
	Working() iter.Seq[Member]
	// Solve minimises over the working set.
	Solve(lambda float64) Outcome
	// Scores sets those of an ascending list of blocks.
	Scores(dst []float64, blocks []int32)
}

// A Member is a block in the working set.
type Member struct {
	Block  int32
	Active bool // it is not zero
	Score  float64
}

// An Outcome says how a call to Solve ended.
type Outcome uint8

// The outcomes.
const (
	Still  Outcome = iota // the point was optimal already
	Moved                 // it is now
	Halted                // the solver can do no more at this λ
)

// A Filter picks the blocks worth keeping at the loop's current λ, from an
// ascending list that it may overwrite.
type Filter func(l *Loop, among []int32) []int32

// A Plan is a screening rule, bound to one fit.
type Plan struct {
	// Safe drops blocks that are proved to be zero, and Heuristic then drops those
	// that are only likely to be. Either may be nil.
	Safe, Heuristic Filter
	// Lazy starts from the blocks that have been in the working set before, and
	// leaves the check to bring in the others. Otherwise the solver gets all that
	// the filters keep.
	Lazy bool
	// Auto replaces all the above by the cached bound; see [Bound].
	Auto bool
}

// Stats record the work at one λ, in columns.
type Stats struct {
	Kept, Violations int
	Passes           float64
}

// A Loop follows one path.
type Loop struct {
	Layout *blocks.Layout
	// Level is that of the current λ and Previous that of the last one solved. Top is
	// the largest score at the start, where all penalised blocks are zero.
	Level, Previous, Top float64

	solver  Solver
	plan    Plan
	cache   *cache
	working []bool // unpenalised and unusable blocks count as in
	size    int    // of the working set
	// scores[b] is exact if stamp[b] is version, which counts the solver's moves.
	// Auto has no stamps.
	scores  []float64
	stamp   []uint32
	version uint32

	near, failed []candidate
	list         []int32
	values       []float64
	stats        Stats
}

type candidate struct {
	block int32
	score float64
}

// New returns a loop for a solver that has fitted just the unpenalised blocks.
// It keeps scores, which holds every block's at that point. Bound may be nil.
func New(layout *blocks.Layout, solver Solver, plan Plan, scores []float64, bound *Bound) *Loop {
	l := &Loop{Layout: layout, solver: solver, plan: plan, scores: scores, working: make([]bool, len(scores))}
	for block, score := range scores {
		if score > l.Top {
			l.Top = score
		}
		if score == 0 {
			group, _ := layout.Split(int32(block))
			l.working[block] = !layout.Penalised(group)
		}
	}
	l.Level = l.Top
	if bound != nil && (plan.Auto || plan.Safe != nil) {
		l.cache = newCache(layout, bound, scores, l.Top)
	}
	if !plan.Auto {
		l.stamp = make([]uint32, len(scores))
		return l
	}
	for block, score := range scores {
		l.noteNear(int32(block), score)
	}
	return l
}

// Step solves at lambda, which is no larger than the last. When it returns, zero
// is optimal for every block outside the working set.
func (l *Loop) Step(lambda float64) Stats {
	l.Previous, l.Level = min(l.Level, l.Top), l.Layout.Level(lambda)
	l.stats = Stats{}
	if l.plan.Auto {
		l.stepAuto(lambda)
	} else {
		l.stepPlanned(lambda)
	}
	l.stats.Kept /= l.Layout.Spans()
	return l.stats
}

func (l *Loop) stepPlanned(lambda float64) {
	safe := l.penalised()
	if l.plan.Safe != nil {
		safe = l.plan.Safe(l, safe)
	}
	kept := append([]int32(nil), safe...)
	if l.plan.Heuristic != nil {
		kept = l.plan.Heuristic(l, kept)
	}
	l.stats.Kept = l.columns(kept)
	if l.plan.Safe != nil && l.plan.Lazy {
		l.restrict(safe)
	}
	if !l.plan.Lazy {
		l.restrict(kept)
		l.admit(kept)
	}
	checks := []check{
		{run: func() { l.checkExactly(kept) }},
		{run: func() { l.checkExactly(safe) }, violation: true},
	}
	if l.plan.Safe != nil {
		// A safe rule speaks of the exact solution, but the report is on this one.
		checks = append(checks, check{run: l.checkAll, violation: true})
	}
	l.settle(lambda, checks)
}

// A check lists, in failed, blocks outside the working set for which zero is not optimal.
type check struct {
	run func()
	// violation says that the rule had set those blocks aside.
	violation bool
}

// settle solves until the checks pass, making the cheap ones first.
func (l *Loop) settle(lambda float64, checks []check) {
	for next := 0; ; {
		outcome := l.solver.Solve(lambda)
		if outcome != Still {
			l.version++
			next = 0
		}
		admitted := false
		for ; next < len(checks) && (!admitted || outcome == Halted); next++ {
			l.failed = l.failed[:0]
			checks[next].run()
			entrants := l.failed
			if l.plan.Auto && outcome != Halted {
				// Most of a crowd will pass once the worst are in.
				entrants = strongest(entrants, 10+l.size/2)
			}
			list := l.admitCandidates(entrants)
			if admitted = len(list) > 0; checks[next].violation {
				l.stats.Violations += l.columns(list)
			}
			if len(entrants) < len(l.failed) {
				break // this check has to run again, even if nothing moves
			}
		}
		if !admitted || outcome == Halted {
			return
		}
	}
}

// Score returns a block's score at the solver's point, as of the last [Loop.Refresh].
func (l *Loop) Score(block int32) float64 { return l.scores[block] }

// Refresh brings the scores of an ascending list of blocks up to date, reading
// only the columns that have not been read since the solver last moved.
func (l *Loop) Refresh(list []int32) {
	for m := range l.solver.Working() {
		l.scores[m.Block], l.stamp[m.Block] = m.Score, l.version
	}
	l.list = l.list[:0]
	for _, block := range list {
		if l.stamp[block] != l.version {
			l.list = append(l.list, block)
		}
	}
	for i, score := range l.compute(l.list) {
		l.scores[l.list[i]], l.stamp[l.list[i]] = score, l.version
	}
}

func (l *Loop) checkExactly(list []int32) {
	l.Refresh(list)
	for _, block := range list {
		if !l.working[block] && l.fails(l.scores[block]) {
			l.failed = append(l.failed, candidate{block, l.scores[block]})
		}
	}
}

// fails is the one threshold for every check.
func (l *Loop) fails(score float64) bool { return score > l.Level }

// compute returns the scores of list, in scratch space.
func (l *Loop) compute(list []int32) []float64 {
	if cap(l.values) < len(list) {
		l.values = make([]float64, len(list), 2*len(list))
	}
	values := l.values[:len(list)]
	if len(list) > 0 {
		l.solver.Scores(values, list)
		l.stats.Passes += float64(l.columns(list)) / float64(len(l.Layout.Scaling.Inverse)*l.Layout.Spans())
	}
	return values
}

// columns counts those of the listed blocks.
func (l *Loop) columns(list []int32) (count int) {
	if l.Layout.Grouped() == nil {
		return len(list)
	}
	for _, block := range list {
		group, _ := l.Layout.Split(block)
		count += l.Layout.Width(group)
	}
	return count
}

// penalised lists the blocks that a rule may set aside.
func (l *Loop) penalised() []int32 {
	list := make([]int32, 0, len(l.working))
	for block := range int32(len(l.working)) {
		if group, _ := l.Layout.Split(block); l.Layout.Penalised(group) {
			list = append(list, block)
		}
	}
	return list
}
