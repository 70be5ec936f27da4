package kernel

import "math"

// The kernels here serve the binomial loss −Σ w·(y·log p + (1 − y)·log(1 − p)), for y in [0, 1]. Where y
// is 0 or 1, every row keeps its relative accuracy until it nears underflow. A result that is not finite
// says that some η is out of the kernel's range, which depends on the variant; its output then has no meaning.

// Probit sets grad to the gradient in η and returns the loss, for p = Φ(η).
func Probit(grad, eta, y, w []float64) float64 {
	n := len(eta)
	return probit(grad[:n:len(grad)], eta, y[:n:len(y)], w[:n:len(w)])
}

// ProbitCurvature sets diag to the second derivatives of [Probit], and returns their sum.
func ProbitCurvature(diag, eta, y, w []float64) float64 {
	n := len(eta)
	return probitCurvature(diag[:n:len(diag)], eta, y[:n:len(y)], w[:n:len(w)])
}

// CLogLog sets grad to the gradient in η and returns the loss, for p = 1 − exp(−e^η).
func CLogLog(grad, eta, y, w []float64) float64 {
	n := len(eta)
	return cloglog(grad[:n:len(grad)], eta, y[:n:len(y)], w[:n:len(w)])
}

// CLogLogCurvature sets diag to the second derivatives of [CLogLog], and returns their sum.
func CLogLogCurvature(diag, eta, y, w []float64) float64 {
	n := len(eta)
	return cloglogCurvature(diag[:n:len(diag)], eta, y[:n:len(y)], w[:n:len(w)])
}

// normalSides describes the outcomes at η: the share of y and the probability of the less likely
// one, and the density. The density is NaN so far out that a curvature would lose digits.
func normalSides(eta, y float64) (share, q, density float64) {
	if !(math.Abs(eta) < 10) {
		return y, 0, math.NaN()
	}
	if eta >= 0 {
		y = 1 - y
	}
	return y, math.Erfc(math.Abs(eta)/math.Sqrt2) / 2, math.Exp(-eta*eta/2) / (math.Sqrt2 * math.SqrtPi)
}

func probitGo(dst, eta, y, w []float64) (loss float64) {
	for i, v := range eta {
		share, q, density := normalSides(v, y[i])
		dst[i] = w[i] * density * (share/q - (1-share)/(1-q))
		if v < 0 {
			dst[i] = -dst[i]
		}
		loss -= w[i] * logLikelihood(share, q)
	}
	return loss
}

// logLikelihood returns share·log q + (1 − share)·log(1 − q), for q ≤ ½. It is not finite if q is 0.
func logLikelihood(share, q float64) (sum float64) {
	if share > 0 || q == 0 {
		sum = share * math.Log(q)
	}
	if share < 1 {
		sum += (1 - share) * math.Log1p(-q)
	}
	return sum
}

func probitCurvatureGo(dst, eta, y, w []float64) (sum float64) {
	for i, v := range eta {
		share, q, density := normalSides(v, y[i])
		a, h, r := math.Abs(v), density/q, density/(1-q)
		dst[i] = w[i] * (share*h*(h-a) + (1-share)*r*(r+a))
		sum += dst[i]
	}
	return sum
}

func cloglogGo(dst, eta, y, w []float64) (loss float64) {
	for i, v := range eta {
		t := normalExp(v)
		var value, ratio float64 // of success
		if y[i] > 0 {
			odds := math.Expm1(t)
			value, ratio = math.Log1p(1/odds), t/odds
		}
		dst[i] = w[i] * ((1-y[i])*t - y[i]*ratio)
		loss += w[i] * ((1-y[i])*t + y[i]*value)
	}
	return loss
}

func cloglogCurvatureGo(dst, eta, y, w []float64) (sum float64) {
	for i, v := range eta {
		t := normalExp(v)
		ratio := t / math.Expm1(t)
		over := ratio + t - 1
		if t < 0x1p-5 {
			// A series, as that difference cancels.
			over = t/2 + t*t/12*(1-t*t/60*(1-t*t/42))
		}
		dst[i] = w[i] * ((1-y[i])*t + y[i]*ratio*over)
		sum += dst[i]
	}
	return sum
}
