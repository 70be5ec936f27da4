package family

import "math"

// A Tweedie amount of power p from 1 to 2 is the sum of a Poisson number of gamma ones, each of shape
// α = (2 − p)/(p − 1). Its log density at y > 0, with dispersion φ and unit deviance d, is
//
//	G − log y − d(y, μ)/2φ,  G = log Σⱼ exp(tⱼ),
//	tⱼ = ½·log α − log 2π − (1 + α)·bⱼ − δ(j) − δ(jα),  bⱼ = j·log(j/m) + m − j,
//
// where j = 1, 2, … counts the amounts, m = y^(2−p)/(φ·(2 − p)) is how many a mean of y would
// have, and δ is [stirling]. At y = 0 only the deviance remains. G does not depend on μ.

// A jet is a function of the power p and of s = log φ, with its first and second derivatives.
type jet struct{ value, p, s, pp, ps, ss float64 }

func (j *jet) add(weight float64, k jet) {
	j.value, j.p, j.s = j.value+weight*k.value, j.p+weight*k.p, j.s+weight*k.s
	j.pp, j.ps, j.ss = j.pp+weight*k.pp, j.ps+weight*k.ps, j.ss+weight*k.ss
}

// tallyLogs returns a few values of log y − centre, with weights, that stand for all the rows
// with y > 0 in a sum of G. They are the distinct values if those are few. Otherwise they are a
// grid, over which each row's weight is spread as interpolation by a quintic would spread it.
func tallyLogs(y, w []float64, centre float64) (logs []tally) {
	const few = 600
	place := map[float64]int{}
	for i := 0; i < len(y) && len(logs) <= few; i++ {
		if y[i] == 0 || w[i] == 0 {
			continue
		}
		at, seen := place[y[i]]
		if !seen {
			at, place[y[i]] = len(logs), len(logs)
			logs = append(logs, tally{value: math.Log(y[i]) - centre})
		}
		logs[at].weight += w[i]
	}
	if len(logs) <= few {
		return logs
	}
	return gridOfLogs(y, w, centre)
}

func gridOfLogs(y, w []float64, centre float64) (logs []tally) {
	const density = 48 // points for each unit of log y; G changes over no less than p − 1
	least, most := math.Inf(1), 0.0
	for i, v := range y {
		if v > 0 && w[i] > 0 {
			least, most = min(least, v), max(most, v)
		}
	}
	origin := math.Log(least) - 2.5/density
	grid := make([]float64, int((math.Log(most)-origin)*density)+5)
	for i, v := range y {
		if v == 0 || w[i] == 0 {
			continue
		}
		whole, t := math.Modf((math.Log(v) - origin) * density)
		// Lagrange's weights for the points −2 to 3, at t from 0 to 1.
		inner, middle, outer := t*(t-1), (t+1)*(t-2), (t+2)*(t-3)
		near := grid[int(whole)-2:][:6]
		near[0] -= w[i] * inner * middle * (t - 3) / 120
		near[1] += w[i] * inner * outer * (t - 2) / 24
		near[2] -= w[i] * middle * outer * (t - 1) / 12
		near[3] += w[i] * middle * outer * t / 12
		near[4] -= w[i] * inner * outer * (t + 1) / 24
		near[5] += w[i] * inner * middle * (t + 2) / 120
	}
	for at, weight := range grid {
		if weight != 0 {
			logs = append(logs, tally{origin + float64(at)/density - centre, weight})
		}
	}
	return logs
}

// A series sums G at one power.
type series struct {
	power, shape float64
	terms        [512]seriesTerm // by j, filled as they are needed
}

// A seriesTerm has log j, and the part of tⱼ that is free of m with its derivatives in α.
type seriesTerm struct {
	known                         bool
	logJ, value, slope, curvature float64
}

// sumSeries returns Σ weight·G over values of log y.
func sumSeries(logs []tally, power, logDispersion float64) (sum jet) {
	s := series{power: power, shape: (2 - power) / (power - 1)}
	for _, u := range logs {
		sum.add(u.weight, s.at(u.value, logDispersion))
	}
	return sum
}

func (s *series) term(j float64) seriesTerm {
	kept := j < float64(len(s.terms))
	if kept && s.terms[int(j)].known {
		return s.terms[int(j)]
	}
	count, _, _ := stirling(j)
	size, size1, size2 := stirling(j * s.shape)
	t := seriesTerm{
		known: true, logJ: math.Log(j), value: math.Log(s.shape)/2 - math.Log(2*math.Pi) - count - size,
		slope: 0.5/s.shape - j*size1, curvature: -0.5/(s.shape*s.shape) - j*j*size2,
	}
	if kept {
		s.terms[int(j)] = t
	}
	return t
}

// at returns G at log y. The terms are a bell about j = m, of variance m/(1 + α). Once that is wide
// and clear of j = 0, every so many of them give the sum to rounding, so about 25 always suffice.
func (s *series) at(logY, logDispersion float64) jet {
	const negligible = 30 // in the logarithm, beside the largest term
	rise, fall, rate := 2-s.power, s.power-1, 1+s.shape
	logM := min(rise*logY-logDispersion-math.Log(rise), 60)
	m, stride := math.Exp(logM), 1.0
	if rate*m > 40 {
		stride = max(1, math.Floor(math.Sqrt(m/rate)/1.5))
	}
	// The derivatives in p of log m and of α.
	logM1, logM2 := 1/rise-logY, 1/(rise*rise)
	shape1, shape2 := -1/(fall*fall), 2/(fall*fall*fall)

	var sum jet
	middle, base := max(1, math.Round(m)), 0.0
	for _, way := range [2]float64{-stride, stride} {
		for j := max(middle, middle+way); j >= 1; j += way {
			term := s.term(j)
			b := j*(term.logJ-logM) + m - j
			if m > 1e4 {
				b = j * expExcess(math.Log1p((m-j)/j))
			}
			t := term.value - rate*b
			if j == middle {
				base = t
			}
			if !(t-base > -negligible) {
				break
			}
			inM, inShape := rate*(j-m), term.slope-b // ∂t/∂log m and ∂t/∂α
			across := (j-m)*shape1 - rate*m*logM1    // the derivative of inM in p
			p := inM*logM1 + inShape*shape1
			pp := across*logM1 + inM*logM2 + ((j-m)*logM1+term.curvature*shape1)*shape1 + inShape*shape2
			sum.add(math.Exp(t-base), jet{1, p, -inM, pp + p*p, -across - p*inM, inM*inM - rate*m})
		}
	}
	var mean jet
	mean.add(1/sum.value, sum)
	return jet{
		base + math.Log(stride*sum.value), mean.p, mean.s,
		mean.pp - mean.p*mean.p, mean.ps - mean.p*mean.s, mean.ss - mean.s*mean.s,
	}
}
