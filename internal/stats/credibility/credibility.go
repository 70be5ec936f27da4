// Package credibility estimates how far the levels of a factor differ, as a random intercept's
// variance, from a quadratic approximation of the loss in each level's effect.
//
// A level's effect b has the loss h·b²/2 − u·b. If the effects are drawn with the variance θ·φ,
// then u has the variance φ·h·(1 + θ·h) about h times their mean. The best predictor of b is
// Z·u/h, with Bühlmann's credibility Z = θ·h/(1 + θ·h). That minimises the loss plus b²/(2θ).
package credibility

import (
	"math"

	"github.com/lariat-stats/lariat/internal/stats/entry"
)

// A Level holds the u and h of one effect. Its curvature is 0 or more.
type Level struct{ Pull, Curvature float64 }

// A Sample is what some rows say about one factor.
type Sample struct {
	// Levels has a list for each output. All share one variance.
	Levels [][]Level
	// Centred says that each output's mean is estimated too, as by an intercept.
	Centred bool
	// Noise estimates φ from the variation within the levels, and is positive.
	Noise float64
	// Freedom is the degrees of freedom of Noise, for normal errors. The variation between the levels
	// then adds to the estimate of φ. If it is +Inf, Noise is taken as it is.
	Freedom float64
}

// An Estimate is the maximum of the restricted likelihood (Patterson and Thompson 1971).
type Estimate struct {
	Ratio, Noise float64 // θ and φ
	// Score is that of a plain column with as much evidence for it, in standard deviations.
	Score float64
}

// sums are those that the likelihood needs at one θ. With a = h/(1 + θ·h), the residual of
// a level is e = (u − h·mean)/(1 + θ·h).
type sums struct {
	square        float64 // Σ e²
	trace, trace2 float64 // of the covariance of e over φ, and of its square
	noise         float64 // φ
	gain          float64 // the fall in Σ (u − h·mean)²/(h·(1 + θ·h)), but for a constant
}

// at returns the sums at θ.
func (s Sample) at(ratio float64) (t sums) {
	var between, count float64
	for _, levels := range s.Levels {
		var pull, a1, a2, a3 float64
		for _, l := range levels {
			keep := 1 / (1 + ratio*l.Curvature)
			a := keep * l.Curvature
			pull, a1, a2, a3 = pull+keep*l.Pull, a1+a, a2+a*a, a3+a*a*a
			t.gain += ratio * keep * l.Pull * l.Pull
		}
		t.trace, t.trace2, count = t.trace+a1, t.trace2+a2, count+float64(len(levels))
		var mean float64
		if s.Centred && a1 > 0 {
			mean, count = pull/a1, count-1
			t.trace, t.trace2, t.gain = t.trace-a2/a1, t.trace2-2*a3/a1+a2*a2/(a1*a1), t.gain+mean*pull
		}
		for _, l := range levels {
			deviation := l.Pull - l.Curvature*mean
			e := deviation / (1 + ratio*l.Curvature)
			t.square, between = t.square+e*e, between+e*deviation/l.Curvature
		}
	}
	t.noise = s.Noise
	if !math.IsInf(s.Freedom, 1) {
		t.noise = (s.Freedom*s.Noise + between) / (s.Freedom + count)
	}
	return t
}

// slope has the sign of the likelihood's derivative in θ.
func (s Sample) slope(ratio float64) float64 {
	t := s.at(ratio)
	return math.Log(t.square / (t.noise * t.trace))
}

// logDeterminant is that of the covariance of u, and of the mean's precision, but for a constant.
func (s Sample) logDeterminant(ratio float64) (sum float64) {
	for _, levels := range s.Levels {
		var precision float64
		for _, l := range levels {
			sum += math.Log1p(ratio * l.Curvature)
			precision += l.Curvature / (1 + ratio*l.Curvature)
		}
		if s.Centred && precision > 0 {
			sum += math.Log(precision)
		}
	}
	return sum
}

// Estimate returns the variance, searching from a guess at θ, which may be 0. If the levels
// differ no more than noise would have them, the ratio and the score are 0.
func (s Sample) Estimate(guess float64) Estimate {
	null := s.at(0)
	var count float64
	for _, levels := range s.Levels {
		count += float64(len(levels))
	}
	if !(null.trace > 0) || count < 2 {
		return Estimate{Noise: s.Noise}
	}
	ratio := s.root(guess, count/null.trace)
	t := s.at(ratio)
	// This is the likelihood ratio statistic, at the estimate of φ.
	statistic := (t.gain-null.gain)/t.noise - s.logDeterminant(ratio) + s.logDeterminant(0)
	if !(statistic > 1e-6) {
		return Estimate{Noise: null.noise}
	}
	// On noise its signed root is about normal, once it is corrected for the skewness of Σ e².
	skewness := math.Sqrt(8*t.trace2) / t.trace
	return Estimate{ratio, t.noise, entry.AsColumn(math.Sqrt(statistic) + skewness/6)}
}

// root returns a θ at which the slope falls through 0, or else 0. At the θ of unit, a typical level is
// half credible. The search is by false position in log θ, with the Illinois rule.
func (s Sample) root(guess, unit float64) float64 {
	const least, most = 1e-6, 1e8 // in units
	x, step := math.Log(guess), 0.1
	if guess == 0 {
		x, step = math.Log(unit), 1
	}
	slope := func(x float64) float64 { return s.slope(math.Exp(x)) }
	fx := slope(x)
	y, fy := x, fx
	for ; (fy > 0) == (fx > 0); step *= 2 {
		switch x, fx = y, fy; {
		case fx > 0 && x > math.Log(most*unit):
			return most * unit
		case fx > 0:
			y += step
		case x < math.Log(least*unit):
			return 0
		default:
			y -= step
		}
		fy = slope(y)
	}
	for round := 0; round < 100 && math.Abs(y-x) > 1e-7 && math.Abs(fy) > 1e-10; round++ {
		next := y - fy*(y-x)/(fy-fx)
		value := slope(next)
		if (value > 0) == (fy > 0) {
			fx /= 2
		} else {
			x, fx = y, fy
		}
		y, fy = next, value
	}
	return math.Exp(y)
}

// Credibility returns the effective number of parameters at θ: Σ Z, less the mean's share.
func (s Sample) Credibility(ratio float64) float64 { return ratio * s.at(ratio).trace }
