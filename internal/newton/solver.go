// Package newton minimises a penalised loss over a working set, by the proximal
// Newton method: iteratively reweighted least squares with a line search.
//
// Each step minimises a penalised quadratic model of the loss by coordinate
// descent. Where that crawls, the model is finished by Newton steps on the face
// of the nonzero coefficients. Convergence is always judged by the loss's own
// gradient, so a stale model costs time but never accuracy.
package newton

import (
	"context"
	"math"

	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/objective"
)

// Curvature says how a loss's Hessian varies.
type Curvature uint8

// The kinds of curvature.
const (
	Varying  Curvature = iota
	Constant           // the loss is quadratic
	Bounded            // the source gives one upper bound everywhere
)

// A Solver holds a working set and a point in it. Between calls, that point is
// the one that its source evaluated last.
type Solver struct {
	Set *blocks.Set
	// X is the point, and Gradient and Loss are the loss's there. They are read-only.
	X, Gradient []float64
	Loss        float64
	// Budget is the number of passes over the set that the solver may still make.
	Budget int

	ctx       context.Context
	local     *objective.Local
	curvature Curvature
	model     model
	history   history
	lambda    float64
	// fresh says that the model is anchored at X. Otherwise debt is the time that
	// its staleness has cost so far.
	fresh bool
	debt  float64
	// stiffness is the loss's curvature over the model's, and error the share of the
	// violation that the model's gradient missed by. Both are from the last step.
	stiffness, error float64
	// noise is a change in the objective that may be mere rounding.
	noise float64

	trial, trialGradient, step []float64
}

// New returns a solver at the given intercepts.
func New(ctx context.Context, source objective.Source, layout *blocks.Layout, intercepts []float64, curvature Curvature) *Solver {
	s := &Solver{Set: blocks.NewSet(layout, len(intercepts)), ctx: ctx, curvature: curvature, lambda: math.NaN()}
	s.local = objective.NewLocal(source, s.Set, curvature != Varying)
	s.model = model{ctx: ctx, set: s.Set, local: s.local, budget: &s.Budget}
	s.history.logarithmic = layout.Shape.Alpha == 0
	s.resize()
	s.Move(intercepts)
	s.noise = 1e-10 * math.Abs(s.Loss)
	return s
}

func (s *Solver) resize() {
	for _, v := range []*[]float64{&s.X, &s.Gradient, &s.trial, &s.trialGradient, &s.step} {
		*v = objective.Resize(*v, s.Set.Len())
	}
}

// Move jumps to x.
func (s *Solver) Move(x []float64) {
	copy(s.X, x)
	s.Loss = s.local.Evaluate(s.Gradient, s.X)
	if s.curvature == Varying || math.IsNaN(s.lambda) {
		s.anchor()
	}
}

func (s *Solver) anchor() {
	s.local.Anchor()
	s.model.factor.outdate(s.local.Stored())
	s.fresh, s.debt, s.stiffness = true, 0, 1
}

// Admit adds blocks to the working set, at zero.
func (s *Solver) Admit(list []int32) {
	first := len(s.Set.Terms)
	for _, block := range list {
		s.Set.Add(block)
	}
	if len(s.Set.Terms) == first {
		return
	}
	s.resize()
	s.local.Grown()
	s.local.Extend(s.Gradient, first)
}

// Dismiss sets the terms that drop picks to zero, and takes them out of the
// working set. Intercepts are not offered.
func (s *Solver) Dismiss(drop func(t *blocks.Term) bool) {
	moved := false
	kept := s.Set.Remove(func(t *blocks.Term) bool {
		if t.Block == blocks.NoBlock || !drop(t) {
			return false
		}
		moved = moved || !blocks.IsZero(s.X[t.Lo:t.Hi])
		return true
	})
	if len(kept) == len(s.X) {
		return
	}
	s.model.keep(kept, len(s.X))
	s.history.keep(kept)
	s.X, s.Gradient = blocks.Keep(s.X, kept), blocks.Keep(s.Gradient, kept)
	s.resize()
	s.local.Shrunk(kept)
	if moved {
		s.Loss, s.fresh = s.local.Evaluate(s.Gradient, s.X), false
	}
}

// Violation returns the largest violation of the optimality conditions in the working set.
func (s *Solver) Violation(lambda float64) float64 { return s.violation(s.Gradient, lambda) }

// Residual is Violation, with the intercepts' multiplied by interceptSize.
func (s *Solver) Residual(lambda, interceptSize float64) float64 {
	copy(s.trialGradient, s.Gradient)
	for c := 0; c < len(s.X) && s.Set.Column[c] < 0; c++ {
		s.trialGradient[c] *= interceptSize
	}
	return s.violation(s.trialGradient, lambda)
}

func (s *Solver) violation(gradient []float64, lambda float64) float64 {
	if s.Set.Layout.Custom != nil {
		s.local.Prepare()
	}
	worst, _ := violations(s.Set, s.X, gradient, lambda, s.local.Diagonal)
	return worst
}

// Solve iterates until the violation is at most tol, or the budget is spent, or
// the context ends, or rounding stops all progress. It reports whether there
// was anything to do.
func (s *Solver) Solve(lambda, tol float64) bool {
	arriving := lambda != s.lambda
	if arriving {
		s.history.record(s.lambda, s.X, s.Gradient)
		s.lambda = lambda
	}
	violation := s.Violation(lambda)
	if violation <= tol {
		return false
	}
	if arriving && s.predict(tol) {
		violation = s.Violation(lambda)
	}
	best, previous, idle := math.Inf(1), math.Inf(1), 0
	for step := 0; violation > tol && idle < 3 && s.Budget > 0 && s.ctx.Err() == nil; step++ {
		s.refresh(step, violation > 0.5*previous)
		wasFresh := s.fresh || s.curvature != Varying
		s.model.start(s.X, s.Gradient, lambda, s.stiffness)
		s.model.minimise(s.innerTolerance(tol, violation))
		gain := s.search(violation)
		switch {
		case gain > 1e-14*math.Abs(s.Loss) || violation < 0.9*best:
			idle = 0
		case wasFresh:
			idle++
		}
		best, previous, violation = min(best, violation), violation, s.Violation(lambda)
	}
	return true
}

