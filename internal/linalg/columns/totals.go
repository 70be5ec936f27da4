package columns

// Totals returns Σᵢ w[i]·x[i, j] for every column j, in one pass.
func Totals(s Store, w []float64) []float64 {
	_, p := s.Dims()
	totals := make([]float64, p)
	s.dots(totals, Sequence(0, p), nil, w, 0)
	return totals
}
