package family

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// profileLoss is an ordinal loss at the best thresholds for each η. Its gradient is that at fixed
// thresholds, since theirs is zero. It has one threshold after each run but the last.
type profileLoss struct {
	binding
	*cells
	// solved says that the rest is that of the best thresholds for the cells' η.
	solved     bool
	value      float64
	thresholds []float64
	gradient   []float64 // in the thresholds
	system     tridiagonal
	change     []float64 // by cell: scratch for that in η
	anchor     profileHessian
}

func (l *profileLoss) Gradient(grad, eta []float64) float64 {
	l.solve(eta)
	l.scatter(grad, l.slope)
	if !l.solved {
		return math.Inf(1)
	}
	return max(0, l.value-l.entropy)
}

// solve finds the best thresholds for eta. It starts from the last ones, moved by H⁻¹·Cᵀ·Δη,
// which keeps their gradient at zero to first order. So it usually derives the cells twice.
func (l *profileLoss) solve(eta []float64) {
	const near = 4 // the widest spread of Δη over which that is trusted
	l.change = append(l.change[:0], l.eta...)
	l.gather(eta)
	if len(l.runs) < 2 {
		l.solved = true // One class is certain.
		return
	}
	if l.solved && slices.Equal(l.change, l.eta) {
		return
	}
	var starts [][]float64
	if l.solved {
		floats.SubTo(l.change, l.eta, l.change)
		moved := l.system.solve(l.couple(l.lower, l.upper, l.change))
		starts = append(starts, floats.AddTo(moved, moved, l.thresholds))
	}
	if !l.solved || !increasing(starts[0]) || floats.Max(l.change)-floats.Min(l.change) > near {
		starts = append(starts, l.coldStart())
	}
	l.thresholds, l.value = starts[0], l.evaluate(starts[0])
	if len(starts) > 1 {
		if cold := l.evaluate(starts[1]); cold <= l.value {
			l.thresholds, l.value = starts[1], cold
		} else {
			l.evaluate(l.thresholds)
		}
	}
	l.solved = numeric.Finite(l.value)
	if l.solved {
		l.descend()
	}
}

// coldStart returns the quantiles that the latent variable would have if η had the link's distribution.
func (l *profileLoss) coldStart() []float64 {
	mean, variance := stat.PopMeanVariance(l.eta, l.w)
	if l.link == Logit {
		variance /= math.Pi * math.Pi / 3
	}
	thresholds, below := make([]float64, len(l.runs)-1), 0.0
	for k := range thresholds {
		var above float64
		for _, r := range l.runs[k+1:] {
			above += r.weight
		}
		below += l.runs[k].weight
		tail := links[l.link].predictor(max(min(below, above)/(below+above), 1e-15))
		thresholds[k] = mean + math.Copysign(tail, below-above)*math.Sqrt(1+max(0, variance))
		if k > 0 {
			thresholds[k] = max(thresholds[k], justAbove(thresholds[k-1]))
		}
	}
	return thresholds
}

// justAbove leaves next to no room for a class, but enough to give it a finite loss.
func justAbove(threshold float64) float64 { return threshold + 1e-13 + 1e-15*math.Abs(threshold) }

func increasing(x []float64) bool {
	for k := 1; k < len(x); k++ {
		if !(x[k-1] < x[k]) {
			return false
		}
	}
	return true
}

// evaluate derives the cells at some thresholds, and sets their gradient and Hessian. It
// returns minus the log-likelihood, which is +Inf if they are out of order.
func (l *profileLoss) evaluate(thresholds []float64) (value float64) {
	if !increasing(thresholds) {
		return math.Inf(1)
	}
	const floor = 1e-15 // of the weight, which keeps a step finite where the classes are separated
	last := len(thresholds)
	own, coupling := make([]float64, last), make([]float64, last)
	l.gradient = make([]float64, last)
	for k, r := range l.runs {
		low, high := bounds(thresholds, k, math.Inf(1))
		t := l.derive(r, low, high)
		value += t.value
		if k > 0 {
			l.gradient[k-1] += t.down
			own[k-1] += kernel.Sum(l.lower[r.lo:r.hi]) + floor*r.weight
			coupling[k-1] = t.coupling
		}
		if k < last {
			l.gradient[k] -= t.up
			own[k] += kernel.Sum(l.upper[r.lo:r.hi]) + floor*r.weight
		}
	}
	l.system = factorise(own, coupling)
	return nanToInf(value)
}

// bounds returns the values at the thresholds below and above run k, with ∓end where it has none.
func bounds(values []float64, k int, end float64) (low, high float64) {
	low, high = -end, end
	if k > 0 {
		low = values[k-1]
	}
	if k < len(values) {
		high = values[k]
	}
	return low, high
}

// descend takes damped Newton steps in the thresholds. The last is so short that
// the derivatives follow it to first order, without another pass.
func (l *profileLoss) descend() {
	const last, safe = 1e-7, 1e-3 // lengths of a step; the loss may be too coarse to judge a safe one
	for range 200 {
		step := l.system.solve(slices.Clone(l.gradient))
		floats.Scale(-1, step)
		length := l.length(step)
		if length <= last {
			l.finish(step)
			return
		}
		t := 1.0
		if length > 10 { // No threshold has far to go beyond the range of η.
			t = min(1, (10+floats.Max(l.eta)-floats.Min(l.eta))/floats.Norm(step, math.Inf(1)))
		}
		for ; ; t /= 2 {
			trial := floats.AddScaledTo(make([]float64, len(step)), l.thresholds, t, step)
			value := l.evaluate(trial)
			if value < l.value || length <= safe && numeric.Finite(value) {
				l.thresholds, l.value = trial, value
				break
			}
			if !(t*length > last) {
				l.evaluate(l.thresholds)
				return
			}
		}
	}
}

// length returns a step's largest entry, or its largest relative change in a gap, beyond rounding.
func (l *profileLoss) length(step []float64) (length float64) {
	for k, d := range step {
		rounding := 1e-15 * math.Abs(l.thresholds[k])
		length = max(length, math.Abs(d)-rounding)
		if k > 0 {
			length = max(length, (math.Abs(d-step[k-1])-rounding)/(l.thresholds[k]-l.thresholds[k-1]))
		}
	}
	return length
}

func (l *profileLoss) finish(step []float64) {
	floats.Add(l.thresholds, step)
	l.value += floats.Dot(l.gradient, step) / 2
	l.release(l.slope, l.lower, l.upper, step)
}

// Estimate gives a class that is absent a sliver between its neighbours, or a place far beyond any η.
func (l *profileLoss) Estimate(eta, _ []float64) (values []float64, violation float64) {
	const far = 40
	l.solve(eta)
	if !l.solved {
		l.thresholds, violation = make([]float64, len(l.runs)-1), math.Inf(1)
	} else if len(l.runs) > 1 {
		l.value = l.evaluate(l.thresholds)
		violation = floats.Norm(l.gradient, math.Inf(1))
	}
	extent := func(of func([]float64) float64) float64 { return of(slices.Concat(l.thresholds, l.eta, []float64{0})) }
	values = make([]float64, l.classes-1)
	next := 0 // the first run above class k
	for k := range values {
		present := next < len(l.runs) && l.runs[next].class == k
		if present {
			next++
		}
		switch {
		case !present && k > 0:
			values[k] = justAbove(values[k-1])
		case !present:
			values[k] = extent(floats.Min) - far
		case next == len(l.runs):
			values[k] = extent(floats.Max) + far
		case k > 0:
			values[k] = max(l.thresholds[next-1], values[k-1])
		default:
			values[k] = l.thresholds[0]
		}
	}
	return values, violation
}
