// Package sieve is the KKT loop of Tibshirani et al. (2012, §7): solve for a few
// blocks, check the optimality conditions of the rest, admit those that fail,
// and repeat. It serves every family, penalty and screening rule, and any solver.
package sieve

import (
	"iter"

	"github.com/lariat-stats/lariat/internal/solver/blocks"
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
	// Advance is Solve, except that it pauses after ten passes or so.
	Advance(lambda float64) Outcome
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
	Paused                // it has moved, and has more to do
)

// Stats record the work at one λ, in columns.
type Stats struct {
	Kept, Violations int
	Passes           float64
}

// A Loop follows one path.
type Loop struct {
	Layout *blocks.Layout
	// Level is that of Lambda, the current λ, and Previous that of the last one solved.
	// Top is the largest score at the start, where all penalised blocks are zero.
	Lambda, Level, Previous, Top float64
	// CheapColumns says that a block in the working set adds little to a solve, so that
	// admitting many is better than missing one.
	CheapColumns bool

	solver  Solver
	plan    Plan
	cache   *cache
	working []bool // blocks that are not selective count as in
	// size counts the blocks in the working set, and width their usable columns.
	size, width int
	// scores[b] is exact if stamp[b] is version, which counts the solver's moves.
	// Auto has no stamps.
	scores  []float64
	stamp   []uint32
	version uint32
	// active says which blocks were not zero at the last step.
	active []bool
	// The rest of a plan's state: the ascending lists of all blocks that are penalised,
	// that pass the safe filter, and that pass both.
	all, safe, kept []int32

	// influx is about how many blocks have left zero at each of the last steps.
	influx float64

	landmarks []landmark // those still to be reached
	survey    survey     // under a concave penalty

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
			l.working[block] = !layout.Selective(group)
		}
	}
	l.Level, l.active = l.Top, make([]bool, len(scores))
	if bound != nil && (plan.Auto || plan.Safe != nil) {
		l.cache = newCache(layout, bound, scores, l.Top)
	}
	if !plan.Auto {
		l.stamp, l.all = make([]uint32, len(scores)), l.penalised()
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
	l.Lambda, l.Previous, l.Level = lambda, min(l.Level, l.Top), l.Layout.Level(lambda)
	l.stats = Stats{}
	switch {
	case l.Layout.Concave && l.Level > 0:
		l.stepConcave(lambda)
	case l.plan.Auto:
		l.stepAuto(lambda)
	default:
		l.stepPlanned(lambda)
	}
	l.stats.Kept /= l.Layout.Spans()
	return l.stats
}

// A check lists, in failed, blocks outside the working set for which zero is not optimal.
type check struct {
	run func()
	// violation says that each one admitted counts as a violation.
	violation bool
}

// solveAndCheck solves until the checks pass, making the cheap ones first.
func (l *Loop) solveAndCheck(lambda float64, checks []check) {
	for next := 0; ; {
		outcome := l.solve(lambda)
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
				// Of many that fail, most will pass once the worst are in.
				entrants = highest(entrants, 10+l.size/2)
			}
			list := l.admitCandidates(entrants)
			admitted = len(list) > 0
			if checks[next].violation {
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

// fails is the one threshold for every check.
func (l *Loop) fails(score float64) bool { return score > l.Level }

// Clears reports whether a rule may drop a block whose score is at most bound.
// No score both clears and fails, and NaN does not clear.
func (l *Loop) Clears(bound float64) bool { return bound < l.Level }

// scratch returns room for so many scores.
func (l *Loop) scratch(count int) []float64 {
	if cap(l.values) < count {
		l.values = make([]float64, count, 2*count)
	}
	return l.values[:count]
}

// compute returns the scores of list, in scratch space.
func (l *Loop) compute(list []int32) []float64 {
	values := l.scratch(len(list))
	if len(list) > 0 {
		l.solver.Scores(values, list)
		l.Charge(list)
	}
	for i := 0; l.stamp != nil && i < len(list); i++ {
		l.scores[list[i]], l.stamp[list[i]] = values[i], l.version
	}
	return values
}

// Charge records one reading of the listed blocks' columns.
func (l *Loop) Charge(list []int32) {
	l.stats.Passes += float64(l.columns(list)) / float64(len(l.Layout.Scaling.Inverse)*l.Layout.Spans())
}

// columns counts those of the listed blocks.
func (l *Loop) columns(list []int32) (count int) {
	if l.Layout.Grouped() == nil {
		return len(list)
	}
	for _, block := range list {
		count += l.widthOf(block)
	}
	return count
}

// penalised lists the blocks that a rule may set aside.
func (l *Loop) penalised() []int32 { return l.Layout.Where(l.Layout.Selective) }
