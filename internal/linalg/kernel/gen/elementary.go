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
	p := reducedExp(r, k)
	if target == avx512 {
		return apply(VSCALEFPD, p, k)
	}
	// 2ᵏ itself may be out of range, so it is applied in halves.
	power := func(k vec) vec { return shift(VPSLLQ, add(k, constant(1<<52+1023)), 52) }
	half := round(mul(k, constant(0.5)))
	rest := sub(k, half)
	return mul(mul(p, power(half)), power(rest))
}

// maxNormal is the size of x below which eˣ and its inverse are normal numbers.
const maxNormal = 708

// normalExpOf is a shorter expOf, which returns NaN unless |x| < limit ≤ maxNormal. It overwrites x.
func normalExpOf(x, limit vec) vec {
	for u := range x {
		one := x[u : u+1]
		x[u] = where(abs(one), less, limit, one, constant(math.NaN()))[0]
	}
	k, power := nearestPower(x)
	return mul(reducedExp(x, k), power)
}

// nearestPower returns the whole number k nearest to x/ln 2, and 2ᵏ, for |x| ≤ maxNormal.
func nearestPower(x vec) (k, power vec) {
	// Adding this rounds to a whole number, and leaves the exponent field of 2ᵏ in the lowest bits.
	const bias = 3<<51 + 1023
	biased := addProduct(spread(len(x), constant(bias)), x, constant(math.Log2E))
	return sub(biased, constant(bias)), shift(VPSLLQ, biased, 52)
}

// remainder replaces x with x − k·ln 2.
func remainder(x, k vec) vec {
	return subProduct(subProduct(x, k, constant(ln2High)), k, constant(ln2Low))
}

// reducedExp returns eˣ/2ᵏ, for k the whole number nearest to x/ln 2. It overwrites x.
func reducedExp(x, k vec) vec {
	return polynomial(remainder(x, k), append([]float64{1, 1}, expSeries...))
}

// factorise writes a positive normal x as 2ᵏ·(1+f), for logOf.
func factorise(x vec) (k, f vec) {
	root := math.Float64bits(math.Sqrt2 / 2)
	// This carries into the exponent just where the significand passes √2.
	carried := apply(VPADDQ, x, bits(math.Float64bits(1)-root))
	k = sub(apply(VORPD, shift(VPSRLQ, carried, 52), constant(1<<52)), constant(1<<52+1023))
	significand := apply(VPADDQ, apply(VANDPD, carried, bits(1<<52-1)), bits(root))
	return k, sub(significand, constant(1))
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
	transform("dst", target.registers/8, func(_ chunk, x vec) vec {
		const smallest = 0x1p-1022
		normal := where(x, less, constant(smallest), mul(x, constant(0x1p54)), x)
		k, f := factorise(normal)
		y := logOf(sub(k, where(x, less, constant(smallest), constant(54), zeros(1))), f)
		y = where(x, notLess, constant(math.Inf(1)), x, y)
		y = where(x, less, zeros(1), constant(math.NaN()), y)
		return where(x, equal, zeros(1), constant(math.Inf(-1)), y)
	})
}
