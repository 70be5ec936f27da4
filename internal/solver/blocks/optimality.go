package blocks

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/mix"
)

// A Strength says how much of the penalty P there is: P(b; Lambda·Unit)/Unit. A
// solver that divides its whole objective by Unit passes λ/Unit as Lambda, which is
// all that a penalty proportional to λ needs to know.
type Strength struct{ Lambda, Unit float64 }

// At returns the strength of the penalty itself at lambda.
func At(lambda float64) Strength { return Strength{lambda, 1} }

// proximalValue returns the value at b of t's Proximal.
func (t *Term) proximalValue(b []float64, at Strength) float64 {
	return t.Proximal.Value(b, at.Lambda*at.Unit*t.Factor) / at.Unit
}

// Value returns the penalty at x, for λ = 1. No term may have a Proximal or a Taper.
func (s *Set) Value(x []float64) (sum float64) {
	for i := range s.Terms {
		t := &s.Terms[i]
		sum += t.Value(x[t.Lo:t.Hi])
	}
	return sum
}

// Change returns the penalty at to less that at from. It avoids the cancellation
// that would hide a small step's gain, by b² − a² = (b − a)(b + a) and
// ‖b‖ − ‖a‖ = (‖b‖² − ‖a‖²)/(‖b‖ + ‖a‖).
func (s *Set) Change(from, to []float64, at Strength) float64 {
	var sum, proximal float64
	if s.Plain() {
		for c, a := range from {
			t, b := &s.Terms[c], to[c]
			if a == b {
				continue
			}
			l1 := t.L1
			if t.Taper != nil {
				l1 = t.Kink * t.Taper.MeanShare(math.Abs(a), math.Abs(b), t.Threshold(at))
			}
			sum += l1*(math.Abs(b)-math.Abs(a)) + t.Ridge*((b-a)*(b+a))/2
		}
		return at.Lambda * sum
	}
	for i := range s.Terms {
		t := &s.Terms[i]
		if t.Proximal != nil {
			proximal += t.proximalValue(to[t.Lo:t.Hi], at) - t.proximalValue(from[t.Lo:t.Hi], at)
			continue
		}
		var abs, square, before float64
		for c := t.Lo; c < t.Hi; c++ {
			a, b := from[c], to[c]
			abs += math.Abs(b) - math.Abs(a)
			square += (b - a) * (b + a)
			before += a * a
		}
		if t.Taper != nil {
			sum += t.taperChange(from, to, square, at) + t.Ridge*square/2
			continue
		}
		sum += t.L1*abs + t.Ridge*square/2
		if t.Norm != 0 && square != 0 {
			sum += t.Norm * square / (math.Sqrt(before) + math.Sqrt(max(0, before+square)))
		}
	}
	return at.Lambda*sum + proximal
}

// Prox applies the proximal map of step times t's penalty and bounds to z,
// which holds just t's coordinates.
func (s *Set) Prox(t *Term, z []float64, at Strength, step float64) {
	switch {
	case t.Proximal != nil:
		t.Proximal.Prox(z, at.Lambda*at.Unit*t.Factor, step/at.Unit)
	case s.Lower != nil && t.Norm != 0:
		s.boundedProx(t, z, at.Lambda*step)
	default:
		t.Mix.Prox(z, at.Lambda*step)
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
	tooSmall := func(a float64) bool {
		var square float64
		for i := range z {
			x := s.Clamp(t.Lo+int32(i), a*z[i])
			square += x * x
		}
		return math.Sqrt(square)*(1/a-1-step*t.Ridge) > step*t.Norm
	}
	// Bounds may be far smaller than z, so it bisects on a log scale.
	low, high := 1e-60, 1/(1+step*t.Ridge)
	if !tooSmall(low) {
		clear(z)
		return
	}
	for range 60 {
		if a := math.Sqrt(low * high); tooSmall(a) {
			low = a
		} else {
			high = a
		}
	}
	kernel.Centre(z, z, 0, low, nil)
}

// Violation returns the distance from minus t's gradient to the subgradients of
// its penalty and bounds at x. Both slices cover the whole set. Curvature is a
// rough second derivative of the loss, which only a Proximal needs.
func (s *Set) Violation(t *Term, x, gradient []float64, at Strength, curvature float64) float64 {
	if t.Proximal != nil {
		return s.proximalViolation(t, x[t.Lo:t.Hi], gradient[t.Lo:t.Hi], at, curvature)
	}
	lambda := at.Lambda
	if t.Hi-t.Lo == 1 {
		return s.ScalarViolation(t, x[t.Lo], gradient[t.Lo], lambda)
	}
	// Off zero the norm has the gradient b/‖b‖. At zero it has a whole ball of subgradients.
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

// ScalarViolation is Violation for a single coefficient without a Proximal.
func (s *Set) ScalarViolation(t *Term, x, gradient, lambda float64) float64 {
	return s.excess(t.Lo, x, gradient+lambda*t.Ridge*x, lambda*t.L1)
}

// Plain reports whether every term is a single coefficient, with weights and no bounds.
func (s *Set) Plain() bool { return s.Widest == 1 && s.Lower == nil && !s.Layout.HasProximal }

// PlainViolations returns the largest violation in a [Set.Plain] set, and that of any term at zero.
func (s *Set) PlainViolations(x, gradient []float64, lambda float64) (worst, entering float64) {
	terms, gradient := s.Terms[:len(x)], gradient[:len(x)]
	for c, b := range x {
		t := &terms[c]
		if b == 0 {
			if v := math.Abs(gradient[c]) - lambda*t.L1; v > entering {
				entering = v
			}
		} else if v := math.Abs(gradient[c] + lambda*t.Ridge*b + math.Copysign(lambda*t.L1, b)); v > worst {
			worst = v
		}
	}
	return max(worst, entering), entering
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

// proximalViolation measures the speed of a short proximal gradient step,
// ‖prox(x − step·g) − x‖/step, which tends to the distance as the step shrinks.
func (s *Set) proximalViolation(t *Term, x, gradient []float64, at Strength, curvature float64) float64 {
	step := 1e-2 * min(1/curvature, at.Unit*LongestStep(t.Proximal))
	if length := math.Sqrt(kernel.Dot(x, x)); length > 0 && at.Lambda > 0 {
		step = min(step, 1e-3*length/at.Lambda) // for a penalty that curves more than the loss
	}
	s.stepped = append(s.stepped[:0], x...)
	z := s.stepped
	kernel.Axpy(-step, gradient, z)
	s.Prox(t, z, at, step)
	return math.Sqrt(kernel.Dist2(z, 1, x)) / step
}
