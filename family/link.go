package family

import (
	"fmt"
	"math"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A Link maps a [Binomial] model's probability p to its linear predictor η.
type Link int

// The links.
const (
	Logit   Link = iota // η = log(p/(1 − p))
	Probit              // η = Φ⁻¹(p), with Φ the standard normal distribution function
	CLogLog             // η = log(−log(1 − p))
)

// String returns "logit", "probit" or "cloglog".
func (l Link) String() string {
	if !l.known() {
		return fmt.Sprintf("Link(%d)", int(l))
	}
	return links[l].name
}

func (l Link) known() bool { return l >= 0 && int(l) < len(links) }

// A negLogProbability is minus the log probability of an outcome, with its first two derivatives in η.
// It is convex for both outcomes of every link.
type negLogProbability func(eta float64) (value, slope, curvature float64)

// A linkKernel sets dst to a derivative of the loss in every row. The one for the first derivative
// returns minus the log-likelihood. Both return a number that is not finite if they fail.
type linkKernel func(dst, eta, y, w []float64) float64

var links = [...]struct {
	name, ratio string
	// predictor is the link, and probability its inverse.
	predictor, probability func(float64) float64
	success, failure       negLogProbability
	first, second          linkKernel
}{
	Logit: {
		"logit", "Odds ratio", logit, logitProbability,
		logitSuccess, mirrored(logitSuccess), kernel.Logistic, logitCurvature,
	},
	Probit: {
		"probit", "", probit, probitProbability,
		probitSuccess, mirrored(probitSuccess), kernel.Probit, kernel.ProbitCurvature,
	},
	CLogLog: {
		"cloglog", "Hazard ratio", cloglog, cloglogProbability,
		cloglogSuccess, cloglogFailure, kernel.CLogLog, kernel.CLogLogCurvature,
	},
}

// mirrored returns the function for failure under a symmetric link.
func mirrored(success negLogProbability) negLogProbability {
	return func(eta float64) (value, slope, curvature float64) {
		value, slope, curvature = success(-eta)
		return value, -slope, curvature
	}
}

func logit(p float64) float64 { return math.Log(p / (1 - p)) }

func logitProbability(eta float64) float64 { return 1 / (1 + math.Exp(-eta)) }

// logitCurvature is a linkKernel that cannot fail.
func logitCurvature(diag, eta, _, w []float64) float64 {
	kernel.LogisticCurvature(diag, eta, w)
	return 0
}

// logitSuccess is log(1 + e^−η), with slope −(1 − p) and curvature p·(1 − p).
func logitSuccess(eta float64) (value, slope, curvature float64) {
	e := math.Exp(-math.Abs(eta))
	larger := 1 / (1 + e)
	smaller := e * larger
	if eta < 0 {
		return math.Log1p(e) - eta, -larger, smaller * larger
	}
	return math.Log1p(e), -smaller, smaller * larger
}

func probit(p float64) float64 { return -math.Sqrt2 * math.Erfcinv(2*p) }

func probitProbability(eta float64) float64 { return math.Erfc(-eta/math.Sqrt2) / 2 }

// probitSuccess is −log Φ(η). With r = φ/Φ, its slope is −r and its curvature r·(r + η).
func probitSuccess(eta float64) (value, slope, curvature float64) {
	const rootTwoPi = math.Sqrt2 * math.SqrtPi
	switch {
	case eta > 40:
		return 0, 0, 0
	case eta < -10:
		// Φ soon underflows, so take φ/Φ = z + gap from Laplace's continued fraction.
		z, gap := min(-eta, math.MaxFloat64), 0.0
		for k := 16.0; k > 0; k-- {
			gap = k / (z + gap)
		}
		ratio := z + gap
		return z*z/2 + math.Log(rootTwoPi*ratio), -ratio, ratio * gap
	}
	p := probitProbability(-math.Abs(eta))
	if eta > 0 {
		value, p = -math.Log1p(-p), 1-p
	} else {
		value = -math.Log(p)
	}
	ratio := math.Exp(-eta*eta/2) / (rootTwoPi * p)
	return value, -ratio, ratio * (ratio + eta)
}

func cloglog(p float64) float64 { return math.Log(-math.Log1p(-p)) }

func cloglogProbability(eta float64) float64 { return -math.Expm1(-math.Exp(eta)) }

// cloglogSuccess is −log(1 − e^−t) for t = e^η. With r = t/(e^t − 1), its slope is −r
// and its curvature r·(r + t − 1).
func cloglogSuccess(eta float64) (value, slope, curvature float64) {
	t := math.Exp(eta)
	switch {
	case t > 750:
		return 0, 0, 0
	case t < 0x1p-10:
		// Series in t, as ratio + t − 1 cancels and t itself may underflow.
		even := t * t / 12 * (1 - t*t/60)
		ratio := 1 - t/2 + even
		return t/2 - t*t/24 - eta, -ratio, ratio * (t/2 + even)
	}
	q := math.Exp(-t)
	p := 1 - q
	if q < 0.5 {
		value = -math.Log1p(-q)
	} else {
		p = -math.Expm1(-t)
		value = -math.Log(p)
	}
	ratio := t * q / p
	return value, -ratio, ratio * (ratio + t - 1)
}

func cloglogFailure(eta float64) (value, slope, curvature float64) {
	t := math.Exp(eta)
	return t, t, t
}
