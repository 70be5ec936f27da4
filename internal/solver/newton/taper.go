package newton

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// This file handles tapered penalties. Sweeps, violations and factors see a term's tangent: see
// [blocks.Set.Touch]. Only the products in Newton's system have the taper's own curvature, which is
// negative. So the factor stays positive definite and holds as coefficients pass along their tapers,
// and conjugate gradients make up the difference or find a direction in which the face curves down.

// minimiseTapered is [model.minimise] for a set with tapers. It lets blocks enter only once the
// face is solved to well within their own violations, and then takes the worst first. The local minimum
// that it finds thus owes little to the order of the columns, or to how the Hessian is held.
func (m *model) minimiseTapered(tol float64) {
	const rounds = 100
	previous := math.Inf(1)
	for round := 0; round < rounds && *m.budget > 0 && m.ctx.Err() == nil; round++ {
		_, waiting := violations(m.set, m.x, m.gradient, m.Strength, m.local.Diagonal)
		moved := m.descend(max(tol, waiting/2))
		worst, entering := violations(m.set, m.x, m.gradient, m.Strength, m.local.Diagonal)
		switch {
		case worst <= tol:
			return
		case entering > tol && !m.local.ByRuns() && !m.set.Layout.HasProximal && m.sweepOver(m.entrants(tol), false):
			moved = true
		case entering > tol || worst > previous/2 || m.set.Layout.HasProximal:
			moved = m.sweep(false) || moved
		}
		if !moved {
			return
		}
		previous = worst
	}
}

// An entrant is a term at zero that should not be.
type entrant struct {
	term      int32
	violation float64
}

// entrants lists the terms at zero whose violation exceeds tol, the worst first.
func (m *model) entrants(tol float64) []int32 {
	m.waiting = m.waiting[:0]
	for i := range m.set.Terms {
		t := &m.set.Terms[i]
		if !blocks.IsZero(m.x[t.Lo:t.Hi]) {
			continue
		}
		if v := m.set.Violation(t, m.x, m.gradient, m.Strength, 0); v > tol {
			m.waiting = append(m.waiting, entrant{int32(i), v / cmp.Or(t.Kink, 1)})
		}
	}
	slices.SortStableFunc(m.waiting, func(a, b entrant) int { return cmp.Compare(b.violation, a.violation) })
	m.queue = m.queue[:0]
	for _, e := range m.waiting {
		m.queue = append(m.queue, e.term)
	}
	return m.queue
}

// bend notes the taper's curvature for a term whose free coordinates start at lo in the face.
// It is −κ along the term's radius, and so a radial term of weight κ/‖x‖².
func (m *model) bend(t *blocks.Term, lo int) {
	f, size := &m.face, t.Size(m.x)
	if t.Taper.Bends(size, t.Threshold(m.Strength)) {
		f.bends = append(f.bends, radial{lo, len(f.free), t.Taper.Concavity() / (m.Unit * size * size)})
	}
}

// reach returns how far to step along the face's direction: near the model's first minimum on that
// ray, or else to the first stop or beyond. Newton's step of 1 may be far from that, since the
// curvature changes wherever a coefficient passes an end of its taper.
func (m *model) reach(first float64) float64 {
	const trials = 40
	start := m.slopeAt(0)
	low, high, lowSlope, highSlope := 0.0, math.Inf(1), start, 0.0
	t := min(1, first)
	for range trials {
		slope := m.slopeAt(t)
		switch {
		case slope < 0 && t == first:
			return max(1, first)
		case !(math.Abs(slope) > -0.1*start):
			return t
		case slope < 0:
			low, lowSlope = t, slope
		default:
			high, highSlope = t, slope
		}
		if math.IsInf(high, 1) {
			t = min(2*t, first)
		} else {
			t = low + (high-low)*min(max(lowSlope/(lowSlope-highSlope), 0.1), 0.9)
		}
	}
	return t
}

// slopeAt returns the model's slope along the face's direction after a step that passes no stop.
func (m *model) slopeAt(step float64) (slope float64) {
	f := &m.face
	for i := 0; i < len(f.free); {
		t := &m.set.Terms[m.set.Owner[f.free[i]]]
		if t.Hi-t.Lo == 1 {
			x, d, l1 := m.x[t.Lo], f.direction[i], t.L1
			to := x + step*d
			if t.Taper != nil {
				l1 = t.Kink * t.Taper.Share(math.Abs(to), t.Threshold(m.Strength))
			}
			if t.L1 == 0 {
				x = to // otherwise it stops at zero, and keeps its sign till then
			}
			slope += (m.gradient[t.Lo] + step*f.moved[t.Lo] + m.Lambda*(t.Ridge*to+math.Copysign(l1, x))) * d
			i++
			continue
		}
		size := t.Size(m.x)
		square, along, signed := size*size, 0.0, 0.0
		for ; i < len(f.free) && f.free[i] < t.Hi; i++ {
			c, d := f.free[i], f.direction[i]
			to := m.x[c] + step*d
			slope += (m.gradient[c] + step*f.moved[c]) * d
			square += (to - m.x[c]) * (to + m.x[c])
			along += to * d
			signed += math.Copysign(1, m.x[c]) * d
		}
		size = math.Sqrt(max(0, square))
		l1, norm := t.L1, t.Norm
		if t.Taper != nil {
			l1, norm = 0, t.Kink*t.Taper.Share(size, t.Threshold(m.Strength))
		}
		slope += m.Lambda * (t.Ridge*along + l1*signed)
		if size > 0 {
			slope += m.Lambda * norm * along / size
		}
	}
	return slope
}
