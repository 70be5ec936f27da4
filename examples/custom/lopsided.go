package main

// lopsided is the lasso with a dearer price on negative coefficients.
type lopsided struct{ negative float64 }

func (lopsided) String() string { return "lopsided lasso" }

func (p lopsided) Value(b []float64) (sum float64) {
	for _, v := range b {
		sum += max(v, -p.negative*v)
	}
	return sum
}

func (p lopsided) Prox(b []float64, t float64) {
	for j, v := range b {
		b[j] = max(0, v-t) + min(0, v+p.negative*t)
	}
}
