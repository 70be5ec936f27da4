package kernel

import "math"

// The kernels here make one pass for a loss and a derivative of it. Their output may be eta itself.

// Squares sets grad to w·(η − y) and returns Σ w·(η − y)². A row of weight 0 gives 0, whatever its η.
func Squares(grad, eta, y, w []float64) float64 {
	n := len(eta)
	return squares(grad[:n:len(grad)], eta, y[:n:len(y)], w[:n:len(w)])
}

func squaresGo(grad, eta, y, w []float64) (sum float64) {
	for i, v := range eta {
		residual := v - y[i]
		if w[i] == 0 {
			residual = 0
		}
		grad[i] = w[i] * residual
		sum += grad[i] * residual
	}
	return sum
}

// Logistic sets grad to w·(σ(η) − y) and returns Σ w·(log(1+e^η) − y·η), for y in [0, 1].
// Where y is 0 or 1, both keep their relative accuracy until e^−|η| underflows.
func Logistic(grad, eta, y, w []float64) float64 {
	n := len(eta)
	return logistic(grad[:n:len(grad)], eta, y[:n:len(y)], w[:n:len(w)])
}

// logisticGo measures y from the end that σ(η) is nearer to, so that nothing cancels.
func logisticGo(grad, eta, y, w []float64) (loss float64) {
	for i, v := range eta {
		e := math.Exp(-math.Abs(v))
		miss, sign := y[i], 1.0
		if v >= 0 {
			miss, sign = 1-miss, -1
		}
		grad[i] = w[i] * sign * (e/(1+e) - miss)
		loss += w[i] * (math.Log1p(e) + miss*math.Abs(v))
	}
	return loss
}

// LogisticCurvature sets diag to w·σ(η)·σ(−η). A row of weight 0 gives 0, whatever its η.
func LogisticCurvature(diag, eta, w []float64) {
	n := len(eta)
	logisticCurvature(diag[:n:len(diag)], eta, w[:n:len(w)])
}

// logisticCurvatureGo works in e^−|η|, so that nothing overflows or cancels.
func logisticCurvatureGo(diag, eta, w []float64) {
	for i, v := range eta {
		e := math.Exp(-math.Abs(v))
		if w[i] == 0 {
			e = 0
		}
		diag[i] = w[i] * e / ((1 + e) * (1 + e))
	}
}

// Tweedie serves the log-link losses of variance μ^power, for a power from 1 to 2. With a = 2 − power and
// b = power − 1, a row has a rising part R = e^(a·η) and a falling part F = y·e^(−b·η).
//
// It sets dst to w·(up·R + down·F) and returns Σ w·(R/a + F/b), in which η stands for R/a if a is 0, and
// −y·η for F/b if b is 0. If any exponent is not within ±708 it returns NaN, and dst has no meaning.
func Tweedie(dst, eta, y, w []float64, power, up, down float64) float64 {
	n := len(eta)
	dst, y, w = dst[:n:len(dst)], y[:n:len(y)], w[:n:len(w)]
	switch power {
	case 1:
		return poisson(dst, eta, y, w, up, down)
	case 1.5:
		return tweedieHalf(dst, eta, y, w, up, down)
	case 2:
		return gamma(dst, eta, y, w, up, down)
	}
	return tweedie(dst, eta, y, w, up, down, 2-power, 1/(2-power), 1/(power-1))
}

// normalExp is eˣ where that and its inverse are normal numbers, and NaN elsewhere.
func normalExp(x float64) float64 {
	if math.Abs(x) < 708 {
		return math.Exp(x)
	}
	return math.NaN()
}

func poissonGo(dst, eta, y, w []float64, up, down float64) (loss float64) {
	for i, v := range eta {
		rising := normalExp(v)
		dst[i] = w[i] * (up*rising + down*y[i])
		loss += w[i] * (rising - y[i]*v)
	}
	return loss
}

func gammaGo(dst, eta, y, w []float64, up, down float64) (loss float64) {
	for i, v := range eta {
		falling := y[i] * normalExp(-v)
		dst[i] = w[i] * (up + down*falling)
		loss += w[i] * (v + falling)
	}
	return loss
}

// tweedieHalfGo needs one exponential, as a = b = ½.
func tweedieHalfGo(dst, eta, y, w []float64, up, down float64) (loss float64) {
	for i, v := range eta {
		rising := normalExp(v / 2)
		falling := y[i] / rising
		dst[i] = w[i] * (up*rising + down*falling)
		loss += w[i] * 2 * (rising + falling)
	}
	return loss
}

func tweedieGo(dst, eta, y, w []float64, up, down, a, overA, overB float64) (loss float64) {
	for i, v := range eta {
		rising, falling := normalExp(a*v), y[i]*normalExp((a-1)*v)
		dst[i] = w[i] * (up*rising + down*falling)
		loss += w[i] * (rising*overA + falling*overB)
	}
	return loss
}

// Risks sets risk to w·e^η and returns Σ observed·η. If any |η| is not under limit, which is at
// most 708, it returns NaN, and risk has no meaning.
func Risks(risk, eta, observed, w []float64, limit float64) float64 {
	n := len(eta)
	return risks(risk[:n:len(risk)], eta, observed[:n:len(observed)], w[:n:len(w)], limit)
}

func risksGo(risk, eta, observed, w []float64, limit float64) (sum float64) {
	for i, v := range eta {
		if !(math.Abs(v) < limit) {
			return math.NaN()
		}
		risk[i] = w[i] * math.Exp(v)
		sum += observed[i] * v
	}
	return sum
}
