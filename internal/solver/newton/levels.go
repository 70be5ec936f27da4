package newton

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/mix"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// This file handles runs: coordinates whose columns share no row, as a factor's levels do.
//
// A working column is its stored part plus a constant kₗ. So moving a run by δ, and the
// intercept by δ₀, adds Σ δₗ·(stored part) and the constant t = δ₀ + Σ kₗ·δₗ to η. With
// aₗ and bₗ the Hessian's sums of the stored part's square and of itself, and W that of
// ones, the model changes by
//
//	t·g₀ + ½W·t² + Σ [δₗ·(gₗ − kₗ·g₀ + t·bₗ) + ½aₗ·δₗ²].
//
// Given t, the levels are independent. One at a time they crawl instead, since all of
// them together are nearly the intercept.

// A level is one coordinate of a run, during its step.
type level struct {
	objective.Level
	c         int32
	gradient  float64 // gₗ − kₗ·g₀
	l1, ridge float64
	to        float64
}

// stepRun minimises the model exactly over a run of single coordinates and their intercept.
// The derivative in t is piecewise linear and rising, so Newton's method within a bracket finds its root.
func (m *model) stepRun(terms []int32, inflation, tol float64) {
	intercept := m.set.Output[m.set.Terms[terms[0]].Lo]
	g0 := m.gradient[intercept] + m.local.ChangeAt(intercept)
	m.levels = m.levels[:0]
	for _, i := range terms {
		t := &m.set.Terms[i]
		l := level{Level: m.local.Level(t.Lo), c: t.Lo, l1: m.Lambda * t.L1, ridge: m.Lambda * t.Ridge}
		l.Sum, l.Square = inflation*l.Sum, inflation*l.Square
		l.gradient = m.gradient[t.Lo] + m.local.ChangeAt(t.Lo) - l.Constant*g0
		m.levels = append(m.levels, l)
	}
	weight := inflation * m.local.Diagonal[intercept]
	t, low, high := 0.0, math.Inf(-1), math.Inf(1)
	// If every level is off zero the derivative is flat, so the first steps assume some curvature.
	for least := 0.02 * weight; ; least /= 8 {
		slope, curve := m.settleLevels(t)
		slope, curve = slope+g0+weight*t, curve+weight
		if math.Abs(slope) <= 0.01*tol {
			break
		}
		if slope < 0 {
			low = t
		} else {
			high = t
		}
		if least < 1e-40*weight {
			t = min(max(0, low), high) // the end of the bracket on zero's side, where the model is lower
			m.settleLevels(t)
			break
		}
		t -= slope / max(curve, least)
		if !(low < t && t < high) {
			t = (low + high) / 2
		}
		if math.IsInf(t, 0) {
			t, least = 0, 0 // the step was lost in rounding
		}
	}
	for i := range m.levels {
		l := &m.levels[i]
		t -= l.Constant * (l.to - m.x[l.c])
		m.moveTo(l.c, l.to)
	}
	m.moveTo(intercept, m.x[intercept]+t)
}

// settleLevels solves for each level at t. It returns their parts of the first and second derivatives in t.
func (m *model) settleLevels(t float64) (slope, curve float64) {
	for i := range m.levels {
		l := &m.levels[i]
		x, inverse := m.x[l.c], 1/(l.Square+l.ridge)
		free := mix.Shrink(l.Square*x-l.gradient-t*l.Sum, l.l1) * inverse
		l.to = m.set.Clamp(l.c, free)
		slope += l.Sum * (l.to - x)
		if free != 0 && l.to == free {
			curve -= l.Sum * l.Sum * inverse
		}
	}
	return slope, curve
}

// A runInverse preconditions the long runs of a face. Each is solved exactly, with the
// intercept profiled out, as if the runs were orthogonal once centred under the Hessian.
// A run's matrix is then diag(a) − bbᵀ/W, which Sherman and Morrison's formula inverts.
type runInverse struct {
	entries []runEntry
	runs    map[objective.Run]int32
	sums    []runSums
}

// A runEntry is a coordinate of the face that is in a long run.
type runEntry struct {
	at, run int32
	inverse float64 // 1/a, with the penalty's curvature
	sum     float64 // b
	mean    float64 // of the working column, under the Hessian
}

type runSums struct {
	intercept int32   // its place in the face, or −1 if the model has none
	rest      float64 // W − Σ b²/a, the weight of the rows at the other levels
	along     float64 // scratch
}

// longRun is the length above which a run is left out of a Cholesky factor that cannot take the whole face.
const longRun = 32

// follow fits r to the model's face.
func (r *runInverse) follow(m *model) {
	if r.runs == nil {
		r.runs = map[objective.Run]int32{}
	}
	clear(r.runs)
	r.entries, r.sums = r.entries[:0], r.sums[:0]
	for at, c := range m.face.free {
		run := m.local.Run(c)
		if run.Length <= longRun {
			continue
		}
		weight := m.local.Weight(run.Output)
		number, seen := r.runs[run]
		if !seen {
			number, r.runs[run] = int32(len(r.sums)), int32(len(r.sums))
			r.sums = append(r.sums, runSums{intercept: -1, rest: weight})
			if m.hasIntercepts() {
				r.sums[number].intercept = run.Output // intercepts are always free, and come first
			}
		}
		l := m.local.Level(c)
		e := runEntry{at: int32(at), run: number, inverse: 1 / (l.Square + m.face.penaltyCurve[at])}
		if m.set.Layout.Scaling.Centred {
			e.sum, e.mean = l.Sum, l.Constant+l.Sum/weight
		}
		r.sums[number].rest = max(r.sums[number].rest-e.sum*e.sum*e.inverse, damping*weight)
		r.entries = append(r.entries, e)
	}
}

// solve sets the runs' entries of dst, and adds to the intercepts' what keeps η centred.
func (r *runInverse) solve(dst, residual []float64) {
	for i := range r.sums {
		r.sums[i].along = 0
	}
	for _, e := range r.entries {
		run, value := &r.sums[e.run], residual[e.at]
		if run.intercept >= 0 {
			value -= e.mean * residual[run.intercept]
		}
		dst[e.at] = value * e.inverse
		run.along += e.sum * dst[e.at]
	}
	for _, e := range r.entries {
		run := &r.sums[e.run]
		dst[e.at] += e.sum * e.inverse * run.along / run.rest
		if run.intercept >= 0 {
			dst[run.intercept] -= e.mean * dst[e.at]
		}
	}
}
