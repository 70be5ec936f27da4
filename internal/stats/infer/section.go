package infer

import (
	"math"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A section is the loss as a function of one coefficient b, along the line
//
//	η(b) = η + (b − origin)·d.
//
// The direction d is what the other columns leave of the coefficient's own, so that
// their coefficients follow it as they would in a refit, to first order. Unlike a
// standard error, a section shows how lopsided a few events make the likelihood.
type section struct {
	loss      family.Loss
	eta       []float64
	direction []float64
	origin    float64

	moved, grad []float64 // η(b) and the loss's gradient there, for the last b
}

// newSection returns the line through eta, where the coefficient is origin. It keeps its
// arguments, and only one goroutine may use the loss.
func newSection(loss family.Loss, eta, direction []float64, origin float64) *section {
	return &section{
		loss: loss, eta: eta, direction: direction, origin: origin,
		moved: make([]float64, len(eta)), grad: make([]float64, len(eta)),
	}
}

// at returns the loss at b, or +Inf where it overflows.
func (s *section) at(b float64) float64 {
	copy(s.moved, s.eta)
	kernel.Axpy(b-s.origin, s.direction, s.moved)
	return s.loss.Gradient(s.grad, s.moved)
}

// derivatives returns the slope gᵀd and the curvature Σ h·d² at the last b. The
// loss must not be coupled.
func (s *section) derivatives() (slope, curvature float64) {
	slope = kernel.Dot(s.grad, s.direction)
	s.loss.Hessian(s.grad, s.moved)
	kernel.Mul(s.grad, s.grad, s.direction)
	return slope, kernel.Dot(s.grad, s.direction)
}

// A minimum is the lowest point of a section.
type minimum struct {
	*section
	estimate, value, information float64
	// dispersion divides every difference in the loss.
	dispersion float64
}

// minimise takes Newton steps from the origin, halved until the loss falls. It ends
// when a step would gain nothing, which also stops a slide towards infinity.
func (s *section) minimise() minimum {
	const noGain = 1e-11
	m := minimum{section: s, estimate: s.origin, value: s.at(s.origin), dispersion: 1}
	for range maxSteps {
		var slope float64
		slope, m.information = s.derivatives()
		step := slope / m.information
		value := math.Inf(1)
		for ; value >= m.value; step /= 2 {
			if !(step*slope > noGain*m.value) || math.IsInf(step, 0) {
				return m
			}
			value = s.at(m.estimate - step)
		}
		// The loop has halved the step once more since it succeeded.
		m.estimate, m.value = m.estimate-2*step, value
	}
	return m
}

// deviate returns how many standard normal deviates the estimate β lies from b, where
// the loss has the given value. With the information j at β, the likelihood ratio's
// signed root and Wald's statistic are
//
//	r = √(2·(L(b) − L(β))/φ),  u = |β − b|·√(j/φ).
//
// Where u is the larger, as for a few events where fewer are expected, r is the
// better. Where u is a little smaller it is the better, since many fitted columns
// inflate r. Where it is far smaller, as near separation, it is useless, and
//
//	r* = r + log(u/r)/r
//
// gives the saddlepoint approximation to the score's tail (Barndorff-Nielsen 1986).
// In it u is at least 1/√(2π), which makes the tail about exp(−r²/2). That is
// Chernoff's bound, and is exact for the most extreme outcome, where j vanishes.
func (m minimum) deviate(b, value float64) float64 {
	const leastShare = 0.85 // of r, down to which u is taken as it is
	r := math.Sqrt(max(0, 2*(value-m.value)/m.dispersion))
	u := math.Abs(m.estimate-b) * math.Sqrt(m.information/m.dispersion)
	if u >= r || r == 0 || math.IsInf(r, 1) {
		return forSkew(r, u, m.dispersion)
	}
	saddlepoint := r + math.Log(max(u, 1/math.Sqrt(2*math.Pi))/r)/r
	return max(0, min(saddlepoint, max(u, leastShare*r)))
}

// limit returns the end of the confidence interval on one side, ±1: the b whose
// deviate is reach. It takes secant steps in the distance from the estimate, and
// doubles or bisects where one would leave the bracket.
func (m minimum) limit(side, reach float64) float64 {
	const tolerance = 1e-7
	inside, outside := 0.0, math.Inf(1)
	last, lastExcess := 0.0, -reach
	distance := min(reach*math.Sqrt(m.dispersion/m.information), math.MaxFloat32)
	for range maxSteps {
		b := m.estimate + side*distance
		excess := m.deviate(b, m.at(b)) - reach
		switch {
		case math.Abs(excess) < tolerance:
			return b
		case excess < 0:
			inside = distance
		default:
			outside = distance
		}
		next := distance - excess*(distance-last)/(excess-lastExcess)
		if !(inside < next && next < outside) {
			next = min(2*distance, (inside+outside)/2)
		}
		last, lastExcess, distance = distance, excess, next
	}
	return m.estimate + side*outside
}
