package score

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

const (
	// leastProbability stops one confident mistake from deciding a whole curve.
	leastProbability = 1e-5
	// rareShare is that below which a class's clip shrinks in proportion. A fixed clip
	// would lie above all the predictions of a very rare class, and score every model alike.
	rareShare = 0.01
)

// Shares adds up the weight of each class, over rows that may come in several lots.
// The zero value holds no rows.
type Shares struct {
	weight []float64 // by output
	total  float64
}

// Add counts rows that f accepts. It does nothing unless f is a model of classes.
func (s *Shares) Add(f family.Family, y family.Response, weights []float64) {
	kind, outputs := family.Describe(f).Response, y.Width()
	if !kind.HasClasses() {
		return
	}
	if kind == family.TwoClasses {
		outputs = 1
	}
	s.add(targets(f, y, outputs), Weights(f, y, weights))
}

func (s *Shares) add(targets [][]float64, weights []float64) {
	s.weight = append(s.weight, make([]float64, max(0, len(targets)-len(s.weight)))...)
	s.total += kernel.Sum(weights)
	for k, target := range targets {
		for i, w := range weights {
			if w > 0 { // A row of weight 0 may hold anything.
				s.weight[k] += w * target[i]
			}
		}
	}
}

// limits returns the range to which output k's probability is clipped, [c(s), 1 − c(1 − s)],
// where s is its class's share and c(s) = leastProbability·min(1, s/rareShare).
func (s Shares) limits(k int) (lo, hi float64) {
	var share float64
	if k < len(s.weight) {
		share = min(1, s.weight[k]/s.total)
	}
	return leastProbability * min(1, share/rareShare), 1 - leastProbability*min(1, (1-share)/rareShare)
}

// ClipBy sets the shares by which [Rows.Deviance] clips, in place of the rows' own.
// The folds of one data set must all be clipped alike.
func (r *Rows) ClipBy(s Shares) { r.shares = s }

// Deviance returns the deviance per unit of weight, 2·L/Σw, with the probabilities
// of classes clipped.
func (r *Rows) Deviance(link []float64) float64 {
	switch d := r.described; {
	case d.Response == family.ManyClasses && r.HasMean():
		return r.multinomialDeviance(link)
	case d.Response == family.TwoClasses && d.Link != nil:
		// A link is monotone, so clipping η clips the probability.
		lo, hi := r.shares.limits(0)
		a, b := d.Link(lo), d.Link(hi)
		clip(r.mean, link, min(a, b), max(a, b))
		link = r.mean
	}
	return 2 * r.loss.Gradient(r.grad, link) / r.total
}

// multinomialDeviance is 2·Σw·y·log(y/p)/Σw, over the rows and classes. It cannot go
// through the loss, since clipped probabilities do not sum to 1.
func (r *Rows) multinomialDeviance(link []float64) (sum float64) {
	p := r.means(link)
	for k := range r.target {
		lo, hi := r.shares.limits(k)
		class := p[k*r.n:][:r.n]
		clip(class, class, lo, hi)
	}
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

// clip sets dst to x, limited to [lo, hi].
func clip(dst, x []float64, lo, hi float64) {
	for i, v := range x {
		dst[i] = min(max(v, lo), hi)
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

// Valuer returns a function that gives a loss at a link, without the gradient if the loss can leave that out.
func Valuer(loss family.Loss) func(link []float64) float64 {
	if v, ok := loss.(valued); ok {
		return v.LossAlone
	}
	var grad []float64
	return func(link []float64) float64 {
		grad = slices.Grow(grad[:0], len(link))[:len(link)]
		return loss.Gradient(grad, link)
	}
}

// A valued loss can give what Gradient returns for less work.
type valued interface {
	LossAlone(eta []float64) float64
}
