package newton

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/mix"
	"github.com/lariat-stats/lariat/internal/objective"
)

// A model is the penalty plus a quadratic approximation of the loss.
type model struct {
	ctx    context.Context
	set    *blocks.Set
	local  *objective.Local
	budget *int

	// lambda and gradient are the loss's divided by unit.
	lambda, unit float64
	x, gradient  []float64
	// newton is set for good once coordinate descent has proved slow.
	newton bool
	// wary is set for good once many coefficients have entered only to leave at once. The face
	// is then solved first, since until it is, the gradient off it is a poor guide.
	wary   bool
	face   face
	factor factor
	// blockCurve holds, at each block's first coordinate, the curvature that its
	// last step met, relative to its diagonal.
	blockCurve []float64

	order  []int32
	random rand.PCG // always from the same seed

	at                     []int32
	values, product        []float64
	before, after, stepped []float64 // for one block
}

// start sets the model up at x, with its Hessian times stiffness. That is done by
// dividing all else, so that the stored Hessian and its factor still serve.
func (m *model) start(x, gradient []float64, lambda, stiffness float64) {
	m.local.Prepare()
	m.lambda, m.unit = lambda/stiffness, stiffness
	m.x, m.gradient = append(m.x[:0], x...), objective.Resize(m.gradient, len(x))
	kernel.Centre(m.gradient, gradient, 0, 1/stiffness, nil)
	m.product = objective.Resize(m.product, len(x))
}

func (m *model) keep(kept []int32, before int) {
	m.blockCurve = blocks.Keep(m.blockCurve, kept)
	m.factor.keep(kept, before)
}

// cost estimates the nanoseconds of a typical minimisation.
func (m *model) cost() float64 { return 2000 + 8*m.local.MultiplyCost(m.set.Len()) }

// jump moves to x.
func (m *model) jump(x []float64) {
	m.at, m.values = m.at[:0], m.values[:0]
	for c, to := range x {
		m.note(int32(c), to)
	}
	m.local.Multiply(m.product, m.at, m.values)
	kernel.Axpy(1, m.product, m.gradient)
}

// note sets coordinate c, and lists its move.
func (m *model) note(c int32, to float64) {
	if delta := to - m.x[c]; delta != 0 {
		m.at, m.values, m.x[c] = append(m.at, c), append(m.values, delta), to
	}
}

// minimise works until the model's violation is at most tol, or for long enough
// that it is time to look at the loss again.
func (m *model) minimise(tol float64) {
	const sweeps, newtonRounds = 2000, 50
	tol /= m.unit
	previous, rounds := math.Inf(1), 0
	for sweep := 0; sweep < sweeps && rounds < newtonRounds && *m.budget > 0 && m.ctx.Err() == nil; sweep++ {
		worst, entering := violations(m.set, m.x, m.gradient, m.lambda, m.local.Diagonal)
		if worst <= tol {
			return
		}
		// Will three more sweeps at this rate be enough?
		if rate := worst / previous; worst*rate*rate*rate > tol && m.set.Layout.Custom == nil {
			m.newton = true
		}
		if m.newton {
			rounds++
		}
		// After Newton rounds that got nowhere, a sweep is sure to get somewhere.
		stuck := rounds%4 == 0 && worst >= previous
		if previous = worst; m.newton && !stuck && m.newtonRound(tol, sweep == 0, entering > tol) {
			continue
		}
		if !m.sweep(false) {
			return
		}
	}
}

// newtonRound chooses a face and descends on it. It reports whether it moved.
func (m *model) newtonRound(tol float64, first, entering bool) bool {
	m.face.entrants = m.face.entrants[:0]
	switch gentle := m.set.Widest == 1 && m.factor.used; {
	case gentle && entering:
		return first && m.wary && m.descend(tol) || m.widenFace(tol)
	case !gentle && (entering || m.factor.used):
		m.sweep(false)
	}
	return m.descend(tol)
}

