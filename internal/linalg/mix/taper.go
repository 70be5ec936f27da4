package mix

import "math"

// A Taper bends the penalty t·u on a size u ≥ 0 into a concave one. Its slope is t up to
// u = From·t, falls linearly to zero at u = To·t, and stays there.
type Taper struct{ From, To float64 }

// Concavity returns minus the second derivative where the slope falls, or 0 for the zero Taper.
func (p Taper) Concavity() float64 {
	if p == (Taper{}) {
		return 0
	}
	return 1 / (p.To - p.From)
}

// Bends reports whether the slope is falling at u.
func (p Taper) Bends(u, t float64) bool { return p.From*t < u && u < p.To*t }

// Share returns the slope at u, divided by t.
func (p Taper) Share(u, t float64) float64 {
	switch {
	case u <= p.From*t:
		return 1
	case u >= p.To*t:
		return 0
	}
	return (p.To - u/t) / (p.To - p.From)
}

// MeanShare returns the mean of Share between a and b. Times t·(b − a) it is the change in the
// penalty, free of the cancellation that would hide a short step's gain.
func (p Taper) MeanShare(a, b, t float64) float64 {
	from, to := p.From*t, p.To*t
	if a == b || a >= to && b >= to || a <= from && b <= from {
		return p.Share(a, t)
	}
	low, high := min(max(a, from), to), min(max(b, from), to)
	return (min(b, from) - min(a, from) + (high-low)*p.Share((low+high)/2, t)) / (b - a)
}

// Tapered is a [Mix] without an ℓ1 part, whose norm the Taper bends unless it is zero.
type Tapered struct {
	Mix
	Taper
}

// Value returns the penalty at b.
func (m Tapered) Value(b []float64) float64 {
	if m.Taper == (Taper{}) {
		return m.Mix.Value(b)
	}
	return m.ofSize(length(b))
}

func (m Tapered) ofSize(u float64) float64 { return m.Norm*u*m.MeanShare(0, u, m.Norm) + m.Ridge*u*u/2 }

// Prox replaces b with a u that minimises ‖u − b‖²/2 + step·Value(u). That is the firm threshold
// of b's length while the problem is convex, and a hard one for longer steps.
func (m Tapered) Prox(b []float64, step float64) {
	if m.Taper == (Taper{}) {
		m.Mix.Prox(b, step)
		return
	}
	z, t, curve := length(b), m.Norm, 1+step*m.Ridge
	soft := min(max(0, z-step*t)/curve, m.From*t)
	u := max(z/curve, m.To*t)
	objective := func(u float64) float64 { return (u-z)*(u-z)/2 + step*m.ofSize(u) }
	switch bend := step * m.Concavity(); {
	case bend < curve && soft < m.From*t:
		u = soft
	case bend < curve:
		u = min(max(soft, (z-bend*m.To*t)/(curve-bend)), z/curve)
	case objective(soft) <= objective(u):
		u = soft
	}
	for i := 0; z > 0 && i < len(b); i++ {
		b[i] *= u / z
	}
}

func length(b []float64) float64 {
	var square float64
	for _, x := range b {
		square += x * x
	}
	return math.Sqrt(square)
}
