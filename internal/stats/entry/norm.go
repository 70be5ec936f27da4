package entry

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Norm is the law of the length of a normal vector, whose covariance has the given eigenvalues.
// At least one must be positive.
func Norm(variances []float64) Law {
	return func(t float64) float64 { return distuv.UnitNormal.CDF(deviate(variances, t*t)) }
}

// AsColumn returns the score that a plain column exceeds on noise as often as a standard normal
// variable exceeds z. A term that is scored so needs no [Weight], whatever its rivals.
func AsColumn(z float64) float64 {
	if z > 30 {
		return z + math.Ln2/z // where the tail would underflow
	}
	return -distuv.UnitNormal.Quantile(distuv.UnitNormal.CDF(-z) / 2)
}

// deviate returns the z with Φ(z) = P(Σ v·Z² ≤ q), by Barndorff-Nielsen's form of the saddlepoint
// approximation, whose relative error stays small far into the tail.
//
// The cumulant function is K(s) = −Σ log(1 − 2v·s)/2. At the root of K′(s) = q, with
// w = ±√(2(s·q − K)) and u = s·√K″, the deviate is w + log(u/w)/w.
func deviate(variances []float64, q float64) float64 {
	largest := floats.Max(variances)
	q /= largest
	if !(q > 1e-100) {
		return math.Inf(-1)
	}
	// 1/K′ is concave and falling, so Newton's method descends to the root from the right of it.
	s := (1 - 1/q) / 2
	var second, third float64
	for range 100 {
		var first float64
		second, third = 0, 0
		for _, v := range variances {
			r := v / (largest - 2*v*s)
			first, second, third = first+r, second+2*r*r, third+8*r*r*r
		}
		if first-q <= 1e-12*q {
			break
		}
		s -= first * (first - q) / (q * second)
	}
	u := s * math.Sqrt(second)
	if math.Abs(u) < 1e-3 {
		return u + third/(6*second*math.Sqrt(second)) // the limit at the mean
	}
	exponent := 2 * s * q
	for _, v := range variances {
		exponent += math.Log1p(-2 * s * v / largest)
	}
	w := math.Copysign(math.Sqrt(exponent), s)
	return w + math.Log(u/w)/w
}
