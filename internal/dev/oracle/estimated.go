package oracle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// at returns the checker of the loss at a solution's own parameters, or nil if they do not suit the problem.
func (c *Checker) at(s Solution) *Checker {
	at, p := *c, &c.problem
	switch {
	case p.isOrdinal() && len(s.Parameters) == len(c.y)-1 && slices.IsSorted(s.Parameters):
		at.thresholds = s.Parameters
	case p.Estimated && len(s.Parameters) == map[Family]int{NegativeBinomial: 1, Tweedie: 2}[p.Family]:
		at.problem.Parameter = s.Parameters[0]
	case p.isOrdinal() || p.Estimated || len(s.Parameters) > 0:
		return nil
	}
	return &at
}

// parameterViolation judges a solution's own parameters. It is 1 if moving θ or the power by 0.1% within
// its range raises the likelihood by more than rounding. The dispersion moves by 1%, since it is in
// units of y^(2 − power) and so magnifies the power's error.
func (c *Checker) parameterViolation(s Solution, scale float64) float64 {
	eta := c.predict(s)[0]
	if c.problem.isOrdinal() {
		return c.thresholdViolation(eta) * c.interceptSize() / scale
	}
	if !c.problem.Estimated {
		return 0
	}
	best := c.LogLikelihood(s)
	for k := range s.Parameters {
		step := []float64{0.001, 0.01}[k]
		for _, ratio := range []float64{1 - step, 1 + step} {
			moved := s
			moved.Parameters = slices.Clone(s.Parameters)
			moved.Parameters[k] *= ratio
			if c.mayEstimate(moved.Parameters) && c.LogLikelihood(moved) > best+1e-7 {
				return 1
			}
		}
	}
	return 0
}

// mayEstimate reports whether the parameters are in range. A fit so close that the amounts vary
// by under 0.1% has too few digits in its deviance to be judged.
func (c *Checker) mayEstimate(parameters []float64) bool {
	if c.problem.Family == NegativeBinomial {
		return parameters[0] >= 1e-8 && parameters[0] <= 1e8
	}
	power, mean := parameters[0], floats.Dot(c.w, c.y[0])
	return power >= 1.01 && power <= 1.99 && parameters[1]*math.Pow(mean, power-2) > 1e-6
}

// LogLikelihood returns the weighted mean one of a negative binomial solution at its θ, or of a Tweedie
// one at its power and dispersion.
func (c *Checker) LogLikelihood(s Solution) (mean float64) {
	for i, eta := range c.predict(s)[0] {
		switch y := c.y[0][i]; {
		case c.w[i] == 0:
		case c.problem.Family == NegativeBinomial:
			mean += c.w[i] * negativeBinomial(y, eta, s.Parameters[0])
		default:
			mean += c.w[i] * tweedie(y, eta, s.Parameters[0], s.Parameters[1])
		}
	}
	return mean
}

func lgamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// negativeBinomial is the log probability of y. For a whole y, Γ(θ + y)/Γ(θ) is θ·(θ + 1)·….
func negativeBinomial(y, eta, theta float64) float64 {
	ways := lgamma(theta+y) - lgamma(theta) - y*math.Log(theta)
	if y == math.Floor(y) && y < 1e4 {
		ways = 0
		for k := 1.0; k < y; k++ {
			ways += math.Log1p(k / theta)
		}
	}
	return ways - lgamma(y+1) + y*eta - (theta+y)*math.Log1p(math.Exp(eta)/theta)
}

// tweedie is the log density of the sum of a Poisson number of gamma amounts. Where they would be
// very many, it is the saddlepoint approximation with its first correction.
func tweedie(y, eta, power, dispersion float64) float64 {
	rate := math.Exp((2-power)*eta) / (dispersion * (2 - power))
	if y == 0 {
		return -rate
	}
	relative := dispersion * math.Pow(y, power-2) // the squared coefficient of variation
	likeliest := 1 / (relative * (2 - power))
	if likeliest > 2000 {
		half, _ := unit(Tweedie, power, y, eta)
		return -half/dispersion - math.Log(2*math.Pi*relative*y*y)/2 + power*(power-3)*relative/24
	}
	shape, size := (2-power)/(power-1), dispersion*(power-1)*math.Exp((power-1)*eta)
	var terms []float64
	reach := 10 + 8*math.Sqrt(likeliest)
	for j := max(1, math.Floor(likeliest-reach)); j < likeliest+reach; j++ {
		terms = append(terms, j*math.Log(rate)-lgamma(j+1)+j*shape*math.Log(y/size)-lgamma(j*shape))
	}
	return floats.LogSumExp(terms) - rate - y/size - math.Log(y)
}
