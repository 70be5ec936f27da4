package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
)

// whySearchStops says whether the automatic grid of a search for pairs should end with its latest
// solution. Far more pairs than rows can fit any response, at great cost and to no purpose. So it ends
// once the estimated held-out deviance has been above its least while λ fell by a factor of two.
func (f *fit) whySearchStops() Stop {
	const mostPairs, mostColumns, fall = 500, 20_000, 2
	s, solutions := f.search, f.path.Solutions
	if s == nil || !s.endsItself || f.null.final {
		return Complete
	}
	last := solutions[len(solutions)-1]
	s.risks = append(s.risks, f.risk(last))
	best := solutions[slices.Index(s.risks, slices.Min(s.risks))]
	switch {
	case best.Lambda > fall*last.Lambda:
		return Overfitted
	case len(f.bookmark().active) > mostPairs || len(last.Support) > s.pool.Starts[0]+mostColumns:
		return TooLarge
	}
	return Complete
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
	r := f.held.Residual()
	noise := kernel.Dot(r, r) / outputs / curvature
	if f.family.Response.HasClasses() {
		// Their dispersion is known, and the residuals understate it as the classes come apart.
		noise = max(noise, kernel.Dot(f.held.Weights, f.held.Weights))
	}
	return s.Deviance + df*noise*(1+left)/(left*left)
}

// freedom estimates the degrees of freedom of the solver's point. A block has one for its length. Each
// other direction has the share h/(h + κ), where the loss curves by h and the penalty by κ. A pair's
// copies of its main effects are not counted.
func (f *fit) freedom(lambda, curvature float64) (df float64) {
	set := f.solver.Set
	for _, t := range set.Terms[len(f.null.intercepts):] {
		x := f.solver.X[t.Lo:t.Hi]
		if blocks.IsZero(x) {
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
		directions := float64(len(x))
		if pair := f.nameOf(t.Block).pair; pair >= 0 {
			directions = min(directions, float64(f.layout.Span*f.search.Products(pair)))
		}
		df += 1 + shares/float64(len(x))*(directions-1)
	}
	return df
}
