package oracle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// normalise returns the response as proportions where it holds counts, and weights that
// include the row totals and sum to 1.
func normalise(p *Problem) (y [][]float64, w []float64) {
	w = make([]float64, len(p.Y[0]))
	for _, column := range p.Y {
		y = append(y, slices.Clone(column))
	}
	counts := p.Family != Gaussian && len(y) > 1
	for i := range w {
		w[i] = at(p.Weights, i, 1)
		if !counts {
			continue
		}
		total := 0.0
		for k := range y {
			total += y[k][i]
		}
		w[i] *= total
		for k := range y {
			if total > 0 {
				y[k][i] /= total
			}
		}
	}
	floats.Scale(1/sum(w), w)
	return y, w
}

// loss returns half the weighted deviance at eta, and its gradient; both are by output, then row.
func (c *Checker) loss(eta [][]float64) (loss float64, grad [][]float64) {
	grad = zeros(len(eta), len(c.w))
	if c.problem.Family == FineGray {
		for _, s := range c.strata {
			loss += s.fineGray(grad[0], eta[0], c.w, c.y[0], c.problem)
		}
		return loss, grad
	}
	if c.problem.isCox() {
		for _, s := range c.strata {
			loss += s.loss(grad[0], eta[0], c.w, c.problem.Family == CoxEfron)
		}
		return loss, grad
	}
	if c.problem.isOrdinal() {
		loss, _ = c.ordinalLoss(grad[0], eta[0])
		return loss, grad
	}
	row := make([]float64, len(eta))
	for i, w := range c.w {
		if w == 0 {
			continue
		}
		for k := range row {
			row[k] = eta[k][i]
		}
		if c.problem.Family == Multinomial {
			floats.AddConst(-floats.LogSumExp(row), row)
		}
		for k, v := range row {
			parameter := at(c.problem.Quantiles, k, c.problem.Parameter)
			half, slope := unit(c.problem.Family, parameter, c.y[k%len(c.y)][i], v)
			loss += w * half
			grad[k][i] = w * slope
		}
	}
	return loss, grad
}

// unit returns half of one observation's deviance and its derivative in eta. For
// the multinomial, eta is the log probability of one class. Here μ = exp(η), and
// the last case is Tweedie's, for a power ρ other than 1 and 2:
//
//	y^(2−ρ)/((1−ρ)(2−ρ)) − y·μ^(1−ρ)/(1−ρ) + μ^(2−ρ)/(2−ρ).
func unit(family Family, parameter, y, eta float64) (half, slope float64) {
	switch family {
	case Gaussian:
		return (y - eta) * (y - eta) / 2, eta - y
	case Huber:
		return huber(parameter, y-eta)
	case Quantile:
		return pinball(parameter, y-eta)
	}
	mu := math.Exp(eta)
	switch {
	case family == Binomial:
		p, q := 1/(1+math.Exp(-eta)), 1/(1+mu)
		return logRatio(y, p) + logRatio(1-y, q), (1-y)*p - y*q
	case family == BinomialProbit:
		normal := distuv.UnitNormal
		return bernoulli(y, normal.CDF(eta), normal.CDF(-eta), normal.Prob(eta))
	case family == BinomialCLogLog:
		return bernoulli(y, -math.Expm1(-mu), math.Exp(-mu), math.Exp(eta-mu))
	case family == Multinomial:
		return logRatio(y, mu), mu - y
	case family == NegativeBinomial:
		theta := parameter
		return logRatio(y, mu) - (y+theta)*math.Log1p((y-mu)/(mu+theta)), theta * (mu - y) / (mu + theta)
	case family == Poisson, family == Tweedie && parameter == 1:
		return logRatio(y, mu) - y + mu, mu - y
	case family == Gamma, family == Tweedie && parameter == 2:
		return y/mu - 1 - math.Log(y/mu), 1 - y/mu
	}
	a, b := 1-parameter, 2-parameter
	if y == 0 {
		return math.Exp(b*eta) / b, math.Exp(b * eta) // where μ may underflow
	}
	return math.Pow(y, b)/(a*b) - y*math.Pow(mu, a)/a + math.Pow(mu, b)/b, math.Pow(mu, a) * (mu - y)
}

// bernoulli is unit for a probability p, with complement q and derivative
// density. The caller computes q directly, since 1 − p loses its digits as p
// nears 1.
func bernoulli(y, p, q, density float64) (half, slope float64) {
	if y > 0 {
		slope -= y * density / p
	}
	if y < 1 {
		slope += (1 - y) * density / q
	}
	return logRatio(y, p) + logRatio(1-y, q), slope
}

// logRatio returns y·log(y/mu), which is 0 at y = 0.
func logRatio(y, mu float64) float64 {
	if y == 0 {
		return 0
	}
	return y * math.Log(y/mu)
}

func zeros(rows, cols int) [][]float64 {
	x := make([][]float64, rows)
	for k := range x {
		x[k] = make([]float64, cols)
	}
	return x
}
