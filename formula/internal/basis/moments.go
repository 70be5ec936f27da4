package basis

// Moments accumulates a weighted mean and a sum of squares about it (Welford, 1962).
type Moments struct {
	Weight  float64 // in all
	Mean    float64
	Squares float64
}

// Add includes one value, whose weight is positive. Both updates use differences from
// the running mean, so a column far from zero loses no digits.
func (m *Moments) Add(x, weight float64) {
	m.Weight += weight
	step := x - m.Mean
	m.Mean += step / (m.Weight / weight)
	m.Squares += weight * step * (x - m.Mean)
}
