package newton

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// search moves towards the model's minimum as far as the objective falls, and
// returns by how much it did.
//
// Under a concave penalty the objective can rise all along the way to a minimum
// that lies past a ridge. So when a search fails there, the next model gets a
// larger Hessian, which brings its minimum nearer.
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
				s.staleCost, s.misfit = math.Inf(1), 1
			} else if s.curvature == Varying {
				s.learn(violation)
			}
			s.local.Stepped(t)
			s.inflation = max(1, s.inflation/2)
			return gain
		}
		t *= 0.4
		if !(-gain < math.Abs(s.Loss)) {
			t *= 0.2 // far beyond the model's reach
		}
		for c, x := range s.X {
			s.trial[c] = s.Set.Clamp(int32(c), x+t*s.step[c])
		}
		if t < 1e-3 && -gain <= s.noise {
			break
		}
	}
	s.local.Stepped(0)
	if s.Set.Layout.Concave {
		s.inflation = min(1e4, 8*s.inflation)
	}
	s.Loss, s.staleCost = s.evaluate(s.Gradient, s.X), math.Inf(1)
	return 0
}

// learn compares the loss with the model after a full step δ. A stale Hessian is
// mostly wrong by a common factor, which costs nothing to correct: it is the ratio
// of the true change in δᵀg to the modelled one.
func (s *Solver) learn(violation float64) {
	modelled, unit := s.model.gradient, s.model.Unit
	s.misfit = kernel.DistMax(s.Gradient, unit, modelled) / violation
	before := kernel.Dot(s.step, s.trialGradient)
	ratio := (kernel.Dot(s.step, s.Gradient) - before) / (unit*kernel.Dot(s.step, modelled) - before)
	if ratio > 0.7 && ratio < 1.4 {
		s.hessianScale *= ratio
	}
}

// try evaluates the trial point, and moves there if it meets Armijo's condition:
// the objective falls by 1e-4 of what the gradient and the penalty foretell.
func (s *Solver) try() (gain float64, ok bool) {
	loss := s.evaluate(s.trialGradient, s.trial)
	penalty := s.Set.Change(s.X, s.trial, blocks.At(s.lambda))
	var before, after float64 // the loss's slopes along the step, at its two ends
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
