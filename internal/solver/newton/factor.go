package newton

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/cholesky"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// A factor preconditions a face's system with Cholesky factors, which it
// updates as coordinates enter and leave. A Hessian stored whole gets one
// factor, and any other gets one for each output. Where even those would cost too much, it
// leaves out a table's long runs, or else falls back on the diagonal.
//
// Factors go stale as λ and the anchor move. They are rebuilt once the extra
// iterations have cost as much as rebuilding would.
type factor struct {
	// used says that the factors take the whole face, and split that they leave its long runs to runs.
	used, split bool
	runs        runInverse
	parts       []part
	// place is each coordinate's index in the face, or −1.
	place []int32
	// rebuild and iteration are costs in nanoseconds. staleCost is that of the
	// iterations that new factors would have saved.
	rebuild, iteration, staleCost float64
	// wasted is the cost of the searches that dragged on for want of a factor.
	wasted float64
	// stale says that the anchor has moved, and fresh that nothing at all has.
	stale, fresh bool
	// exact says that the factor is that of the stored Hessian plus a diagonal, which shift holds by coordinate.
	exact bool
	shift []float64

	inside  []bool // by index in the face
	scratch []float64
}

// A part is one Cholesky factor, whose rows are the coordinates in members.
type part struct {
	cholesky.Factor
	members []int32
	size    int // on the face
}

func (f *factor) cost() float64 { return f.rebuild }

// outdate notes a new anchor. A stored Hessian is dearer than its factor, so then both are renewed.
func (f *factor) outdate(stored bool) {
	f.stale, f.exact = true, false
	if stored {
		f.reset()
	}
}

func (f *factor) reset() {
	for i := range f.parts {
		f.parts[i].Reset()
		f.parts[i].members = f.parts[i].members[:0]
	}
	f.staleCost, f.stale, f.exact = 0, false, false
}

// keep follows a working set that has shrunk from so many coordinates.
func (f *factor) keep(kept []int32, before int) {
	f.locate(kept, before)
	f.dropMissing()
	f.shift = blocks.Keep(f.shift, kept)
	for i := range f.parts {
		for at, c := range f.parts[i].members {
			f.parts[i].members[at] = f.place[c]
		}
	}
}

// locate sets place for a list out of order coordinates.
func (f *factor) locate(list []int32, order int) {
	f.place = objective.Resize(f.place, order)
	for c := range f.place {
		f.place[c] = -1
	}
	for i, c := range list {
		f.place[c] = int32(i)
	}
}

// dropMissing removes the members that have no place.
func (f *factor) dropMissing() {
	for i := range f.parts {
		p := &f.parts[i]
		// Removing a row costs the square of the number below it. Starting again may be cheaper.
		work := 0
		for at, c := range p.members {
			if f.place[c] < 0 {
				work += (len(p.members) - at) * (len(p.members) - at)
			}
		}
		if float64(work)/2 > f.rebuild {
			p.Reset()
			p.members = p.members[:0]
		}
		for at := len(p.members) - 1; work > 0 && at >= 0; at-- {
			if f.place[p.members[at]] < 0 {
				p.Remove(at)
				p.members = slices.Delete(p.members, at, at+1)
			}
		}
	}
}

func (f *factor) partOf(m *model, c int32) *part {
	if len(f.parts) == 1 {
		return &f.parts[0]
	}
	return &f.parts[m.set.Output[c]]
}

// follow fits the factor to the model's face.
func (f *factor) follow(m *model) {
	wasSplit := f.split
	f.budget(m)
	if !f.used && !f.split || f.split != wasSplit {
		f.reset()
	}
	if f.split {
		f.runs.follow(m)
	} else if !f.used {
		return
	}
	f.locate(m.face.free, len(m.x))
	f.dropMissing()
	f.fresh = !slices.ContainsFunc(f.parts, func(p part) bool { return len(p.members) > 0 })
	if f.extend(m) > 0 && f.stale {
		f.renew(m) // the new rows do not agree with the old
	}
}

// budget estimates the costs for the face, and decides whether to use factors.
func (f *factor) budget(m *model) {
	parts := 1
	if !m.local.Whole() {
		parts = m.set.Layout.Outputs
	}
	if parts != len(f.parts) {
		f.parts = make([]part, parts)
	}
	const largest = 2500 // 50 MB
	f.split = false
	whole, size := f.estimate(m)
	multiply := m.local.MultiplyCost(size)
	f.used = m.local.Whole() || whole <= f.wasted && size <= largest
	if !f.used && m.local.ByRuns() && m.set.Widest == 1 {
		f.split = true
		rest, left := f.estimate(m)
		f.split = left < size && rest <= 60*multiply
		if f.split {
			return
		}
		f.estimate(m)
	}
	f.used = f.used || whole <= 60*multiply
}

// takes reports whether coordinate c of the face belongs in the factors.
func (f *factor) takes(m *model, c int32) bool { return !f.split || m.local.Run(c).Length <= longRun }

// estimate sets the costs of the factors. It returns that of rebuilding them, and their total size.
func (f *factor) estimate(m *model) (rebuild float64, total int) {
	for i := range f.parts {
		f.parts[i].size = 0
	}
	for _, c := range m.face.free {
		if f.takes(m, c) {
			f.partOf(m, c).size++
			total++
		}
	}
	entry := m.local.EntryCost()
	f.rebuild, f.iteration = m.local.FirstRowCost(), m.local.MultiplyCost(len(m.face.free))
	for i := range f.parts {
		size := float64(f.parts[i].size)
		f.rebuild += size * (100 + size*(entry/2+size/120))
		f.iteration += size * (15 + 0.12*size)
	}
	return f.rebuild, total
}

