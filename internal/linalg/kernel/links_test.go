package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func wideProduct(x, y *big.Float) *big.Float { return new(big.Float).Mul(x, y) }
func wideRatio(x, y *big.Float) *big.Float   { return new(big.Float).Quo(x, y) }
func wideSum(x, y *big.Float) *big.Float     { return new(big.Float).Add(x, y) }
func wideRest(x *big.Float) *big.Float       { return new(big.Float).Sub(exactly(1), x) }

func rounded(x *big.Float) float64 {
	f, _ := x.Float64()
	return f
}

// wideExp is exactExp for an argument of any precision.
func wideExp(x *big.Float) *big.Float {
	return wideProduct(exactExp(rounded(x)), wideSum(exactly(1), wideSum(x, exactly(-rounded(x)))))
}

// minusLog returns −log p, where p + q = 1.
func minusLog(p, q *big.Float) float64 {
	if rounded(q) < 0.5 {
		return -math.Log1p(-rounded(q))
	}
	return -math.Log(rounded(p))
}

// exactProbit returns −log Φ(η) and its derivatives. Φ(−a) is ½ − φ·Σ a²ᵏ⁺¹/(2k+1)!! for a small a,
// and else φ/(a + 1/(a + 2/(a + …))).
func exactProbit(eta float64) (value, slope, curvature float64) {
	a := exactly(math.Abs(eta))
	square := wideProduct(a, a)
	root, _ := exactly(0).SetString("2.506628274631000502415765284811045253007")
	density := wideRatio(wideExp(wideProduct(square, exactly(-0.5))), root)
	var q *big.Float
	if math.Abs(eta) < 4 {
		sum, term := exactly(0), a
		for k := 3.0; k < 160; k += 2 {
			sum, term = wideSum(sum, term), wideRatio(wideProduct(term, square), exactly(k))
		}
		q = wideSum(exactly(0.5), sum.Neg(wideProduct(density, sum)))
	} else {
		fraction := a
		for k := 100.0; k > 0; k-- {
			fraction = wideSum(a, wideRatio(exactly(k), fraction))
		}
		q = wideRatio(density, fraction)
	}
	p := wideRest(q)
	if eta < 0 {
		p, q = q, p
	}
	r := wideRatio(density, p)
	return minusLog(p, q), -rounded(r), rounded(wideProduct(r, wideSum(r, exactly(eta))))
}

// exactCLogLog returns −log(1 − exp(−e^η)) and its derivatives, for η above −15.
func exactCLogLog(eta float64) (value, slope, curvature float64) {
	t := exactExp(eta)
	q := wideExp(new(big.Float).Neg(t))
	p := wideRest(q)
	r := wideRatio(wideProduct(t, q), p)
	return minusLog(p, q), -rounded(r), -rounded(wideProduct(r, wideRest(wideRatio(t, p))))
}

// The error that is allowed a vector variant is some ulps, times the growth of the error in e^η
// where that is an exponent. The portable one leans on package math, and is allowed more.
func TestLinksKeepRelativeAccuracy(t *testing.T) {
	type linkKernel func(dst, eta, y, w []float64) float64
	for name, c := range map[string]struct {
		first, second linkKernel
		exact         func(eta float64) (value, slope, curvature float64)
		low, high     float64
		growth        func(eta float64) float64
	}{
		"probit":  {Probit, ProbitCurvature, exactProbit, -37, 37, func(float64) float64 { return 1 }},
		"cloglog": {CLogLog, CLogLogCurvature, exactCLogLog, -15, 6.5, func(eta float64) float64 { return 1 + math.Exp(eta)/4 }},
	} {
		rng, one := rand.New(rand.NewPCG(5, 1)), []float64{1}
		for range 1000 {
			eta := between(rng, c.low, c.high)() / float64(int(1)<<rng.IntN(5))
			value, slope, curvature := c.exact(eta)
			for _, v := range supported() {
				var loss, sum float64
				var grad, diag [1]float64
				using(v, func() {
					loss, sum = c.first(grad[:], []float64{eta}, one, one), c.second(diag[:], []float64{eta}, one, one)
				})
				tolerance := 2e-15 * c.growth(eta)
				if v == portable || v == neon {
					tolerance = 3e-12
					if math.Abs(eta) >= 10 && math.IsNaN(loss-loss) && math.IsNaN(sum) {
						continue // it declines
					}
				}
				worst := max(math.Abs(loss/value-1), math.Abs(grad[0]/slope-1), math.Abs(diag[0]/curvature-1))
				if !(worst <= tolerance) {
					t.Fatalf("%s, %v: at %v got %v, %v and %v; want %v, %v and %v",
						name, v, eta, loss, grad[0], diag[0], value, slope, curvature)
				}
			}
		}
	}
}
