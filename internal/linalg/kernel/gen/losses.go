package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
)

// The kernels here follow their portable versions.

func squares() {
	grad, eta, y, w := base("grad"), base("eta"), base("y"), base("w")
	sum := zeros(2)
	stream(length("eta"), len(sum), func(c chunk) {
		weight := c.load(w)
		residual := where(weight, equal, zeros(1), weight, sub(c.load(eta), c.load(y)))
		weighted := mul(weight, residual)
		c.store(grad, weighted)
		addProduct(sum, weighted, residual)
	})
	result(reduce(VADDPD, sum))
}

func logistic() {
	grad, eta, y, w := base("grad"), base("eta"), base("y"), base("w")
	unroll := target.registers / 8
	loss := zeros(1)
	stream(length("eta"), unroll, func(c chunk) {
		e := expOf(apply(VORPD, c.load(eta), bits(1<<63)))
		// Above √2, 1+e is taken as 2·(1 + (e−1)/2).
		k := where(e, less, constant(math.Sqrt2-1), zeros(1), constant(1))
		f := where(e, less, constant(math.Sqrt2-1), e, mul(sub(e, constant(1)), constant(0.5)))
		softplus := logOf(k, f)
		share := div(e, add(e, constant(1)))
		for u := range c.count {
			one := c.part(u)
			x, outcome, weight := one.load(eta), one.load(y), one.load(w)
			miss := where(x, less, zeros(1), outcome, sub(constant(1), outcome))
			addProduct(loss, weight, addProduct(softplus[u:u+1], miss, abs(x)))
			signed := where(x, less, zeros(1), weight, negate(weight))
			one.store(grad, mul(signed, sub(share[u:u+1], miss)))
		}
	})
	result(reduce(VADDPD, loss))
}

func logisticCurvature() {
	diag, eta, w := base("diag"), base("eta"), base("w")
	stream(length("eta"), target.registers/8, func(c chunk) {
		e := expOf(apply(VORPD, c.load(eta), bits(1<<63)))
		sum, weight := add(e, constant(1)), c.load(w)
		c.store(diag, where(weight, equal, zeros(1), weight, div(mul(weight, e), mul(sum, sum))))
	})
}

// exponential emits a kernel of the Tweedie kind. Exponent gives the argument of the exponential that
// every row needs, and terms makes of that, for one register, the rising and falling parts and the loss.
func exponential(exponent func(eta vec) vec, terms func(e, eta, y vec) (rising, falling, loss vec)) {
	dst, eta, y, w := base("dst"), base("eta"), base("y"), base("w")
	sum := zeros(1)
	stream(length("eta"), 3, func(c chunk) {
		e := normalExpOf(exponent(c.load(eta)), constant(maxNormal))
		for u := range c.count {
			one := c.part(u)
			rising, falling, loss := terms(e[u:u+1], one.load(eta), one.load(y))
			weight := one.load(w)
			addProduct(sum, weight, loss)
			one.store(dst, mul(weight, addProduct(mul(rising, argument("up")), falling, argument("down"))))
		}
	})
	result(reduce(VADDPD, sum))
}

// argument is scalar for use inside a loop, where it saves holding a register.
func argument(name string) vec { return broadcast(arg(name)) }

func poisson() {
	exponential(func(eta vec) vec { return eta }, func(e, eta, y vec) (rising, falling, loss vec) {
		return e, y, subProduct(spread(1, e), y, eta)
	})
}

func gamma() {
	exponential(negate, func(e, eta, y vec) (rising, falling, loss vec) {
		falling = mul(y, e)
		return constant(1), falling, add(falling, eta)
	})
}

func tweedieHalf() {
	halve := func(eta vec) vec { return mul(eta, constant(0.5)) }
	exponential(halve, func(e, _, y vec) (rising, falling, loss vec) {
		falling = div(y, e)
		sum := add(e, falling)
		return e, falling, add(sum, sum)
	})
}

func tweedie() {
	scale := func(eta vec) vec { return mul(eta, argument("a")) }
	exponential(scale, func(e, eta, y vec) (rising, falling, loss vec) {
		falling = mul(y, normalExpOf(mul(eta, sub(argument("a"), constant(1))), constant(maxNormal)))
		return e, falling, addProduct(mul(e, argument("overA")), falling, argument("overB"))
	})
}

func risks() {
	risk, eta, observed, w := base("risk"), base("eta"), base("observed"), base("w")
	sum := zeros(1)
	stream(length("eta"), 3, func(c chunk) {
		e := normalExpOf(c.load(eta), argument("limit"))
		for u := range c.count {
			one := c.part(u)
			r := mul(e[u:u+1], one.load(w))
			// Zero times the risk carries any NaN into the sum.
			addProduct(sum, one.load(observed), addProduct(one.load(eta), e[u:u+1], zeros(1)))
			one.store(risk, r)
		}
	})
	result(reduce(VADDPD, sum))
}
