package family

import (
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// EstimatedNegativeBinomial is [NegativeBinomial] with θ estimated at each λ by maximum likelihood,
// as R's glm.nb does. Counts that are not overdispersed get the largest θ, 1e8, which is as good as [Poisson].
type EstimatedNegativeBinomial struct{}

// The range of an estimated θ.
const leastTheta, largestTheta = 1e-8, 1e8

// String returns "negbin".
func (EstimatedNegativeBinomial) String() string { return "negbin" }

// Mean turns each predictor into the expected count.
func (EstimatedNegativeBinomial) Mean(eta []float64) { kernel.Exp(eta, eta) }

// Describe implements [Describer]. The one parameter is "theta".
func (f EstimatedNegativeBinomial) Describe() Description {
	return Description{
		Of: f, Title: "Negative binomial regression", Ratio: "Rate ratio", Response: Numbers, Additive: true,
		Link: math.Log,
		Parameters: &Parameters{
			Names: []string{"theta"},
			At: func(values []float64) (Family, error) {
				fixed := NegativeBinomial{Theta: values[0]}
				return fixed, fixed.validate()
			},
			Remark: remarkOnTheta,
		},
	}
}

func remarkOnTheta(values []float64) string {
	if values[0] < 0.999*largestTheta {
		return ""
	}
	return "the counts vary no more about this model than Poisson counts would, so θ has no finite estimate " +
		"and stands at its limit; the poisson family gives the same fit"
}

// Loss implements [Family]. It is an [Estimator], and otherwise the loss at θ = 1.
func (f EstimatedNegativeBinomial) Loss(y Response, weights []float64) (Loss, error) {
	w, err := nonNegativeValues(f.String()).admit(y, weights)
	if err != nil {
		return nil, err
	}
	return &thetaEstimator{negbinLoss: newNegbinLoss(binding{f, y, weights}, w, 1), y: y.Column(0), w: w}, nil
}

// A thetaEstimator maximises Σ w·(A(y) − (θ + y)·log(1 + μ/θ)) over θ, where
//
//	A(y) = log Γ(θ + y) − log Γ(θ) − y·log θ = (θ + y − ½)·log(1 + y/θ) − y + δ(θ + y) − δ(θ),
//
// and δ is [stirling]. A is dear, but is needed only once for each distinct count.
type thetaEstimator struct {
	*negbinLoss
	y, w   []float64
	counts []tally // made on first use
}

// A tally is a value with the total weight of the rows that have it.
type tally struct{ value, weight float64 }

// tallyCounts merges the rows of each small whole number, and leaves out those without weight.
func tallyCounts(y, w []float64) (counts []tally) {
	var place [4096]int32 // of a number in counts, plus 1
	for i, value := range y {
		small := value < float64(len(place)) && value == math.Floor(value)
		switch {
		case w[i] == 0:
		case small && place[int(value)] > 0:
			counts[place[int(value)]-1].weight += w[i]
		default:
			counts = append(counts, tally{value, w[i]})
			if small {
				place[int(value)] = int32(len(counts))
			}
		}
	}
	return counts
}

// Estimate takes Newton steps in log θ, within a bracket of the maximum.
func (e *thetaEstimator) Estimate(eta, start []float64) (values []float64, violation float64) {
	const longest, short = 2, 3e-4 // steps; a short one leaves an error of about its square
	if e.counts == nil {
		e.counts = tallyCounts(e.y, e.w)
	}
	theta, low, high := 1.0, 0.0, math.Inf(1)
	if start != nil {
		theta = min(max(start[0], leastTheta), largestTheta)
	}
	for range 100 {
		slope, curvature := e.derivatives(theta, eta)
		step := math.Copysign(longest, slope)
		switch {
		case slope > 0:
			low = theta
		case slope < 0:
			high = theta
		default:
			return []float64{theta}, 0
		}
		if math.Abs(slope) < -longest*curvature {
			step = -slope / curvature
		}
		next := min(max(theta*math.Exp(step), leastTheta), largestTheta)
		if math.Abs(next-theta) <= short*theta {
			return []float64{next}, 0
		}
		if next <= low || next >= high {
			next = math.Sqrt(low * high)
		}
		theta = next
	}
	return []float64{theta}, 0
}

// derivatives returns the first two of the log-likelihood in log θ. As θ grows every term
// falls as fast as the sum does, so the sign holds all the way to the Poisson limit.
func (e *thetaEstimator) derivatives(theta float64, eta []float64) (slope, curvature float64) {
	var first, second float64 // in θ, times θ and θ²
	_, base1, base2 := stirling(theta)
	for _, c := range e.counts {
		y, sum := c.value, theta+c.value
		_, delta1, delta2 := stirling(sum)
		first += c.weight * (theta*(math.Log1p(y/theta)-y/theta+delta1-base1) + y/(2*sum))
		second += c.weight * (y*y/sum - y*(theta+sum)/(2*sum*sum) + theta*theta*(delta2-base2))
	}
	var odds, logs [batchRows]float64
	for lo := 0; lo < len(e.y); lo += batchRows {
		n := min(batchRows, len(e.y)-lo)
		kernel.Centre(odds[:n], eta[lo:][:n], math.Log(theta), 1, nil)
		kernel.Exp(odds[:n], odds[:n])
		kernel.Centre(logs[:n], odds[:n], -1, 1, nil)
		kernel.Log(logs[:n], logs[:n])
		for at, w := range e.w[lo:][:n] {
			if w == 0 {
				continue
			}
			x, y := odds[at], e.y[lo+at]
			inverse := 1 / (1 + x)
			// The second term puts back what rounding 1 + x lost.
			log1p, share := logs[at]+(x-((1+x)-1))*inverse, x*inverse
			first += w * (y*share - theta*(log1p-share))
			second += w * share * (theta*share - y*(2-share))
		}
	}
	return first, first + second
}
