package columns

// Predict sets eta to intercept + Σ slopes[i]·(column support[i]).
func Predict(eta []float64, s Store, intercept float64, support []int, slopes []float64) {
	for i := range eta {
		eta[i] = intercept
	}
	cols := make([]int32, len(support))
	for i, j := range support {
		cols[i] = int32(j)
	}
	if len(eta) > 0 {
		s.combine(eta, cols, nil, slopes, 0)
	}
}