// widenFace lets coefficients enter, descends, and reports whether it moved.
func (m *model) widenFace(tol float64) bool {
	const many = 12
	m.sweep(true)
	m.face.entrants = append(m.face.entrants[:0], m.at...)
	entrants := m.face.entrants // descend empties the face's list, but leaves its entries
	moved, leavers := m.descend(tol), 0
	for _, c := range entrants {
		if m.x[c] == 0 {
			leavers++
		}
	}
	m.wary = m.wary || leavers >= many && 2*leavers >= len(entrants)
	return moved
}

// sweep is one cycle of coordinate descent, and reports whether anything moved
// by more than rounding.
//
// A gentle sweep only lets zero coefficients enter, with short steps. On
// correlated columns a full step for the first would hide the need for the rest.
func (m *model) sweep(gentle bool) (moved bool) {
	*m.budget--
	caution := 1.0
	switch {
	case gentle:
		caution = 1000
	case !m.local.SweepsExactly():
		caution = 2 // a coupled Hessian is at most twice its diagonal
	}
	m.at, m.values = m.at[:0], m.values[:0]
	m.local.Begin()
	for _, i := range m.sweepOrder(gentle) {
		t := &m.set.Terms[i]
		if t.Hi-t.Lo > 1 || m.set.Layout.Custom != nil {
			m.stepBlock(t, caution)
			continue
		}
		c := t.Lo
		x, g := m.x[c], m.gradient[c]
		if gentle && (x != 0 || math.Abs(g) <= m.lambda*t.L1) {
			continue
		}
		curve := caution * m.local.Diagonal[c]
		g += m.local.ChangeAt(c)
		to := m.set.Clamp(c, mix.Shrink(curve*x-g, m.lambda*t.L1)/(curve+m.lambda*t.Ridge))
		if to != x {
			m.local.ShiftAt(c, to-x)
			m.note(c, to)
		}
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

// sweepOrder lists the terms. Where sweeps do much of the work it shuffles them,
// since on evenly correlated columns any fixed order can be hundreds of times slower.
func (m *model) sweepOrder(gentle bool) []int32 {
	if len(m.order) != len(m.set.Terms) {
		m.order = columns.Sequence(0, len(m.set.Terms))
	}
	if !gentle && (m.set.Layout.Custom != nil || m.set.Widest > 1) {
		rand.New(&m.random).Shuffle(len(m.order), func(i, j int) { m.order[i], m.order[j] = m.order[j], m.order[i] })
	}
	return m.order
}

// stepBlock takes a proximal gradient step in one block. That solves it exactly
// if its Hessian is a multiple of the identity, as for an orthonormal group
// under least squares. Otherwise the step is shortened until the model falls.
func (m *model) stepBlock(t *blocks.Term, caution float64) {
	size := int(t.Hi - t.Lo)
	m.before, m.after, m.stepped = objective.Resize(m.before, size), objective.Resize(m.after, size), objective.Resize(m.stepped, 2*size)
	m.blockCurve = objective.Resize(m.blockCurve, m.set.Len())
	x, to, delta := m.x[t.Lo:t.Hi], m.stepped[:size], m.stepped[size:]
	diagonal := caution * kernel.Sum(m.local.Diagonal[t.Lo:t.Hi]) / float64(size)
	m.local.Change(m.before, t)
	for range 10 {
		curve := diagonal * max(1, m.blockCurve[t.Lo])
		for i := range to {
			to[i] = x[i] - (m.gradient[int(t.Lo)+i]+m.before[i])/curve
		}
		m.set.Prox(t, to, m.lambda/curve)
		copy(delta, to)
		kernel.Axpy(-1, x, delta)
		square := kernel.Dot(delta, delta)
		if square == 0 {
			return
		}
		m.local.Shift(t, delta)
		met := curve
		if size > 1 {
			m.local.Change(m.after, t)
			kernel.Axpy(-1, m.before, m.after)
			met = caution * kernel.Dot(m.after, delta) / square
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
