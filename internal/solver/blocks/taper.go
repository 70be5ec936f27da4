package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
)

// A tapered penalty lies under its tangent in the block's norm, and has the same optimality conditions
// where they touch. That tangent is a lasso or a group lasso. So a term with a Taper carries the
// tangent's weight in its Mix, and all that serves those serves it too (Zou and Li 2008).

// Size returns the norm of t's coordinates in x, which covers the whole set.
func (t *Term) Size(x []float64) float64 {
	if t.Hi-t.Lo == 1 {
		return math.Abs(x[t.Lo])
	}
	return math.Sqrt(kernel.Dot(x[t.Lo:t.Hi], x[t.Lo:]))
}

// Threshold returns the slope at zero of a term with a Taper, which places the taper's ends.
func (t *Term) Threshold(at Strength) float64 { return at.Lambda * at.Unit * t.Kink }

// Touch gives each term with a Taper the weight of its tangent at x.
func (s *Set) Touch(x []float64, at Strength) {
	for i := 0; s.Layout.HasTaper && i < len(s.Terms); i++ {
		t := &s.Terms[i]
		if t.Taper == nil {
			continue
		}
		if t.Hi-t.Lo == 1 {
			t.L1 = t.Kink * t.Taper.Share(math.Abs(x[t.Lo]), t.Threshold(at))
		} else {
			t.Norm = t.Kink * t.Taper.Share(t.Size(x), t.Threshold(at))
		}
	}
}

// taperChange is the tapered part of [Set.Change] over λ, given the change in t's squared norm.
func (t *Term) taperChange(from, to []float64, square float64, at Strength) float64 {
	a, b := t.Size(from), t.Size(to)
	if a+b == 0 {
		return 0
	}
	return t.Kink * t.Taper.MeanShare(a, b, t.Threshold(at)) * square / (a + b)
}

// Concavity returns minus the least second derivative of t's penalty anywhere, at lambda.
func (t *Term) Concavity(lambda float64) float64 {
	switch {
	case t.Proximal != nil:
		return t.Proximal.Concavity()
	case t.Taper != nil:
		return t.Taper.Concavity() - lambda*t.Ridge
	}
	return -lambda * t.Ridge
}

// SetDrift sets Drift for a loss of the given curvature h. On orthogonal columns, a coefficient
// in a taper moves To·h/((To − From)·h − 1) times as fast along the path as the lasso's would. For least
// squares that is γ/(γ − 1) for MCP and γ/(γ − 2) for SCAD (Lee and Breheny 2015).
func (l *Layout) SetDrift(curvature float64) {
	for i := range l.forms {
		f := &l.forms[i]
		taper := mix.Taper(f.Taper)
		if f.Concavity() == 0 {
			continue
		}
		if f.Proximal != nil {
			taper.To = 1 / f.Concavity()
		}
		l.Drift = max(l.Drift, taper.To*curvature/max(0, (taper.To-taper.From)*curvature-1))
	}
}
