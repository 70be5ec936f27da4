package newton

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// A model is the penalty plus a quadratic approximation of the loss about a point x₀:
//
//	q(x) = g₀ᵀ(x − x₀) + ½(x − x₀)ᵀH(x − x₀) + P(x; λ).
//
// Every move keeps the invariant gradient = g₀ + H(x − x₀).
type model struct {
	ctx    context.Context
	set    *blocks.Set
	local  *objective.Local
	budget *int

	work *Work

	// The gradient is the loss's divided by Unit, as the penalty is.
	blocks.Strength
	x, gradient []float64
	tol         float64 // of the minimisation under way

	// newton is set for good once coordinate descent has proved slow.
	newton bool
	// faceFirst is set for good once many coefficients have entered only to leave at once.
	// The face is then solved first, since until it is, the gradient off it is a poor guide.
	faceFirst bool
	face      face
	factor    factor
	responses responses
	// blockCurve holds, at each block's first coordinate, the curvature that its
	// last step met, relative to its diagonal.
	blockCurve []float64

	order  []int32
	keys   []int64  // by term, for sorting order
	random rand.PCG // always from the same seed
	// waiting and queue are for [model.entrants].
	waiting []entrant
	queue   []int32

	levels                 []level
	at                     []int32
	values, product        []float64
	before, after, stepped []float64 // for one block
}

// start sets the model up at x, with its Hessian times hessianScale. That is done by
// dividing all else, so that the stored Hessian and its factor still serve.
func (m *model) start(x, gradient []float64, lambda, hessianScale float64) {
	m.local.Prepare()
	m.Lambda, m.Unit = lambda/hessianScale, hessianScale
	m.x, m.gradient = append(m.x[:0], x...), objective.Resize(m.gradient, len(x))
	kernel.Centre(m.gradient, gradient, 0, 1/hessianScale, nil)
	m.product = objective.Resize(m.product, len(x))
}

// keep follows a working set that has shrunk from so many coordinates.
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
	tol /= m.Unit
	m.tol = tol
	if m.set.Layout.HasTaper {
		m.minimiseTapered(tol)
		return
	}
	if m.solveResponses(tol) {
		return
	}
	previous, rounds := math.Inf(1), 0
	for sweep := 0; sweep < sweeps && rounds < newtonRounds && *m.budget > 0 && m.ctx.Err() == nil; sweep++ {
		worst, entering := violations(m.set, m.x, m.gradient, m.Strength, m.local.Diagonal)
		if worst <= tol {
			return
		}
		// Will three more sweeps at this rate be enough?
		if rate := worst / previous; worst*rate*rate*rate > tol && m.set.Layout.HasWeights {
			m.newton = true
		}
		if m.newton {
			rounds++
		}
		// After Newton rounds that got nowhere, a sweep is sure to get somewhere.
		stuck := rounds%4 == 0 && worst >= previous
		previous = worst
		if m.newton && !stuck && m.newtonRound(tol, sweep == 0, entering > tol) {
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
	switch entryOnly := m.set.Widest == 1 && m.factor.used && !m.set.Layout.HasProximal; {
	case entryOnly && entering:
		return first && m.faceFirst && m.descend(tol) || m.widenFace(tol)
	case !entryOnly && (entering || m.factor.used || m.set.Layout.HasProximal):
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
	m.faceFirst = m.faceFirst || leavers >= many && 2*leavers >= len(entrants)
	return moved
}