// refresh anchors the model anew once its staleness has cost as much as that
// would. Until the Hessian is stored, anchoring costs next to nothing.
func (s *Solver) refresh(step int, slow bool) {
	if s.curvature != Varying || s.fresh {
		return
	}
	costs := s.local.Costs()
	if step > 0 {
		s.debt += costs.Evaluate + s.model.cost()
	}
	if slow || !s.local.Stored() || s.debt >= costs.Hessian+s.model.factor.cost() {
		s.anchor()
	}
}

// innerTolerance solves a model no further than the loss is likely to agree with it.
func (s *Solver) innerTolerance(tol, violation float64) float64 {
	switch {
	case s.curvature == Constant:
		return max(0.8*tol, 1e-9*violation)
	case s.local.Stored():
		return max(0.3*tol, 0.003*violation)
	}
	return max(0.7*tol, min(0.1, s.error)*violation)
}

// search moves towards the model's minimum as far as the objective falls, and
// returns by how much it did.
func (s *Solver) search(violation float64) float64 {
	copy(s.step, s.model.x)
	kernel.Axpy(-1, s.X, s.step)
	if blocks.IsZero(s.step) {
		return 0
	}
	copy(s.trial, s.model.x)
	for t := 1.0; t > 1e-30 && s.ctx.Err() == nil; {
		gain, ok := s.try()
		if ok {
			if t < 1 {
				s.debt, s.error = math.Inf(1), 1
			} else if s.curvature == Varying {
				s.learn(violation)
			}
			return gain
		}
		if t *= 0.4; !(-gain < math.Abs(s.Loss)) {
			t *= 0.2 // far beyond the model's reach
		}
		for c, x := range s.X {
			s.trial[c] = s.Set.Clamp(int32(c), x+t*s.step[c])
		}
		if t < 1e-3 && -gain <= s.noise {
			break
		}
	}
	s.Loss, s.debt = s.local.Evaluate(s.Gradient, s.X), math.Inf(1)
	return 0
}

// learn compares the loss with the model after a full step. A stale Hessian is
// mostly wrong by a common factor, which costs nothing to correct.
func (s *Solver) learn(violation float64) {
	modelled := s.model.gradient
	s.error = kernel.DistMax(s.Gradient, s.stiffness, modelled) / violation
	before := kernel.Dot(s.step, s.trialGradient)
	ratio := (kernel.Dot(s.step, s.Gradient) - before) / (s.stiffness*kernel.Dot(s.step, modelled) - before)
	if ratio > 0.7 && ratio < 1.4 {
		s.stiffness *= ratio
	}
}

// try evaluates the trial point, and moves there if it is good enough.
func (s *Solver) try() (gain float64, ok bool) {
	loss := s.local.Evaluate(s.trialGradient, s.trial)
	penalty := s.lambda * s.Set.Change(s.X, s.trial)
	var before, after float64
	for c, x := range s.X {
		before += s.Gradient[c] * (s.trial[c] - x)
		after += s.trialGradient[c] * (s.trial[c] - x)
	}
	gain = s.Loss - loss - penalty
	ok = gain >= 1e-4*math.Abs(before+penalty)
	if !ok && -gain <= s.noise+1e-10*math.Abs(s.Loss) {
		// The loss cannot resolve so small a step, but its slopes can.
		ok = (before+after)/2+penalty <= 0
	}
	if ok {
		s.X, s.trial = s.trial, s.X
		s.Gradient, s.trialGradient = s.trialGradient, s.Gradient
		s.Loss, s.fresh = loss, false
	}
	return gain, ok
}

// Drift returns the longest stride, in standard deviations of a column, that one
// more exact Newton step would take. At a true minimum it is next to nothing.
// Where the loss only tends to its least value, as under separation, it is not.
func (s *Solver) Drift() (stride float64) {
	s.anchor()
	s.model.start(s.X, s.Gradient, s.lambda, 1)
	s.model.newton = s.Set.Layout.Custom == nil
	s.model.minimise(1e-2 * s.Violation(s.lambda))
	for c, j := range s.Set.Column {
		if j >= 0 {
			stride = max(stride, math.Abs(s.model.x[c]-s.X[c])*s.Set.Layout.Scaling.Norm(int(j)))
		}
	}
	return stride
}

// violations returns the largest violation of any term, and that of any at zero.
func violations(set *blocks.Set, x, gradient []float64, lambda float64, diagonal []float64) (worst, entering float64) {
	custom := set.Layout.Custom != nil
	for i := range set.Terms {
		t := &set.Terms[i]
		var v float64
		switch {
		case custom:
			v = set.Violation(t, x, gradient, lambda, diagonal[t.Lo])
		case t.Hi-t.Lo == 1:
			v = set.ScalarViolation(t, x[t.Lo], gradient[t.Lo], lambda)
		default:
			v = set.Violation(t, x, gradient, lambda, 0)
		}
		if v > worst {
			worst = v
		}
		if v > entering && x[t.Lo] == 0 {
			entering = v
		}
	}
	return worst, entering
}
