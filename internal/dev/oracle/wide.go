package oracle

import (
	"math"
	"math/big"
)

// wide returns x as a number that cannot overflow or underflow.
func wide(x float64) *big.Float { return big.NewFloat(x).SetPrec(64) }

func times(a float64, x *big.Float) *big.Float { return wide(0).Mul(wide(a), x) }

func product(x, y *big.Float) float64 {
	p, _ := wide(0).Mul(x, y).Float64()
	return p
}

// wideExp returns exp(x) as 2ᵏ·exp(x − k·log 2), with k the integer nearest
// x/log 2.
func wideExp(x float64) *big.Float {
	twos := math.Round(x / math.Ln2)
	return wide(0).SetMantExp(wide(math.Exp(math.FMA(-twos, math.Ln2, x))), int(twos))
}

// wideLog returns log(x) as log m + k·log 2, where x = m·2ᵏ.
func wideLog(x *big.Float) float64 {
	mantissa := new(big.Float)
	twos := x.MantExp(mantissa)
	m, _ := mantissa.Float64()
	return math.Log(m) + float64(twos)*math.Ln2
}

// exactZeros returns n accumulators with the given bits of precision.
func exactZeros(n int, bits uint) []*big.Float {
	x := make([]*big.Float, n)
	for i := range x {
		x[i] = new(big.Float).SetPrec(bits)
	}
	return x
}
