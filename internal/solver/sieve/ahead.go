package sieve

import (
	"math"
	"slices"
)

// A Scout lets a loop solve further down the path, and come back.
type Scout interface {
	// Return takes the solver back to where it was when the scout was made.
	Return()
	// Note remembers the solver's residual.
	Note()
	// Scores returns every block's at each noted residual, from one reading of the columns.
	Scores() [][]float64
}

// A landmark is a residual from further down the path, with every block's score there.
// It serves the cached bound for the levels from its own down.
type landmark struct {
	snapshot
	scores []float64
	level  float64
}

// Worn reports whether the cached bound has no landmarks left, and has begun to fail widely.
func (l *Loop) Worn() bool { return l.cache != nil && len(l.landmarks) == 0 && l.stats.Passes > 0.02 }

// LookAhead prepares the checks from the current λ down towards last in little more than one
// reading of the columns. The layout must have one span. It returns the passes that it made.
//
// A score bounds those at residuals on both sides of its own. So it solves ahead, with
// the blocks that a part of the columns shows to be needed, and scores all the columns at a few of
// those solutions. A block that it misses only loosens the bound, which holds for any residual.
func (l *Loop) LookAhead(scout Scout, last float64) (passes float64) {
	const furthest, window = 8, 2 // ratios of λ
	defer scout.Return()
	l.stats.Passes = 0
	last = max(last, l.Lambda/furthest)
	l.solver.Solve(last)
	list := l.cache.likeliest(nil, l.working)
	l.failed = l.failed[:0]
	for i, score := range l.compute(list) {
		if score > l.Layout.Level(last) {
			l.failed = append(l.failed, candidate{list[i], score})
		}
	}
	room := 40 + 2*l.size
	if len(l.failed) > room {
		// Further down, so many blocks enter that the path cannot be foreseen.
		l.failed = highest(l.failed, room)
		last = math.Inf(1)
		for _, c := range l.failed {
			last = min(last, c.score/l.Layout.Alpha)
		}
	}
	if l.Lambda < window*last {
		return l.stats.Passes
	}
	l.admitCandidates(l.failed)
	count := math.Ceil(math.Log(l.Lambda/last) / math.Log(window))
	ratio := math.Pow(last/l.Lambda, 1/count)
	for from := l.Lambda; len(l.landmarks) < int(count); from *= ratio {
		l.solver.Solve(from * math.Sqrt(ratio))
		scout.Note()
		l.landmarks = append(l.landmarks, landmark{snapshot: l.cache.load(0), level: l.Layout.Level(from)})
		l.cache.current = nil // the landmark keeps it
	}
	for i, scores := range scout.Scores() {
		l.landmarks[i].scores = scores
	}
	return l.stats.Passes + 1
}

// reachLandmark hands the cache the landmark for the current level, if there is a new one.
func (l *Loop) reachLandmark() {
	for ; len(l.landmarks) > 0 && l.Level <= l.landmarks[0].level; l.landmarks = l.landmarks[1:] {
		c, span := l.cache, &l.cache.spans[0]
		c.setScores(l.landmarks[0].scores)
		clear(c.slot)
		span.count = [slots]int{c.groups}
		span.all[0] = l.landmarks[0].snapshot
	}
}

// likeliest appends the blocks outside the working set that are likeliest to enter one day:
// those that the bound has had to read again, and the seventh of the rest that scored highest.
func (c *cache) likeliest(list []int32, working []bool) []int32 {
	count := c.spans[0].count[:]
	common := uint8(slices.Index(count, slices.Max(count)))
	var sample []float32
	for block := 0; block < len(c.score); block += 1 + len(c.score)/1000 {
		sample = append(sample, c.score[block])
	}
	slices.Sort(sample)
	least := sample[len(sample)*6/7]
	for block, score := range c.score {
		if !working[block] && (score > least || c.slot[block] != common) {
			list = append(list, int32(block))
		}
	}
	return list
}
