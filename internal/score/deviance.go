package score

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/kernel"
)

// leastProbability stops one confident mistake from deciding a whole curve.
const leastProbability = 1e-5

// linkRange holds the predictors at which each link reaches the clipped probabilities.
var linkRange = map[family.Link][2]float64{
	family.Logit:   {-math.Log(1/leastProbability - 1), math.Log(1/leastProbability - 1)},
	family.Probit:  {distuv.UnitNormal.Quantile(leastProbability), -distuv.UnitNormal.Quantile(leastProbability)},
	family.CLogLog: {math.Log(-math.Log1p(-leastProbability)), math.Log(-math.Log(leastProbability))},
}

// Deviance returns the deviance per unit of weight, with probabilities clipped.
func (r *Rows) Deviance(link []float64) float64 {
	switch f := r.family.(type) {
	case family.Multinomial:
		return r.multinomialDeviance(link)
	case family.Binomial:
		limits := linkRange[f.Link]
		clip(r.mean, link, limits[0], limits[1])
		link = r.mean
	}
	return 2 * r.loss.Gradient(r.grad, link) / r.total
}

func (r *Rows) multinomialDeviance(link []float64) (sum float64) {
	p := r.means(link)
	clip(p, p, leastProbability, 1-leastProbability)
	kernel.Log(p, p)
	for k, target := range r.target {
		for i, share := range target {
			if share > 0 {
				sum += r.weight[i] * share * (math.Log(share) - p[k*r.n+i])
			}
		}
	}
	return 2 * sum / r.total
}

func clip(dst, x []float64, lo, hi float64) {
	for i, v := range x {
		if v < lo {
			v = lo
		} else if v > hi {
			v = hi
		}
		dst[i] = v
	}
}

// EventWeight returns the weight of the rows that end in an event. Nil weights are ones.
func EventWeight(y family.Response, weights []float64) (sum float64) {
	for i, event := range y.Events() {
		if event && weights == nil {
			sum++
		} else if event {
			sum += weights[i]
		}
	}
	return sum
}

// Weight returns the rows' total weight.
func (r *Rows) Weight() float64 { return r.total }
