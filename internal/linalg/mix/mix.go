// Package mix holds the one formula behind all the built-in penalties.
package mix

import "math"

// A Mix is the penalty L1·‖b‖₁ + Norm·‖b‖ + Ridge·‖b‖²/2 on a block b.
type Mix struct{ L1, Norm, Ridge float64 }

// Value returns the penalty at b.
func (m Mix) Value(b []float64) float64 {
	var abs, square float64
	for _, x := range b {
		abs += math.Abs(x)
		square += x * x
	}
	return m.L1*abs + m.Norm*math.Sqrt(square) + m.Ridge*square/2
}

// Prox replaces b with the u that minimises ‖u − b‖²/2 + t·Value(u).
func (m Mix) Prox(b []float64, t float64) {
	var square float64
	for i, x := range b {
		b[i] = Shrink(x, t*m.L1)
		square += b[i] * b[i]
	}
	factor := 1 / (1 + t*m.Ridge)
	if m.Norm > 0 && square > 0 {
		factor *= max(0, 1-t*m.Norm/math.Sqrt(square))
	}
	for i := range b {
		b[i] *= factor
	}
}

// Shrink is the soft threshold: it moves x towards zero by t, and stops there.
func Shrink(x, t float64) float64 {
	switch {
	case x > t:
		return x - t
	case x < -t:
		return x + t
	}
	return 0
}