// renew factorises the face from scratch.
func (f *factor) renew(m *model) {
	f.reset()
	f.extend(m)
	f.fresh = true
}

// extend adds the face's coordinates that the factors lack, and returns the
// number of pivots that had to be raised.
func (f *factor) extend(m *model) (raised int) {
	free := m.face.free
	f.exact = (f.exact || f.parts[0].Len() == 0) && m.local.Whole() && m.set.Widest == 1
	f.inside, f.shift = objective.Resize(f.inside, len(free)), objective.Resize(f.shift, len(m.x))
	clear(f.inside)
	for i := range f.parts {
		for _, c := range f.parts[i].members {
			f.inside[f.place[c]] = true
		}
	}
	for i, c := range free {
		if !f.inside[i] && f.takes(m, c) {
			p := f.partOf(m, c)
			p.members, f.shift[c] = append(p.members, c), m.face.penaltyCurve[i]
		}
	}
	for i := range f.parts {
		p := &f.parts[i]
		// In batches, so that cancelling need not wait for a large factor.
		for old := p.Len(); old < len(p.members) && m.ctx.Err() == nil; old = p.Len() {
			row := func(i int, dst []float64) { f.row(m, dst, p.members[:old+i+1]) }
			raised += p.Extend(min(480, len(p.members)-old), damping/2, row)
			m.work.FactorRows += p.Len() - old
		}
		p.members = p.members[:p.Len()]
	}
	f.exact = f.exact && raised == 0
	return raised
}

// row sets dst to the face's Hessian between the last of members and them all.
func (f *factor) row(m *model, dst []float64, members []int32) {
	last := len(members) - 1
	c := members[last]
	m.local.Row(dst, c, members)
	at := int(f.place[c])
	dst[last] += m.face.penaltyCurve[at]
	distance := func(r radial, at int) int { return min(max(at, r.lo), r.hi-1) - at }
	i, found := slices.BinarySearchFunc(m.face.radial, at, distance)
	if !found {
		return
	}
	for k, other := range members {
		if m.set.Owner[other] == m.set.Owner[c] {
			dst[k] -= m.face.radial[i].weight * m.x[c] * m.x[other]
		}
	}
}

// countIteration counts a search's iteration beyond the first, and reports whether that
// brought new factors.
func (f *factor) countIteration(m *model, iteration int) bool {
	if !f.used && iteration > 25 {
		f.wasted += m.local.MultiplyCost(len(m.face.free))
	}
	// Beside long runs, a few iterations are not the factors' doing.
	if !f.used && (!f.split || iteration <= 5) || f.fresh {
		return false
	}
	// Factors leave out the tapers, so they take several. Without a ridge or a norm, λ cannot outdate them.
	layout := m.set.Layout
	if len(m.face.bends) > 0 && !f.stale && len(m.face.radial) == 0 && !layout.HasRidge {
		return false
	}
	// Factors by output leave out the coupling, so they take many iterations even when new.
	share := 1.0
	if !m.local.SweepsExactly() || len(f.parts) > 1 {
		share = 0.3
	}
	f.staleCost += share * f.iteration
	if f.staleCost < f.rebuild {
		return false
	}
	f.renew(m)
	return true
}

// solve sets dst to the preconditioned residual.
func (f *factor) solve(m *model, dst, residual []float64) {
	for i := 0; (f.used || f.split) && i < len(f.parts); i++ {
		p := &f.parts[i]
		f.scratch = objective.Resize(f.scratch, len(p.members))
		for at, c := range p.members {
			f.scratch[at] = residual[f.place[c]]
		}
		p.Solve(f.scratch)
		for at, c := range p.members {
			dst[f.place[c]] = f.scratch[at]
		}
	}
	if f.split {
		f.runs.solve(dst, residual)
	} else if !f.used {
		for i, c := range m.face.free {
			dst[i] = residual[i] / (m.local.Diagonal[c] + m.face.penaltyCurve[i])
		}
	}
	if !f.used || len(f.parts) > 1 && m.set.Layout.Span > 1 {
		correctRadial(m, dst, residual)
	}
}

// correctRadial corrects a preconditioner that does not see whole groups. A small
// group's norm curves sharply, but not along its own radius u, so this adds
// (1/curvature along u − 1/curvature across it)·uuᵀ·residual.
func correctRadial(m *model, dst, residual []float64) {
	for _, r := range m.face.radial {
		var square, along, diagonal float64
		for i := r.lo; i < r.hi; i++ {
			c := m.face.free[i]
			square += m.x[c] * m.x[c]
			along += m.x[c] * residual[i]
			diagonal += m.x[c] * m.x[c] * m.local.Diagonal[c]
		}
		if square == 0 {
			continue
		}
		loose := diagonal/square + max(0, m.face.penaltyCurve[r.lo]-r.weight*square)
		extra := (1/loose - 1/(diagonal/square+m.face.penaltyCurve[r.lo])) * along / square
		for i := r.lo; i < r.hi; i++ {
			dst[i] += extra * m.x[m.face.free[i]]
		}
	}
}
