package newton

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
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

// record adds a solution, in the memory of the oldest, unless it has been added already.
func (h *history) record(lambda float64, x, gradient []float64) {
	if !numeric.Finite(lambda) || h.count > 0 && h.points[0].lambda == lambda {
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
// solutions to lambda, wᵢ = Πⱼ (λ − λⱼ)/(λᵢ − λⱼ), or false if they would magnify
// the solutions' errors more than ten times.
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

// mixedWeights extrapolate three solutions by a + b·λ + c·log λ. The lasso's coefficients are nearly
// linear in λ, except where a few rows are separated; they then run off as log λ does.
func (h *history) mixedWeights(lambda float64) (w [3]float64, ok bool) {
	if h.count < 3 || lambda == 0 {
		return w, false
	}
	// Cramer's rule, for the two conditions about the latest solution.
	latest := h.points[0].lambda
	place := func(lambda float64) (u, v float64) { return lambda/latest - 1, math.Log(lambda / latest) }
	u, v := place(lambda)
	u1, v1 := place(h.points[1].lambda)
	u2, v2 := place(h.points[2].lambda)
	w[1], w[2] = (u*v2-u2*v)/(u1*v2-u2*v1), (u1*v-u*v1)/(u1*v2-u2*v1)
	w[0] = 1 - w[1] - w[2]
	return w, math.Abs(w[0])+math.Abs(w[1])+math.Abs(w[2]) <= 10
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
	if !ok || s.Set.Layout.HasProximal || s.curvature == Bounded || s.Budget <= 0 {
		return false
	}
	if s.Set.Layout.HasTaper && s.curvature == Constant {
		return false // Newton's steps are exact, and a prediction could cross to another local minimum
	}
	curve, ok := s.history.weights(s.lambda, 3)
	if !ok {
		curve = line
	}
	rareLevels := s.local.OfTable() && s.curvature == Varying && !s.history.logarithmic
	if mixed, ok := s.history.mixedWeights(s.lambda); ok && rareLevels {
		curve = mixed
	}
	if !s.local.ByRuns() { // which needs only a rough diagonal
		s.refresh(0, false)
	}
	s.local.Prepare()
	s.extrapolate(line)
	switch {
	case s.local.Stored():
		s.solveAhead(curve, tol)
	case s.local.ByRuns() && s.Set.Widest == 1:
		s.extrapolateLevels(curve)
	case s.history.smooth():
		s.extrapolate(curve)
		s.solveFromBlend(curve, tol)
	}
	_, ok = s.try()
	if !ok {
		s.Loss = s.evaluate(s.Gradient, s.X)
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

// extrapolateLevels is solveAhead with the Hessian's diagonal h for its model, which suits a
// table's levels, as they are nearly orthogonal. A level's h·x − g then passes smoothly through
// its entry, so it is extrapolated and shrunk. Other coordinates keep their trial values, unless
// their history is smooth.
func (s *Solver) extrapolateLevels(w [3]float64) {
	h := &s.history
	oldest := h.points[h.count-1].x
	for c := range int32(len(oldest)) {
		var x, g float64
		for i, p := range h.points[:h.count] {
			x, g = x+w[i]*p.x[c], g+w[i]*p.gradient[c]
		}
		t, curve := &s.Set.Terms[c], s.local.Diagonal[c]
		if s.local.Run(c).Length > longRun || x*s.X[c] > 0 && x*oldest[c] > 0 {
			s.trial[c] = s.Set.Clamp(c, mix.Shrink(curve*x-g, s.lambda*t.L1)/(curve+s.lambda*t.Ridge))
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
	h.blend(s.step, w)
	if !slices.Equal(s.step, s.trial) {
		return
	}
	clear(s.step)
	h.addGradients(s.step, w, 1)
	s.model.start(s.trial, s.step, s.lambda, 1)
	s.model.minimise(s.innerTolerance(tol, 0, false))
	copy(s.trial, s.model.x)
}

// solveAhead moves the trial point to the minimum of the stored model, without
// reading the data. The model's error in the gradient changes smoothly along the
// path, even where the coefficients have kinks, so it is extrapolated and added.
func (s *Solver) solveAhead(w [3]float64, tol float64) {
	m, h := &s.model, &s.history
	m.start(s.X, s.Gradient, s.lambda, s.hessianScale)
	if s.curvature == Varying {
		h.blend(s.step, w)
		kernel.Axpy(-1, s.X, s.step)
		m.at, m.values = objective.Nonzero(m.at, m.values, s.step)
		s.local.Multiply(m.product, m.at, m.values)
		seen := len(h.points[h.count-1].gradient)
		for c := range seen {
			m.gradient[c] = -m.product[c]
		}
		h.addGradients(m.gradient[:seen], w, s.hessianScale)
	}
	m.jump(s.trial)
	m.minimise(s.innerTolerance(tol, 0, false))
	// An extrapolated gradient need not vanish where the loss is flat, as it is for
	// duplicate columns. The model's minimum is then far off, and of no use.
	if kernel.DistMax(m.x, 1, s.X) <= 30*kernel.DistMax(s.trial, 1, s.X) {
		copy(s.trial, m.x)
	}
}
