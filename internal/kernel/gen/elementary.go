package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
)

// ln 2 is split so that a multiple of the first part by an exponent is exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// The series of (eʳ − 1 − r)/r² in r, and of (2·atanh(s) − 2s)/s³ in s², on the reduced ranges.
var (
	expSeries = economise(func(i int) float64 { return 1 / math.Gamma(float64(i+3)) }, -0.3466, 0.3466, 9)
	logSeries = economise(func(i int) float64 { return 2 / float64(2*i+3) }, 0, 0.0295, 6)
)

func polynomial(x vec, coef []float64) vec {
	p := spread(len(x), constant(coef[len(coef)-1]))
	for i := len(coef) - 2; i >= 0; i-- {
		timesPlus(p, x, constant(coef[i]))
	}
	return p
}

// expOf returns eˣ = 2ᵏ·eʳ, with |r| ≤ ½·ln 2, for x ≤ 710.
func expOf(x vec) vec {
	r := atLeast(x, -746)
	k := round(mul(r, constant(math.Log2E)))
	subProduct(r, k, constant(ln2High))
	subProduct(r, k, constant(ln2Low))
	p := polynomial(r, append([]float64{1, 1}, expSeries...))
	if target == avx512 {
		return apply(VSCALEFPD, p, k)
	}
	// 2ᵏ itself may be out of range, so it is applied in halves.
	power := func(k vec) vec { return shift(VPSLLQ, add(k, constant(1<<52+1023)), 52) }
	half := round(mul(k, constant(0.5)))
	rest := sub(k, half)
	return mul(mul(p, power(half)), power(rest))
}

// logOf returns log(2ᵏ·(1+f)) for 1+f between √½ and √2. With s = f/(2+f), log(1+f) is
// 2·atanh(s) and 2s is f − s·f, so the exact f carries most of the result. It overwrites f.
func logOf(k, f vec) vec {
	s := div(f, add(f, constant(2)))
	z := mul(s, s)
	subProduct(f, s, subProduct(spread(len(f), f), z, polynomial(z, logSeries)))
	return addProduct(addProduct(f, k, constant(ln2Low)), k, constant(ln2High))
}

func exp() {
	transform("dst", target.registers/8, func(_ chunk, x vec) vec { return expOf(atMost(x, 710)) })
}

func log() {
	root := math.Float64bits(math.Sqrt2 / 2)
	transform("dst", target.registers/8, func(_ chunk, x vec) vec {
		const smallest = 0x1p-1022
		normal := where(x, less, constant(smallest), mul(x, constant(0x1p54)), x)
		// This carries into the exponent just where the significand passes √2.
		carried := apply(VPADDQ, normal, bits(math.Float64bits(1)-root))
		k := apply(VORPD, shift(VPSRLQ, carried, 52), constant(1<<52))
		k = sub(k, where(x, less, constant(smallest), constant(1<<52+1023+54), constant(1<<52+1023)))
		significand := apply(VPADDQ, apply(VANDPD, carried, bits(1<<52-1)), bits(root))
		y := logOf(k, sub(significand, constant(1)))
		y = where(x, notLess, constant(math.Inf(1)), x, y)
		y = where(x, less, zeros(1), constant(math.NaN()), y)
		return where(x, equal, zeros(1), constant(math.Inf(-1)), y)
	})
}

// logistic follows the portable version.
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
			signed := where(x, less, zeros(1), weight, apply(VXORPD, weight, bits(1<<63)))
			one.store(grad, mul(signed, sub(share[u:u+1], miss)))
		}
	})
	result(reduce(VADDPD, loss))
}
