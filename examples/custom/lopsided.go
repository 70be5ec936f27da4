package main

import "github.com/lariat-stats/lariat/penalty"

// lopsided is the lasso with a higher price on negative coefficients. Its description
// gives its form, from which Value and Prox follow.
type lopsided struct{ negative float64 }

func (lopsided) String() string { return "lopsided lasso" }

func (p lopsided) Describe() penalty.Description {
	return penalty.Description{Of: p, Form: penalty.Form{Proximal: slopes{below: p.negative, above: 1}}}
}

func (p lopsided) Value(b []float64) float64   { return penalty.ValueOf(p, b) }
func (p lopsided) Prox(b []float64, t float64) { penalty.ProxOf(p, b, t) }

// slopes is the [penalty.Proximal] λ·Σ max(above·b, −below·b).
type slopes struct{ below, above float64 }

func (s slopes) Value(b []float64, lambda float64) (sum float64) {
	for _, v := range b {
		sum += lambda * max(s.above*v, -s.below*v)
	}
	return sum
}

// Prox is the soft threshold, with a different width on each side of zero.
func (s slopes) Prox(b []float64, lambda, step float64) {
	for j, v := range b {
		b[j] = max(0, v-step*lambda*s.above) + min(0, v+step*lambda*s.below)
	}
}

// Concavity is 0 because the penalty is convex.
func (slopes) Concavity() float64 { return 0 }
