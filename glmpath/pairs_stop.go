package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// whySearchStops says whether the automatic grid of a search for pairs should end with its latest
// solution. Far more pairs than rows can fit any response, at great cost and to no purpose. So it ends
// once the estimated held-out deviance has been above its least while λ fell 2.5-fold, or sooner if it is
// far above, or if the model is so large that each further step is dear.
func (f *fit) whySearchStops() Stop {
	const mostPairs, mostColumns, large = 500, 20_000, 500
	s, solutions := f.search, f.path.Solutions
	if s == nil || !s.endsItself || f.null.final {
		return Complete
	}
	last := solutions[len(solutions)-1]
	s.risks = append(s.risks, f.risk(last))
	best := slices.Index(s.risks, slices.Min(s.risks))
	fall := solutions[best].Lambda / last.Lambda
	rise := (s.risks[len(s.risks)-1] - s.risks[best]) / s.risks[best]
	switch {
	case fall > 2.5 || fall > 1.7 && rise > 0.05 || rise > 0 && f.nonzero() > max(large, f.rows/4):
		return Overfitted
	case len(f.bookmark().active) > mostPairs || len(last.Support) > s.pool.Starts[0]+mostColumns:
		return TooLarge
	}
	return Complete
}

// isOverfitted reports whether the automatic grid of a [Problem.Overcomplete] fit should end with its
// latest solution. The margin is wide, since the choice of λ is cross-validation's to make. The freedom of
// single coefficients is counted as the lasso's, so a penalty of another kind has no such end. Nor has
// the pinball loss, whose curvature is unknown.
func (f *fit) isOverfitted() bool {
	const fall = 4
	form, solutions := f.penalty.Form, f.path.Solutions
	if !f.prob.Overcomplete || f.opts.MinRatio != 0 || f.search != nil || f.pinball != nil || f.null.final {
		return false
	}
	if form.Ridge > 0 || form.Proximal != nil || f.layout.Concave || f.held == nil && !f.family.Quadratic {
		return false
	}
	last := solutions[len(solutions)-1]
	f.risks = append(f.risks, f.risk(last))
	best := slices.Index(f.risks, slices.Min(f.risks))
	return best >= 0 && solutions[best].Lambda > fall*last.Lambda
}

// risk estimates the held-out deviance of the solver's point, as in Takeuchi's criterion. Each degree of
// freedom adds twice Σ (∂L/∂η)² over the loss's curvature, and more as they near the number of rows.
func (f *fit) risk(s Solution) float64 {
	curvature, outputs, rows := f.null.curvature, float64(f.null.outputs), float64(f.rows)
	if !f.family.Quadratic && !f.family.Robust {
		curvature = kernel.Sum(f.held.Curve()) / outputs
	}
	df := f.freedom(s.Lambda, curvature)
	left := 1 - df/outputs/rows
	if !(left > 0 && curvature > 0) {
		return math.Inf(1)
	}
	noise := s.Deviance / outputs / rows // as it is for least squares, whose rows may not be at hand
	if f.held != nil {
		noise = kernel.Dot(f.held.Residual(), f.held.Residual()) / outputs / curvature
	}
	if f.family.Response.HasClasses() {
		// Their dispersion is known, and the residuals understate it as the classes come apart.
		noise = max(noise, kernel.Dot(f.held.Weights, f.held.Weights))
	}
	return s.Deviance + df*noise*(1+left)/(left*left)
}

// freedom estimates the degrees of freedom of the solver's point. A block has one for its length. Each
// other direction has the share h/(h + κ), where the loss curves by h and the penalty by κ. A pair's
// copies of its main effects count only as far as there are main columns left for them to stand for.
func (f *fit) freedom(lambda, curvature float64) (df float64) {
	set, copies, spare := f.solver.Set, 0.0, math.Inf(1)
	if f.search != nil {
		spare = float64(f.search.pool.Starts[0] * f.null.outputs)
	}
	for _, effect := range f.randomEffects() {
		df += effect.Freedom
	}
	for _, t := range set.Terms[len(f.null.intercepts):] {
		x := f.solver.X[t.Lo:t.Hi]
		if blocks.IsZero(x) || f.random != nil && f.random.of[set.Column[t.Lo]] != nil {
			continue
		}
		kappa := lambda * (t.Ridge + t.Norm/math.Sqrt(kernel.Dot(x, x)))
		var shares float64
		for c := t.Lo; c < t.Hi; c++ {
			norm := f.layout.Scaling.Norm(int(set.Column[c]))
			if h := curvature * norm * norm; t.L1 == 0 || f.solver.X[c] != 0 {
				shares += h / (h + kappa)
			}
		}
		if t.L1+t.Norm == 0 {
			df += shares // It is only shrunk.
			continue
		}
		size := float64(len(x))
		own := size
		if f.search != nil && f.nameOf(t.Block).pair >= 0 {
			own = min(size, float64(f.layout.Span*f.search.Products(f.nameOf(t.Block).pair)))
		} else {
			spare -= size
		}
		df, copies = df+1+shares/size*(own-1), copies+shares/size*(size-own)
	}
	return df + min(copies, spare)
}
