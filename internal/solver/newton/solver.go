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

	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/objective"
)

// Curvature says how a loss's Hessian varies.
type Curvature uint8

// The kinds of curvature.
const (
	Varying  Curvature = iota
	Constant           // the loss is quadratic
	Bounded            // the source gives one upper bound everywhere
)

// Work counts a solver's operations, by which tests guard its fast paths.
type Work struct {
	Evaluations int // of the loss and its gradient
	Anchors     int // of the quadratic model, each of which outdates the Hessian
	Sweeps      int // of coordinate descent
	Iterations  int // of conjugate gradients
	Products    int // with the Hessian, that those iterations took
	Admissions  int // of blocks to the working set
	FactorRows  int // added to Cholesky factors
	RowSteps    int // of Newton's method in the space of the rows
}

// A Solver holds a working set and a point in it. Between calls, that point is
// the one that its source evaluated last.
type Solver struct {
	Set *blocks.Set
	// X is the point, and Gradient and Loss are the loss's there. They are read-only.
	X, Gradient []float64
	Loss        float64
	// Budget is the number of passes over the set that the solver may still make.
	Budget int
	// Work counts what it has done.
	Work Work

	ctx       context.Context
	local     *objective.Local
	curvature Curvature
	model     model
	dual      dual
	history   history
	lambda    float64
	// fresh says that the model is anchored at X. Otherwise staleCost is the time that
	// its staleness has cost so far.
	fresh     bool
	staleCost float64
	// hessianScale is the loss's curvature over the model's, and misfit the share of the
	// violation that the model's gradient missed by. Both are from the last step.
	hessianScale, misfit float64
	// firstMisfit is that of the last step to open a solve, which is by far its longest.
	firstMisfit float64
	// inflation, at least 1, multiplies the model's Hessian too. See [Solver.search].
	inflation float64
	// noise is a change in the objective that may be mere rounding.
	noise float64

	trial, trialGradient, step []float64
}

