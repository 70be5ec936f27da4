package main

import (
	"math"
	"math/big"
)

// With φ and Φ the normal density and distribution, the gap at a ≥ 0 is φ(a)/Φ(−a) − a. It falls
// from 0.8 as 1/a, so (a + gapShift)·gap is a smooth function of t = (a − gapShift)/(a + gapShift).
const gapShift = 4

// gapSeries is that function's polynomial on −1 ≤ t ≤ 1.
var gapSeries = interpolate(27, func(t float64) *big.Float {
	sum := quo(wide(2*gapShift), wide(1-t))
	gap := exactGap(new(big.Float).Sub(sum, wide(gapShift)))
	return gap.Mul(gap, sum)
})

// precision is in bits. Wide arithmetic lets every machine generate the same coefficients.
const precision = 256

func wide(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

func quo(x, y *big.Float) *big.Float { return new(big.Float).Quo(x, y) }

// exactGap uses Laplace's continued fraction 1/(a + 2/(a + 3/(a + …))), except near 0. There it uses
// the power series of Mills's ratio M = Φ(−a)/φ(a), which follows from M′ = a·M − 1 and M(0) = √(π/2).
func exactGap(a *big.Float) *big.Float {
	if a.Cmp(wide(2)) >= 0 {
		gap := wide(0)
		for k := 1000.0; k > 0; k-- {
			gap = quo(wide(k), gap.Add(gap, a))
		}
		return gap
	}
	halfPi, _ := wide(0).SetString("1.57079632679489661923132169163975144209858469968755")
	square, mills := new(big.Float).Mul(a, a), wide(0)
	even, odd := halfPi.Sqrt(halfPi), wide(0).Set(a)
	for k := 2.0; k < 200; k += 2 {
		mills.Sub(mills.Add(mills, even), odd)
		even, odd = quo(even.Mul(even, square), wide(k)), quo(odd.Mul(odd, square), wide(k+1))
	}
	return mills.Sub(quo(wide(1), mills), a)
}

// interpolate returns the coefficients of the polynomial that meets f near the Chebyshev points of [−1, 1].
func interpolate(degree int, f func(t float64) *big.Float) []float64 {
	nodes, c := make([]float64, degree+1), make([]*big.Float, degree+1)
	for i := range nodes {
		nodes[i] = math.Round(0x1p20*math.Cos(math.Pi*(float64(i)+0.5)/float64(degree+1))) / 0x1p20
		c[i] = f(nodes[i])
	}
	// Newton's divided differences, and then his nested form multiplied out.
	for order := 1; order <= degree; order++ {
		for i := degree; i >= order; i-- {
			c[i] = quo(c[i].Sub(c[i], c[i-1]), wide(nodes[i]-nodes[i-order]))
		}
	}
	for node := degree - 1; node >= 0; node-- {
		for i := node; i < degree; i++ {
			c[i].Sub(c[i], new(big.Float).Mul(wide(nodes[node]), c[i+1]))
		}
	}
	coef := make([]float64, degree+1)
	for i := range coef {
		coef[i], _ = c[i].Float64()
	}
	return coef
}
