package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/mix"
)

// custom reports whether t is under a penalty known only by its methods.
func (s *Set) custom(t *Term) bool { return s.Layout.Custom != nil && t.Factor != 0 }

// Value returns the penalty at x, for λ = 1.
func (s *Set) Value(x []float64) (sum float64) {
	for i := range s.Terms {
		if t := &s.Terms[i]; s.custom(t) {
			sum += t.Factor * s.Layout.Custom.Value(x[t.Lo:t.Hi])
		} else {
			sum += t.Value(x[t.Lo:t.Hi])
		}
	}
	return sum
}

// Change returns Value(to) − Value(from), without the cancellation that would
// hide a small step's gain.
func (s *Set) Change(from, to []float64) (sum float64) {
	for i := range s.Terms {
		t := &s.Terms[i]
		if s.custom(t) {
			sum += t.Factor * (s.Layout.Custom.Value(to[t.Lo:t.Hi]) - s.Layout.Custom.Value(from[t.Lo:t.Hi]))
			continue
		}
		var abs, square, before float64
		for c := t.Lo; c < t.Hi; c++ {
			a, b := from[c], to[c]
			abs += math.Abs(b) - math.Abs(a)
			square += (b - a) * (b + a)
			before += a * a
		}
		sum += t.L1*abs + t.Ridge*square/2
		if t.Norm != 0 && square != 0 {
			sum += t.Norm * square / (math.Sqrt(before) + math.Sqrt(max(0, before+square)))
		}
	}
	return sum
}

// Prox applies the proximal map of step times t's penalty and bounds to z,
// which holds just t's coordinates.
func (s *Set) Prox(t *Term, z []float64, step float64) {
	switch {
	case s.custom(t):
		s.Layout.Custom.Prox(z, step*t.Factor)
	case s.Lower != nil && t.Norm != 0:
		s.boundedProx(t, z, step)
	default:
		t.Mix.Prox(z, step)
	}
	if s.Lower != nil {
		for i := range z {
			z[i] = s.Clamp(t.Lo+int32(i), z[i])
		}
	}
}

// boundedProx leaves z so that clamping it gives the proximal point. That point
// is clamp(a·z) after soft thresholding, where 1/a = 1 + ridge + norm/‖clamp(a·z)‖.
func (s *Set) boundedProx(t *Term, z []float64, step float64) {
	for i := range z {
		z[i] = mix.Shrink(z[i], step*t.L1)
	}
	low, high := 0.0, 1/(1+step*t.Ridge)
	for range 60 {
		a, square := (low+high)/2, 0.0
		for i := range z {
			x := s.Clamp(t.Lo+int32(i), a*z[i])
			square += x * x
		}
		if math.Sqrt(square)*(1/a-1-step*t.Ridge) > step*t.Norm {
			low = a
		} else {
			high = a
		}
	}
	kernel.Centre(z, z, 0, low, nil)
}

// Violation returns the distance from minus t's gradient to the subgradients of
// its penalty and bounds at x. Both slices cover the whole set. Curvature is a
// rough second derivative of the loss, which only a custom penalty needs.
func (s *Set) Violation(t *Term, x, gradient []float64, lambda, curvature float64) float64 {
	if s.custom(t) {
		return s.customViolation(t, x[t.Lo:t.Hi], gradient[t.Lo:t.Hi], lambda, curvature)
	}
	if t.Hi-t.Lo == 1 {
		return s.ScalarViolation(t, x[t.Lo], gradient[t.Lo], lambda)
	}
	smooth, slack := lambda*t.Ridge, 0.0
	if length := math.Sqrt(kernel.Dot(x[t.Lo:t.Hi], x[t.Lo:])); length > 0 {
		smooth += lambda * t.Norm / length
	} else {
		slack = lambda * t.Norm
	}
	var square float64
	for c := t.Lo; c < t.Hi; c++ {
		excess := s.excess(c, x[c], gradient[c]+smooth*x[c], lambda*t.L1)
		square += excess * excess
	}
	return max(0, math.Sqrt(square)-slack)
}

// ScalarViolation is Violation for a single coefficient under a built-in penalty.
func (s *Set) ScalarViolation(t *Term, x, gradient, lambda float64) float64 {
	return s.excess(t.Lo, x, gradient+lambda*t.Ridge*x, lambda*t.L1)
}

// excess returns the steepest allowed descent of g·x + kink·|x| along coordinate c.
func (s *Set) excess(c int32, x, g, kink float64) float64 {
	if x == 0 {
		g = mix.Shrink(g, kink)
	} else {
		g += math.Copysign(kink, x)
	}
	if s.Lower != nil && (g > 0 && x <= s.Lower[c] || g < 0 && x >= s.Upper[c]) {
		return 0
	}
	return math.Abs(g)
}

// customViolation measures the speed of a short proximal gradient step, which
// tends to the distance as the step shrinks.
func (s *Set) customViolation(t *Term, x, gradient []float64, lambda, curvature float64) float64 {
	step := 1e-2 / curvature
	if length := math.Sqrt(kernel.Dot(x, x)); length > 0 && lambda > 0 {
		step = min(step, 1e-3*length/lambda) // for a penalty that curves more than the loss
	}
	s.stepped = append(s.stepped[:0], x...)
	z := s.stepped
	kernel.Axpy(-step, gradient, z)
	s.Prox(t, z, step*lambda)
	return math.Sqrt(kernel.Dist2(z, 1, x)) / step
}
