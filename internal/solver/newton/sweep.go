package newton

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// sweep is one cycle of coordinate descent, and reports whether anything moved
// by more than rounding.
//
// With h a coefficient's curvature and g its gradient, the update is
//
//	x ← shrink(h·x − g, λ·L1) / (h + λ·Ridge).
//
// With entryOnly it moves only coefficients that are zero, and by short steps. On
// correlated columns a full step for the first would hide the need for the rest.
func (m *model) sweep(entryOnly bool) (moved bool) {
	return m.sweepOver(m.sweepOrder(entryOnly), entryOnly)
}

// sweepOver is a sweep of the listed terms.
func (m *model) sweepOver(order []int32, entryOnly bool) (moved bool) {
	m.set.Touch(m.x, m.Strength)
	*m.budget--
	m.work.Sweeps++
	inflation := 1.0 // of the curvature, which shortens the steps
	switch {
	case entryOnly:
		inflation = 1000
	case !m.local.SweepsExactly():
		inflation = 2 // a coupled Hessian is at most twice its diagonal
	}
	m.at, m.values = m.at[:0], m.values[:0]
	m.local.Begin()
	byRuns := m.local.ByRuns() && m.hasIntercepts() && !entryOnly
	for len(order) > 0 {
		t, count := &m.set.Terms[order[0]], 1
		if byRuns {
			count = m.runLength(order)
		}
		switch {
		case count > 1:
			m.stepRun(order[:count], inflation, m.tol)
		case t.Hi-t.Lo > 1 || t.Proximal != nil:
			m.stepBlock(t, inflation)
		case !entryOnly || m.x[t.Lo] == 0 && math.Abs(m.gradient[t.Lo]) > m.Lambda*t.L1:
			curve, g := inflation*m.local.Diagonal[t.Lo], m.gradient[t.Lo]+m.local.ChangeAt(t.Lo)
			m.moveTo(t.Lo, m.set.Clamp(t.Lo, mix.Shrink(curve*m.x[t.Lo]-g, m.Lambda*t.L1)/(curve+m.Lambda*t.Ridge)))
		}
		order = order[count:]
	}
	if len(m.at) == 0 {
		return false
	}
	m.local.Finish(m.product, m.at, m.values)
	kernel.Axpy(1, m.product, m.gradient)
	for i, c := range m.at {
		if math.Abs(m.values[i]) > 1e-15*math.Abs(m.x[c]) {
			return true
		}
	}
	return false
}

// moveTo sets a single coordinate during a sweep.
func (m *model) moveTo(c int32, to float64) {
	if to != m.x[c] {
		m.local.ShiftAt(c, to-m.x[c])
		m.note(c, to)
	}
}

func (m *model) hasIntercepts() bool { return m.set.Terms[0].Block == blocks.NoBlock }

// runLength counts the terms at the head of order that are single coordinates of one run, or else returns 1.
func (m *model) runLength(order []int32) int {
	run := m.local.Run(m.set.Terms[order[0]].Lo)
	for count, i := range order {
		t := &m.set.Terms[i]
		if run.Length == 1 || t.Hi-t.Lo > 1 || t.Proximal != nil || m.local.Run(t.Lo) != run {
			return max(1, count)
		}
	}
	return len(order)
}

// sweepOrder lists the terms. Where sweeps do much of the work it shuffles them,
// since on evenly correlated columns any fixed order can be hundreds of times slower.
func (m *model) sweepOrder(entryOnly bool) []int32 {
	if len(m.order) != len(m.set.Terms) {
		m.order = columns.Sequence(0, len(m.set.Terms))
	}
	if !entryOnly && (m.set.Layout.HasProximal || m.set.Widest > 1) {
		swap := func(i, j int) { m.order[i], m.order[j] = m.order[j], m.order[i] }
		rand.New(&m.random).Shuffle(len(m.order), swap)
	}
	if m.local.ByRuns() {
		m.groupByRuns()
	}
	return m.order
}

// groupByRuns sorts the order by block, run and output, and otherwise leaves it as it is.
func (m *model) groupByRuns() {
	m.keys = objective.Resize(m.keys, len(m.order))
	for i := range m.set.Terms {
		run := m.local.Run(m.set.Terms[i].Lo)
		if run.Block < 0 {
			run.Number = 0
		}
		m.keys[i] = int64(run.Block)<<56 + int64(run.Number)<<24 + int64(run.Output)
	}
	byKey := func(i, j int32) int { return cmp.Compare(m.keys[i], m.keys[j]) }
	if slices.IsSortedFunc(m.order, byKey) {
		return
	}
	// There are few keys, so this beats a sort of the whole.
	terms := map[int64][]int32{}
	for _, i := range m.order {
		terms[m.keys[i]] = append(terms[m.keys[i]], i)
	}
	m.order = m.order[:0]
	for _, key := range slices.Sorted(maps.Keys(terms)) {
		m.order = append(m.order, terms[key]...)
	}
}

// stepBlock takes a proximal gradient step in one block. That solves it exactly
// if its Hessian is a multiple of the identity, as for an orthonormal group
// under least squares. Otherwise the step is shortened until the model falls.
func (m *model) stepBlock(t *blocks.Term, inflation float64) {
	size := int(t.Hi - t.Lo)
	m.before, m.after = objective.Resize(m.before, size), objective.Resize(m.after, size)
	m.stepped = objective.Resize(m.stepped, 2*size)
	m.blockCurve = objective.Resize(m.blockCurve, m.set.Len())
	x, to, delta := m.x[t.Lo:t.Hi], m.stepped[:size], m.stepped[size:]
	diagonal := inflation * kernel.Sum(m.local.Diagonal[t.Lo:t.Hi]) / float64(size)
	if t.Proximal != nil {
		diagonal = max(diagonal, 1/(m.Unit*blocks.LongestStep(t.Proximal)))
	}
	m.local.Change(m.before, t)
	for range 10 {
		curve := diagonal * max(1, m.blockCurve[t.Lo])
		for i := range to {
			to[i] = x[i] - (m.gradient[int(t.Lo)+i]+m.before[i])/curve
		}
		m.set.Prox(t, to, m.Strength, 1/curve)
		copy(delta, to)
		kernel.Axpy(-1, x, delta)
		square := kernel.Dot(delta, delta)
		if square == 0 {
			return
		}
		m.local.Shift(t, delta)
		met := curve // the curvature along the step, δᵀHδ/δᵀδ
		if size > 1 {
			m.local.Change(m.after, t)
			kernel.Axpy(-1, m.before, m.after)
			met = inflation * kernel.Dot(m.after, delta) / square
			// Rounding can make a tiny step meet any curvature at all.
			m.blockCurve[t.Lo] = min(met, 100*curve) / diagonal
		}
		if met <= 1.5*curve {
			for i, value := range to {
				m.note(t.Lo+int32(i), value)
			}
			return
		}
		kernel.Centre(delta, delta, 0, -1, nil)
		m.local.Shift(t, delta)
	}
}
