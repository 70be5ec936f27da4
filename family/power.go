package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// powerLoss is the loss of a log-link model with variance μ^p. With δ = η − log y and
// φ(x) = eˣ − 1 − x, a row with y > 0 adds
//
//	w·y^(2−p) · Σ φ(r·δ)/|r|,  over the nonzero rates r among 2 − p and 1 − p,
//
// and a row with y = 0 adds w·e^(r·η)/r for r = 2 − p alone.
//
// The fast way is [kernel.Tweedie]'s sum, less what that would be at a perfect fit.
type powerLoss struct {
	binding
	y, w      []float64
	power     float64
	saturated float64 // the kernel's sum where μ = y
	size      float64 // of the terms of that sum
}

func newPowerLoss(b binding, power float64) (Loss, error) {
	d := nonNegativeValues(fmt.Sprint(b.family))
	if power == 2 {
		d.values, d.hasValue = "values above 0", func(y float64) bool { return y > 0 }
	}
	w, err := d.admit(b.y, b.weights)
	if err != nil {
		return nil, err
	}
	l := &powerLoss{binding: b, y: b.y.Column(0), w: w, power: power}
	l.eachPositive(func(_ int, logY, level float64) {
		switch power {
		case 1:
			l.saturated += level * (1 - logY)
			l.size += level * (1 + math.Abs(logY))
		case 2:
			l.saturated += level * (1 + logY)
			l.size += level * (1 + math.Abs(logY))
		default:
			l.size += level
		}
	})
	if 1 < power && power < 2 {
		l.size /= (2 - power) * (power - 1)
		l.saturated = l.size
	}
	return l, nil
}

func nonNegativeValues(family string) domain {
	return domain{
		family: family,
		shape:  "one column of numbers", hasShape: oneColumn,
		values: "values of 0 or more", hasValue: nonNegative,
	}
}

func (l *powerLoss) Outputs() int { return 1 }

func (l *powerLoss) Gradient(grad, eta []float64) float64 {
	if loss := l.derive(grad, eta, 1, -1) - l.saturated; trusted(loss, l.size) {
		return loss
	}
	return nanToInf(l.careful(eta))
}

func (l *powerLoss) Hessian(diag, eta []float64) { l.derive(diag, eta, 2-l.power, l.power-1) }

// derive is [kernel.Tweedie], with dst set even where the sum is out of range.
func (l *powerLoss) derive(dst, eta []float64, up, down float64) (sum float64) {
	sum = kernel.Tweedie(dst, eta[:len(l.w)], l.y, l.w, l.power, up, down)
	if numeric.Finite(sum) {
		return sum
	}
	for i, w := range l.w {
		dst[i] = 0
		if w > 0 {
			dst[i] = w * up * math.Exp((2-l.power)*eta[i])
		}
		if w > 0 && l.y[i] > 0 {
			dst[i] += w * down * math.Exp(math.Log(l.y[i])+(1-l.power)*eta[i])
		}
	}
	return sum
}

// careful adds up the rows' own losses, none of which is negative.
func (l *powerLoss) careful(eta []float64) (loss float64) {
	rise, fall := 2-l.power, l.power-1
	l.eachPositive(func(i int, logY, level float64) {
		delta := eta[i] - logY
		if rise > 0 {
			loss += level * expExcess(rise*delta) / rise
		}
		if fall > 0 {
			loss += level * expExcess(-fall*delta) / fall
		}
	})
	for i, y := range l.y {
		if y == 0 && l.w[i] > 0 {
			loss += l.w[i] * math.Exp(rise*eta[i]) / rise
		}
	}
	return loss
}

// eachPositive calls do with log y and the level w·y^(2−p) of each row in which y and w are above 0.
func (l *powerLoss) eachPositive(do func(i int, logY, level float64)) {
	var logs, powers [batchRows]float64
	for lo := 0; lo < len(l.y); lo += batchRows {
		y := l.y[lo:min(len(l.y), lo+batchRows)]
		kernel.Log(logs[:], y)
		copy(powers[:], y)
		if l.power > 1 {
			kernel.Centre(powers[:], logs[:len(y)], 0, 2-l.power, nil)
			kernel.Exp(powers[:], powers[:len(y)])
		}
		for at, w := range l.w[lo:][:len(y)] {
			if y[at] > 0 && w > 0 {
				do(lo+at, logs[at], w*powers[at])
			}
		}
	}
}
