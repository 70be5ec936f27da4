package columns

import "math"

// A Scaling turns column x into the working column (x − centre)·inverse.
type Scaling struct {
	Mean, SD []float64
	// Inverse is 0 for a column that is constant or excluded.
	Inverse         []float64
	Centred, Scaled bool
}

// NewScaling returns a scaling whose p columns are yet to be Set.
func NewScaling(p int, centred, scaled bool) Scaling {
	return Scaling{make([]float64, p), make([]float64, p), make([]float64, p), centred, scaled}
}

// Set records column j's mean and variance.
func (s *Scaling) Set(j int, mean, variance float64) {
	s.Mean[j] = mean
	sd := math.Sqrt(variance)
	if IsConstant(mean, sd) {
		return
	}
	s.SD[j], s.Inverse[j] = sd, 1
	if s.Scaled {
		s.Inverse[j] = 1 / sd
	}
}

// IsConstant reports whether a spread is no more than the rounding of its mean.
func IsConstant(mean, sd float64) bool { return !(sd > 4e-16*math.Abs(mean)) }

// Centre returns what is subtracted from column j.
func (s *Scaling) Centre(j int) float64 {
	if s.Centred {
		return s.Mean[j]
	}
	return 0
}

// Norm returns the weighted root mean square of working column j.
func (s *Scaling) Norm(j int) float64 {
	if s.Centred {
		return s.SD[j] * s.Inverse[j]
	}
	return math.Hypot(s.SD[j], s.Mean[j]) * s.Inverse[j]
}
