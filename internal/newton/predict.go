package newton

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/internal/columns"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/objective"
)

// history holds the last few solutions along the path, the latest first. A
// solution's slices lack the coordinates that were admitted after it.
type history struct {
	points [3]point
	count  int
	// logarithmic says to extrapolate in log λ, which suits ridge: its path falls as 1/λ.
	logarithmic bool
}

type point struct {
	lambda      float64
	x, gradient []float64
}

func (h *history) record(lambda float64, x, gradient []float64) {
	if math.IsNaN(lambda) || math.IsInf(lambda, 0) {
		return
	}
	oldest := h.points[len(h.points)-1]
	copy(h.points[1:], h.points[:])
	h.points[0] = point{lambda, append(oldest.x[:0], x...), append(oldest.gradient[:0], gradient...)}
	h.count = min(h.count+1, len(h.points))
}

func (h *history) keep(kept []int32) {
	for i := range h.count {
		p := &h.points[i]
		p.x, p.gradient = blocks.Keep(p.x, kept), blocks.Keep(p.gradient, kept)
	}
}

// weights returns Lagrange's weights for extrapolating from the latest count
// solutions to lambda, or false if that would be too far a reach.
func (h *history) weights(lambda float64, count int) (w [3]float64, ok bool) {
	if count > h.count {
		return w, false
	}
	var size float64
	for i, p := range h.points[:count] {
		w[i] = 1
		for j, q := range h.points[:count] {
			if j != i {
				w[i] *= h.distance(lambda, q.lambda) / h.distance(p.lambda, q.lambda)
			}
		}
		size += math.Abs(w[i])
	}
	return w, size <= 10
}

func (h *history) distance(to, from float64) float64 {
	if h.logarithmic {
		return math.Log(to / from)
	}
	return to - from
}

// blend sets dst to the weighted sum of the solutions.
func (h *history) blend(dst []float64, w [3]float64) {
	clear(dst)
	for i, p := range h.points[:h.count] {
		kernel.Axpy(w[i], p.x, dst)
	}
}

// addGradients adds the weighted sum of the solutions' gradients, divided by unit, to dst.
func (h *history) addGradients(dst []float64, w [3]float64, unit float64) {
	for i, p := range h.points[:h.count] {
		kernel.Axpy(w[i]/unit, p.gradient[:len(dst)], dst)
	}
}

// predict takes the first step at a new λ by extrapolating the path, and
// reports whether it moved.
func (s *Solver) predict(tol float64) bool {
	line, ok := s.history.weights(s.lambda, 2)
	if !ok || s.Set.Layout.Custom != nil || s.curvature == Bounded || s.Budget <= 0 {
		return false
	}
	curve, ok := s.history.weights(s.lambda, 3)
	if !ok {
		curve = line
	}
	s.refresh(0, false)
	s.local.Prepare()
	if s.local.Stored() {
		s.extrapolate(line)
		s.solveAhead(curve, tol)
	} else if s.extrapolate(line); s.history.smooth() {
		s.extrapolate(curve)
		s.solveFromBlend(curve, tol)
	}
	if _, ok = s.try(); !ok {
		s.Loss = s.local.Evaluate(s.Gradient, s.X)
	}
	return ok
}

// smooth reports whether few coefficients have entered or left over the history.
// Each one that has puts a kink in the path, which a parabola would amplify.
func (h *history) smooth() bool {
	latest, oldest := h.points[0].x, h.points[h.count-1].x
	changes := 0
	for c, x := range latest {
		if was := c < len(oldest) && oldest[c] != 0; was != (x != 0) {
			changes++
		}
	}
	return changes <= len(latest)/100
}

// extrapolate sets the trial point to a blend of the history, without letting
// any block enter, pass through zero, or leave a bound.
func (s *Solver) extrapolate(w [3]float64) {
	s.history.blend(s.trial, w)
	for i := range s.Set.Terms {
		t := &s.Set.Terms[i]
		var along float64
		for c := t.Lo; c < t.Hi; c++ {
			if t.L1 != 0 && s.trial[c]*s.X[c] <= 0 {
				s.trial[c] = 0
			}
			if lower, upper := s.Set.Bounds(c); s.X[c] == lower || s.X[c] == upper {
				s.trial[c] = s.X[c]
			}
			s.trial[c] = s.Set.Clamp(c, s.trial[c])
			along += s.trial[c] * s.X[c]
		}
		if t.Norm != 0 && along <= 0 {
			columns.Fill(s.trial[t.Lo:t.Hi], 0)
		}
	}
}

// solveFromBlend moves the trial point on to the minimum, if the loss is quadratic and the
// point is a pure blend of the history. Its gradient is then the same blend, which saves a pass.
func (s *Solver) solveFromBlend(w [3]float64, tol float64) {
	h := &s.history
	if s.curvature != Constant || len(h.points[h.count-1].x) < len(s.X) {
		return
	}
	if h.blend(s.step, w); !slices.Equal(s.step, s.trial) {
		return
	}
	clear(s.step)
	h.addGradients(s.step, w, 1)
	s.model.start(s.trial, s.step, s.lambda, 1)
	s.model.minimise(s.innerTolerance(tol, 0))
	copy(s.trial, s.model.x)
}

// solveAhead moves the trial point to the minimum of the stored model, without
// reading the data. The model's error in the gradient changes smoothly along the
// path, even where the coefficients have kinks, so it is extrapolated and added.
func (s *Solver) solveAhead(w [3]float64, tol float64) {
	m, h := &s.model, &s.history
	m.start(s.X, s.Gradient, s.lambda, s.stiffness)
	if s.curvature == Varying {
		h.blend(s.step, w)
		kernel.Axpy(-1, s.X, s.step)
		m.at, m.values = objective.Nonzero(m.at, m.values, s.step)
		s.local.Multiply(m.product, m.at, m.values)
		seen := len(h.points[h.count-1].gradient)
		for c := range seen {
			m.gradient[c] = -m.product[c]
		}
		h.addGradients(m.gradient[:seen], w, s.stiffness)
	}
	m.jump(s.trial)
	m.minimise(s.innerTolerance(tol, 0))
	// An extrapolated gradient need not vanish where the loss is flat, as it is for
	// duplicate columns. The model's minimum is then far off, and of no use.
	if kernel.DistMax(m.x, 1, s.X) <= 30*kernel.DistMax(s.trial, 1, s.X) {
		copy(s.trial, m.x)
	}
}
