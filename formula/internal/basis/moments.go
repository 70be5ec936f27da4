package basis

// Moments accumulates a mean and a sum of squares about it (Welford, 1962).
type Moments struct {
	N       int
	Mean    float64
	Squares float64
}

// Add includes one value.
func (m *Moments) Add(x float64) {
	m.N++
	step := x - m.Mean
	m.Mean += step / float64(m.N)
	m.Squares += step * (x - m.Mean)
}
