// Package entry weighs the penalties of unlike terms, so that on pure noise each is as likely
// as a plain column to be the first into a path.
//
// A term enters when λ falls to its score over its weight. On noise the gradients of the
// standardised columns are about normal, with the columns' correlations, whatever the loss. So the
// law of each score is known, in units of the standard deviation of one such gradient.
package entry

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Law gives the probability that a term's score on noise is at most t, which is positive.
type Law func(t float64) float64

// Column is the law of a plain column, whose score is |Z|.
func Column(t float64) float64 { return math.Erf(t / math.Sqrt2) }

// Max is the law of the largest of independent scores.
func Max(laws ...Law) Law {
	return func(t float64) float64 {
		p := 1.0
		for _, law := range laws {
			p *= law(t)
		}
		return p
	}
}

// Many is the law of the largest of count independent scores that have one law.
func Many(law Law, count float64) Law {
	return func(t float64) float64 { return math.Pow(law(t), count) }
}

// Over is the law of a score divided by a weight.
func Over(law Law, weight float64) Law {
	return func(t float64) float64 { return law(weight * t) }
}

// Cuts is the law of the largest score among the columns [x ≥ c], given the ascending shares of
// the rows that lie below the cuts. Each share is between 0 and 1.
//
// The gradients are a standardised Brownian bridge, which in the time logit(share)/2 is an
// Ornstein–Uhlenbeck process. Seen at steps of Δ, it leaves ±t at the rate 2t·φ(t)·ν(t·√(2Δ)),
// where ν allows for the crossings between the steps that go unseen (Siegmund 1985).
func Cuts(below []float64) Law {
	steps := make([]float64, max(0, len(below)-1))
	for k := range steps {
		steps[k] = math.Log(below[k+1]*(1-below[k])/(below[k]*(1-below[k+1]))) / 2
	}
	return func(t float64) float64 {
		var seen float64
		for _, step := range steps {
			if step > 0 {
				seen += step * overshoot(t*math.Sqrt(2*step))
			}
		}
		within := Column(t)
		return within * math.Exp(-2*t*distuv.UnitNormal.Prob(t)*seen/within)
	}
}

// overshoot is Siegmund and Yakir's approximation of ν(x), which falls from 1 at 0 towards 2/x².
func overshoot(x float64) float64 {
	half := x / 2
	p := distuv.UnitNormal.CDF(half)
	return (p - 0.5) / half / (half*p + distuv.UnitNormal.Prob(half))
}

// Weight returns the multiple of its penalty at which a term is as likely to enter first as each
// of its rivals, which are taken to be so many plain columns. Any other term that has been
// weighed so counts as one rival. The weight of a plain column is 1.
func Weight(law Law, rivals int) float64 {
	// These are evenly spaced quantiles of the best rival's score.
	var best [32]float64
	for k := range best {
		best[k] = math.Sqrt2 * math.Erfinv(math.Pow((float64(k)+0.5)/float64(len(best)), 1/float64(max(1, rivals))))
	}
	wins := func(law Law, weight float64) (sum float64) {
		for _, t := range best {
			sum += 1 - law(weight*t)
		}
		return sum
	}
	const farthest = 1e100
	fair, low, high := wins(Column, 1), 1.0, 1.0
	for wins(law, low) < fair && low > 1/farthest {
		low, high = low/2, low
	}
	for wins(law, high) > fair && high < farthest {
		low, high = high, high*2
	}
	for high > 1.001*low {
		if middle := math.Sqrt(low * high); wins(law, middle) > fair {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
