package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// A duality bounds how far the solver's objective is from the least.
//
// By the Fenchel–Young inequality, the gap at a dual point u is the loss's Bregman
// divergence between η and u, plus the penalty's share; see [blocks.Conjugate].
// The solver's residual r would do for u, but that it scores over the level, and
// that the free columns' gradient is not quite zero. So u is scale·(r + d), where
// d cancels that gradient. Only d's length is needed, so no penalised column is read.
//
// For least squares, d is a projection. For the binomial that could take a
// probability outside [0, 1]. There d is r₀ times a number from 0 to 2·blend in each
// row, where r₀ is the residual at the start of the path, so that each row of u is
// a convex combination of r, r₀ and zero.
type duality struct {
	*fit
	free    freeColumns
	origin  origin
	penalty blocks.Conjugate
	// reach bounds the change in any score for a d of unit length, and spread times
	// 1/λ the sum of the changes in the squared terms' conjugates.
	reach, spread float64
}

// An origin is the start of a binomial path.
type origin struct {
	x, gradient []float64 // of the free columns
	loss        float64
	length      float64 // of r₀
	// blend is what it takes to cancel r₀'s own gradient.
	blend float64
}

// A dualPoint is scale times a vector within drift of the solver's residual.
type dualPoint struct{ scale, drift, gap float64 }

// newDuality must be called at the start of the path.
func newDuality(f *fit) *duality {
	d := &duality{fit: f}
	if f.family.Quadratic {
		d.free.forSquares(f)
	} else {
		d.free.forBinomial(f)
		s := f.solver
		d.origin = origin{
			x: slices.Clone(s.X), gradient: slices.Clone(s.Gradient), loss: s.Loss,
			length: f.residualLength(), blend: d.free.largestStep(),
		}
	}
	for group := int32(0); len(d.free.cols) > 0 && int(group) < f.layout.Groups; group++ {
		if f.layout.Penalised(group) {
			norm, slope := f.layout.Norm(group), f.layout.Slope(group)
			d.reach, d.spread = max(d.reach, norm*slope), d.spread+norm*norm*slope
		}
	}
	d.spread /= 2 * f.layout.Form(0).Ridge
	return d
}

// residualLength bounds the weighted length of a binomial fit's residual at the start.
func (f *fit) residualLength() float64 {
	rows := f.held
	if rows == nil {
		return math.Sqrt(f.null.residual) // no logistic residual exceeds 1
	}
	var square float64
	for i, r := range rows.Residual() {
		if w := rows.Weights[i]; w > 0 {
			square += r * r / w
		}
	}
	return math.Sqrt(square)
}

// gap returns the duality gap of a point at which zero is optimal outside the working set.
func (d *duality) gap(lambda float64) float64 {
	// By convexity, since the divergence is zero at a scale of 1 and at most the loss at 0.
	chord := func(scale float64) float64 { return (1 - scale) * d.solver.Loss }
	return d.point(lambda, d.layout.Level(lambda), chord).gap
}

// point returns the best of a few dual points, given the largest score outside the
// working set. Divergence bounds the binomial loss's for a multiple of its residual.
func (d *duality) point(lambda, outside float64, divergence func(scale float64) float64) dualPoint {
	s, level := d.solver, d.layout.Level(lambda)
	drift, blend, excess := d.correction()
	d.penalty.Measure(s.Set, s.X, s.Gradient, lambda, drift)
	best := dualPoint{gap: s.Loss + d.penalty.Penalty} // the loss is never negative
	try := func(scale, extra float64) {
		scale = min(scale, 1/(1+2*blend))
		gap := d.penalty.Gap(scale) + extra
		if share := 2 * scale * blend; d.family.Quadratic {
			gap += (1-scale)*(1-scale)*s.Loss + excess
		} else {
			gap += (1-share)*divergence(min(1, scale/(1-share))) + share*(s.Loss+d.divergenceAtOrigin())
		}
		if gap < best.gap {
			best = dualPoint{scale, drift, max(0, gap)}
		}
	}
	switch worst := max(d.penalty.Worst, outside+d.reach*drift); {
	case worst <= level:
		try(1, 0)
	case level > 0:
		try(level/worst, 0)
	}
	if d.layout.Form(0).Ridge > 0 && lambda > 0 && outside <= level {
		// A squared term makes every point feasible.
		try(1, d.spread*drift*drift/lambda)
	}
	return best
}

// correction sizes the d that cancels the free columns' gradient. For least
// squares, excess is what fitting those columns exactly would take off the loss.
func (d *duality) correction() (drift, blend, excess float64) {
	if !d.family.Quadratic {
		blend = d.free.largestStep() / max(0, 1-d.origin.blend)
		return 2 * blend * d.origin.length, blend, 0
	}
	var square float64
	for k := range d.null.outputs {
		square += kernel.Dot(d.free.newtonStep(k), d.free.gradient)
	}
	// The columns are centred, so a change in an intercept moves no score.
	intercepts := d.solver.Gradient[:len(d.null.intercepts)]
	return math.Sqrt(max(0, square)), 0, (square + kernel.Dot(intercepts, intercepts)) / 2
}

// divergenceAtOrigin bounds the loss's Bregman divergence for the dual point r₀.
func (d *duality) divergenceAtOrigin() float64 {
	sum := d.solver.Loss - d.origin.loss + d.origin.length*d.penalty.Extent
	for c, g := range d.origin.gradient {
		sum -= g * (d.solver.X[c] - d.origin.x[c])
	}
	return sum
}

// hasGap reports whether a gap is known at lambda. At zero it would take a
// factorisation of all the columns.
func (f *fit) hasGap(lambda float64) bool {
	return f.duality != nil && (lambda > 0 || len(f.solver.Set.Terms) == f.duality.free.terms)
}

// reportGap completes the solution at the solver's point.
func (f *fit) reportGap(s *Solution) {
	switch {
	case f.null.final && f.whyNoGap() == "":
		s.Gap = 0
	case f.hasGap(s.Lambda):
		s.Gap = f.duality.gap(s.Lambda)
		if f.opts.GapTol > 0 {
			s.Converged = s.Gap <= f.opts.GapTol*f.null.loss
		}
	}
}

// minimise solves over the working set, by the stopping rule in force. It reports
// whether there was anything to do.
func (f *fit) minimise(lambda float64) (moved bool) {
	f.tuneRandom(lambda)
	if f.opts.GapTol == 0 || !f.hasGap(lambda) {
		return f.solve(f.solver, lambda, f.tolerance(lambda))
	}
	const margin = 0.9 // for the rounding that a change of working set brings
	target := margin * f.opts.GapTol * f.null.loss
	for stalled := false; !stalled; moved = true {
		// Near the solution, the gap falls at least in proportion to the violation.
		gap, violation := f.duality.gap(lambda), f.solver.Violation(lambda)
		if gap <= target || !f.solver.Solve(lambda, violation*target/gap/2) {
			break
		}
		stalled = !(f.solver.Violation(lambda) < violation/2)
	}
	return moved
}
