package sieve

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/recycle"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// A Bound lets the loop clear a block without reading it. If the block scored s
// at the residual r′, then at any other residual r, and for any a ≥ 0,
//
//	score ≤ a·s + reach·‖r − a·r′‖,
//
// because a score is convex and proportional to the residual. With a chosen by
// least squares, the second term stays small for many steps along a path.
type Bound struct {
	// Reach returns the most that a group's score can change for a change of unit
	// norm in the residual.
	Reach func(group int32) float64
	// Residual fills dst, of length Length, with the solver's current residual for
	// a span of outputs, scaled so that the norm is a plain one.
	Residual func(dst []float64, span int) (total float64)
	Length   int
	// Max says that the norm is the largest entry plus the absolute total, and
	// not the Euclidean length.
	Max bool
	// Ceilings, which may be nil, sets bounds a little over the listed blocks' scores, for an
	// eighth of the cost of reading them. It reports false if it has none to give yet.
	Ceilings func(dst []float64, blocks []int32) bool
	// Threads is how many may test the bound at once.
	Threads int
	// Arena, which may be nil, lends the vectors that hold residuals.
	Arena *recycle.Arena
}

const (
	slots = 32
	// unknown is the slot of the blocks that have no score to go by.
	unknown = slots - 1
	// run is how many blocks are tested at once, and stretch how many make a task.
	run, stretch = 4096, 8 * 4096
)

// A cache holds each block's last score, and which residual it came from. It
// keeps them as float32, rounded up, since testing them is bound by memory.
type cache struct {
	*Bound
	groups int
	unit   float64 // of scores, which keeps them in range
	reach  []float32
	score  []float32
	slot   []uint8
	spans  []snapshots
	// current is scratch for a residual, and found for each stretch's uncleared blocks.
	current []float64
	found   [][]int32
}

// snapshots are the residuals that one span's scores came from.
type snapshots struct {
	all    []snapshot
	count  [slots]int
	latest uint8
}

type snapshot struct {
	residual      []float64
	square, total float64
}

// roundUp converts x, avoiding the range where float32 is slow or loses it.
func roundUp(x float64) float32 { return float32(x*(1+1e-6) + 1e-15) }

// newCache starts with every block's score from one snapshot: the current residual.
func newCache(layout *blocks.Layout, b *Bound, scores []float64, top float64) *cache {
	c := &cache{
		Bound: b, groups: layout.Groups, unit: 1 / top, reach: make([]float32, layout.Groups),
		score: make([]float32, len(scores)), slot: make([]uint8, len(scores)), spans: make([]snapshots, layout.Spans()),
		found: make([][]int32, (layout.Groups+stretch-1)/stretch),
	}
	for group := range int32(c.groups) {
		if layout.Selective(group) {
			c.reach[group] = roundUp(b.Reach(group))
		}
	}
	c.setScores(scores)
	// Each snapshot costs memory, and two passes over its residual at every check.
	const words = 2 << 20
	kept := max(2, min(unknown, c.groups/32, words/(b.Length*len(c.spans))))
	for s := range c.spans {
		c.spans[s].all = make([]snapshot, kept)
		c.spans[s].count[0] = c.groups
		c.current = c.spans[s].all[0].replace(c.load(s))
	}
	return c
}

func (c *cache) setScores(scores []float64) {
	for block, score := range scores {
		c.score[block] = roundUp(score * c.unit)
	}
}

func (c *cache) load(span int) snapshot {
	if c.current == nil {
		c.current = c.Arena.Vector(c.Length)
	}
	total := c.Residual(c.current, span)
	return snapshot{c.current, kernel.Dot(c.current, c.current), total}
}

// replace returns the memory that it frees.
func (e *snapshot) replace(with snapshot) []float64 {
	freed := e.residual
	*e = with
	return freed
}

// knowledge says which blocks need no reading: those in the working set, and those with a current stamp.
type knowledge struct {
	working []bool
	stamp   []uint32
	version uint32
}

func (k *knowledge) has(block int32) bool {
	return k.working[block] || k.stamp != nil && k.stamp[block] == k.version
}

// uncleared appends the blocks whose score may exceed level, except those that
// the caller knows. [cache.record] must follow with their scores.
func (c *cache) uncleared(list []int32, level float64, known knowledge) []int32 {
	limit := float32(level * c.unit * (1 - 1e-6))
	for s := range c.spans {
		span := &c.spans[s]
		gain, drift := c.advance(s)
		parallel.Ranges(c.Threads, c.groups, stretch, func(lo, hi, _ int) {
			c.found[lo/stretch] = c.exceeding(c.found[lo/stretch][:0], s*c.groups, lo, hi, gain, drift, limit)
		})
		for _, found := range c.found {
			list = span.claim(list, found, c.slot, known)
		}
	}
	return list
}

// claim appends the found blocks that are not known, and hands them to the latest snapshot.
func (s *snapshots) claim(list, found []int32, slot []uint8, known knowledge) []int32 {
	end, latest := len(list), s.latest
	room := slices.Grow(list, len(found))[:end+len(found)]
	for _, block := range found {
		s.count[slot[block]%slots]--
		if known.has(block) {
			slot[block] = unknown
			continue
		}
		slot[block], room[end] = latest, block
		end++
	}
	s.count[latest] += end - len(list)
	return room[:end]
}

// exceeding appends the blocks first+lo up to first+hi whose bound is over the limit.
func (c *cache) exceeding(found []int32, first, lo, hi int, gain, drift [slots]float32, limit float32) []int32 {
	for ; lo < hi; lo += run {
		end := min(hi, lo+run)
		found = slices.Grow(found, end-lo+16)
		room, score, slot := found[len(found):cap(found)], c.score[first+lo:first+end], c.slot[first+lo:first+end]
		count := kernel.Exceeding(room, int32(first+lo), score, c.reach[lo:end], slot, &gain, &drift, limit)
		found = found[:len(found)+count]
	}
	return found
}

// advance compares the current residual with each snapshot's, and then puts it in
// the place of the snapshot with the fewest blocks, which all must then be read.
// For each snapshot r′ it returns the gain a = rᵀr′/r′ᵀr′ and the drift ‖r − a·r′‖.
func (c *cache) advance(s int) (gain, drift [slots]float32) {
	span, now := &c.spans[s], c.load(s)
	span.latest = 0
	for i := range span.all {
		if span.count[i] < span.count[span.latest] {
			span.latest = uint8(i)
		}
		if span.count[i] == 0 {
			continue
		}
		then, a := &span.all[i], 0.0
		if then.square > 0 {
			a = max(0, kernel.Dot(now.residual, then.residual)/then.square)
		}
		var distance float64
		if c.Max {
			distance = kernel.DistMax(now.residual, a, then.residual) + math.Abs(now.total-a*then.total)
		} else {
			distance = math.Sqrt(kernel.Dist2(now.residual, a, then.residual))
		}
		gain[i], drift[i] = roundUp(a), roundUp(distance*c.unit)
	}
	drift[span.latest], drift[unknown] = float32(math.Inf(1)), float32(math.Inf(1))
	c.current = span.all[span.latest].replace(now)
	return gain, drift
}

func (c *cache) record(list []int32, scores []float64) {
	for i, block := range list {
		c.score[block] = roundUp(scores[i] * c.unit)
	}
}
