package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
)

const rootTwoPi = math.Sqrt2 * math.SqrtPi

// linked emits a binomial kernel. Prepare does the longest chains of work, on several registers at once.
// It returns a function that gives the derivative in register u, and the term of the sum.
func linked(prepare func(eta vec) func(u int, eta, y vec) (derivative, term vec)) {
	dst, eta, y, w := base("dst"), base("eta"), base("y"), base("w")
	sum := zeros(1)
	stream(length("eta"), 2, func(c chunk) {
		finish := prepare(c.load(eta))
		for u := range c.count {
			one := c.part(u)
			derivative, term := finish(u, one.load(eta), one.load(y))
			weight := one.load(w)
			addProduct(sum, weight, term)
			one.store(dst, mul(weight, derivative))
		}
	})
	result(reduce(VADDPD, sum))
}

// mix returns share·a + (1 − share)·b.
func mix(share, a, b vec) vec { return addProduct(mul(share, a), sub(constant(1), share), b) }

// logOfRest returns log p, where p + q = 1, from the one of them that holds more of its digits.
func logOfRest(p, q vec) vec {
	const small = 1 - math.Sqrt2/2
	k, f := factorise(p)
	return logOf(where(q, less, constant(small), zeros(1), k), where(q, less, constant(small), negate(q), f))
}

// normalGap returns φ(a)/Φ(−a) − a, for a ≥ 0.
func normalGap(a vec) vec {
	inverse := div(constant(1), add(a, constant(gapShift)))
	return mul(polynomial(mul(sub(a, constant(gapShift)), inverse), gapSeries), inverse)
}

// normalDensity returns φ(a). It corrects for the rounding of a², which the exponential would magnify.
func normalDensity(a vec) vec {
	half := mul(a, constant(-0.5))
	exponent := mul(half, a)
	excess := subProduct(spread(len(a), exponent), half, a)
	density := mul(expOf(exponent), constant(1/rootTwoPi))
	return subProduct(density, density, excess)
}

// probit works at a = |η|. The less likely outcome has the probability q = φ/h for h = a + gap, so minus
// its log has the slope h and the curvature h·gap in a. The other has −r and r·(r + a), for r = φ/(1 − q).
func probit(second bool) func() {
	return func() {
		linked(func(eta vec) func(int, vec, vec) (vec, vec) {
			size := abs(eta)
			densities := normalDensity(size)
			gaps := normalGap(size)
			return func(u int, eta, y vec) (derivative, term vec) {
				a, gap, density := abs(eta), gaps[u:u+1], densities[u:u+1]
				h := add(a, gap)
				q := div(density, h)
				p := sub(constant(1), q)
				r := div(density, p)
				unlikely := where(eta, less, zeros(1), y, sub(constant(1), y))
				if second {
					derivative = mix(unlikely, mul(h, gap), mul(r, add(r, a)))
					return derivative, derivative
				}
				slope := mix(unlikely, h, negate(r))
				derivative = where(eta, less, zeros(1), negate(slope), slope)
				tail := addProduct(logOf(factorise(mul(h, constant(rootTwoPi)))), a, mul(a, constant(0.5)))
				return derivative, mix(unlikely, tail, negate(logOfRest(p, q)))
			}
		})
	}
}

// cloglog works in t = e^η, which is minus the log probability of failure and both its derivatives.
// With q = e^−t and p = 1 − q, success has the slope −r and the curvature r·(t/p − 1), for r = q·t/p.
func cloglog(second bool) func() {
	return func() {
		linked(func(eta vec) func(int, vec, vec) (vec, vec) {
			hazards := normalExpOf(eta, constant(maxNormal))
			// e^−t is 2ᵏ·(1 + x + x²·series), from which p follows without cancellation.
			x := atLeast(negate(hazards), -maxNormal)
			k, powers := nearestPower(x)
			series := polynomial(remainder(x, k), expSeries)
			excesses := addProduct(x, mul(x, x), series)
			return func(u int, _, y vec) (derivative, term vec) {
				t, excess := hazards[u:u+1], excesses[u:u+1]
				power := where(t, less, constant(maxNormal), powers[u:u+1], zeros(1))
				q := addProduct(spread(1, power), power, excess)
				p := subProduct(sub(constant(1), power), power, excess)
				ratio := div(t, p)
				r := mul(q, ratio)
				if second {
					// Where k is 0, t − p is t²·series.
					nearZero := mul(mul(t, series[u:u+1]), ratio)
					over := where(power, equal, constant(1), nearZero, sub(ratio, constant(1)))
					derivative = mix(y, mul(r, over), t)
					return derivative, derivative
				}
				return mix(y, negate(r), t), mix(y, negate(logOfRest(p, q)), t)
			}
		})
	}
}
