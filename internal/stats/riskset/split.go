package riskset

import "math"

// Rank returns the number of columns of F in [Model.Split].
func (s *Sets) Rank() int {
	if s.stepsAreTimes() {
		return len(s.times)
	}
	return 2 * len(s.times)
}

// Split writes −∂²ℓ/∂η² as D − R·F·Fᵀ·R, where D holds the rows' expected events and R their
// risks. It sets diag to D, and returns R and a function that sets dst to Fᵀ·x. Both
// are valid until the next Set.
//
// Let x sum to o over the rows that survive a time, and to f over those that fail at it. With
// c = weight/total² and s the share at each of its steps, the time adds to |Fᵀ·x|²
//
//	Σ c·(o + s·f)² = Σ c·(o + s̄·f)² + Σ c·(s − s̄)²·f²,  where s̄ = Σ c·s / Σ c.
//
// So it needs two columns however many steps it has, and one if it has a single step.
func (m *Model) Split(diag []float64) (risk []float64, project func(dst, x []float64)) {
	s := m.sets
	for i, k := range s.bucket {
		diag[i] = m.risk[i] * m.cumulative.all[k]
	}
	type factor struct{ whole, share, spread float64 }
	factors := make([]factor, len(s.times))
	for l := 0; l < len(s.stepTime); {
		// The totals are taken relative to the first, since their squares could overflow.
		t, first := s.stepTime[l], m.total[l]
		var sum, mean, squares float64
		for ; l < len(s.stepTime) && s.stepTime[l] == t; l++ {
			ratio := first / m.total[l]
			c, gap := s.stepWeight[l]*ratio*ratio, s.stepShare[l]-mean
			sum += c
			mean += gap * (c / sum)
			squares += c * gap * (s.stepShare[l] - mean)
		}
		factors[t] = factor{math.Sqrt(sum) / first, mean, math.Sqrt(max(squares, 0)) / first}
	}
	return m.risk, func(dst, x []float64) {
		others, tied := s.sumByTime(x)
		for t, f := range factors {
			dst[t] = f.whole * (others[t] + f.share*tied[t])
		}
		for t := range s.Rank() - len(factors) {
			dst[len(factors)+t] = factors[t].spread * tied[t]
		}
	}
}