// New returns a solver at the given intercepts.
func New(
	ctx context.Context, source objective.Source, layout *blocks.Layout, intercepts []float64, curvature Curvature,
) *Solver {
	s := &Solver{ctx: ctx, curvature: curvature, lambda: math.NaN(), inflation: 1}
	s.Set = blocks.NewSet(layout, len(intercepts))
	s.local = objective.NewLocal(source, s.Set, curvature != Varying)
	s.model = model{ctx: ctx, set: s.Set, local: s.local, budget: &s.Budget, work: &s.Work}
	s.history.logarithmic = layout.Alpha == 0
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

func (s *Solver) evaluate(gradient, x []float64) float64 {
	s.Work.Evaluations++
	return s.local.Evaluate(gradient, x)
}

// Move jumps to x.
func (s *Solver) Move(x []float64) {
	copy(s.X, x)
	s.Loss = s.evaluate(s.Gradient, s.X)
	if s.curvature == Varying || math.IsNaN(s.lambda) {
		s.anchor()
	}
}

// Reload evaluates the loss anew, since it has changed for a solve at lambda. If that is a new λ,
// the point joins the history first, with the gradient that it was a solution for.
func (s *Solver) Reload(lambda float64) {
	if lambda != s.lambda {
		s.history.record(s.lambda, s.X, s.Gradient)
	}
	s.Loss, s.fresh = s.evaluate(s.Gradient, s.X), false
}

// Slide jumps to x, which the loss cannot tell from X. So its gradient and its model still hold.
func (s *Solver) Slide(x []float64) { copy(s.X, x) }

// anchor moves the quadratic model to X.
func (s *Solver) anchor() {
	s.Work.Anchors++
	s.local.Anchor()
	s.model.factor.outdate(s.local.Stored())
	s.fresh, s.staleCost, s.hessianScale = true, 0, 1
}

// Admit adds blocks to the working set, at zero.
func (s *Solver) Admit(list []int32) {
	first := len(s.Set.Terms)
	for _, block := range list {
		s.Set.Add(block)
	}
	s.Work.Admissions += len(list)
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
		s.Loss, s.fresh = s.evaluate(s.Gradient, s.X), false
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
	if s.Set.Layout.HasProximal {
		s.local.Prepare()
	}
	worst, _ := violations(s.Set, s.X, gradient, blocks.At(lambda), s.local.Diagonal)
	return worst
}

// approximateSteps is the most that an approximate Hessian may take at one λ. Exact products cost about as much.
const approximateSteps = 25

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
	if s.solveInRows(tol, arriving) {
		return true
	}
	if arriving && s.predict(tol) {
		violation = s.Violation(lambda)
	}
	// Three steps in a row that gain nothing, each from a fresh model, mean that only rounding is left.
	best, previous, idle := math.Inf(1), math.Inf(1), 0
	for step := 0; violation > tol && idle < 3 && s.Budget > 0 && s.ctx.Err() == nil; step++ {
		if step == approximateSteps && s.local.Approximate() {
			s.local.Refine()
			s.anchor()
		}
		s.refresh(step, violation > 0.5*previous)
		wasFresh := s.fresh || s.curvature != Varying
		s.model.start(s.X, s.Gradient, lambda, s.hessianScale*s.inflation)
		s.model.minimise(s.innerTolerance(tol, violation, step == 0 && arriving))
		gain := s.search(violation)
		if step == 0 && arriving {
			s.firstMisfit = s.misfit
		}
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
// would. Until the Hessian is stored, anchoring costs no more than a pass.
func (s *Solver) refresh(step int, slow bool) {
	if s.curvature != Varying || s.fresh {
		return
	}
	costs := s.local.Costs()
	stepCost, anchorCost := costs.Evaluate+s.model.cost(), costs.Hessian+s.model.factor.cost()
	if s.Set.Layout.Concave && !s.local.Approximate() {
		// The model's age can decide which local minimum is found, so it must not depend on how X is
		// stored. These are about the costs of dense columns.
		stepCost, anchorCost = 1, 2+float64(s.Set.Len())/16
	}
	if step > 0 {
		s.staleCost += stepCost
	}
	if step > 0 && s.local.ByRuns() && s.misfit < 0.01 {
		return // the step was so short that the Hessian has hardly changed
	}
	slow = slow && (step == 1 || !s.local.Approximate()) // later, the approximation is to blame
	if slow || !s.local.Stored() || s.staleCost >= anchorCost {
		s.anchor()
	}
}

// innerTolerance solves a model no further than the loss is likely to agree with it.
func (s *Solver) innerTolerance(tol, violation float64, first bool) float64 {
	switch {
	case s.curvature == Constant:
		return max(0.8*tol, 1e-9*violation)
	case s.local.Approximate():
		return max(0.5*tol, 0.05*violation)
	case s.local.Stored():
		return max(0.3*tol, 0.003*violation)
	case first && s.firstMisfit*violation > tol:
		// Another step will be needed anyway, and it can take what this one leaves.
		return max(0.7*tol, min(0.1, 4*s.firstMisfit)*violation)
	}
	return max(0.7*tol, min(0.1, s.misfit)*violation)
}

// violations returns the largest violation of any term, and that of any at zero.
// Only a term with a Proximal needs the Hessian's diagonal.
func violations(set *blocks.Set, x, gradient []float64, at blocks.Strength, diagonal []float64) (float64, float64) {
	set.Touch(x, at)
	if set.Plain() {
		return set.PlainViolations(x, gradient, at.Lambda)
	}
	var worst, entering float64
	for i := range set.Terms {
		t := &set.Terms[i]
		var v float64
		switch {
		case t.Proximal != nil:
			v = set.Violation(t, x, gradient, at, diagonal[t.Lo])
		case t.Hi-t.Lo == 1:
			v = set.ScalarViolation(t, x[t.Lo], gradient[t.Lo], at.Lambda)
		default:
			v = set.Violation(t, x, gradient, at, 0)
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
