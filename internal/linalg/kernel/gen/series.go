package main

import "math/big"

// economise shortens the power series Σ term(i)·xⁱ to a nearly minimax polynomial on [low, high], by
// cancelling its highest terms with Chebyshev polynomials (Lanczos, 1956). The arithmetic is exact,
// so that every machine generates the same coefficients.
func economise(term func(i int) float64, low, high float64, degree int) []float64 {
	const terms = 16
	series := make([]big.Rat, terms)
	for i := range series {
		series[i].SetFloat64(term(i))
	}
	basis := chebyshev(low, high, terms)
	for top := terms - 1; top > degree; top-- {
		multiple := new(big.Rat).Quo(&series[top], &basis[top][top])
		addMultiple(series, multiple.Neg(multiple), basis[top])
	}
	coef := make([]float64, degree+1)
	for i := range coef {
		coef[i], _ = series[i].Float64()
	}
	return coef
}

// chebyshev returns the coefficients of the first n Chebyshev polynomials on [low, high].
func chebyshev(low, high float64, n int) [][]big.Rat {
	t := make([][]big.Rat, n)
	for i := range t {
		t[i] = make([]big.Rat, i+1)
	}
	t[0][0].SetInt64(1)
	offset, slope := t[1][0].SetFloat64((low+high)/(low-high)), t[1][1].SetFloat64(2/(high-low))
	for i := 2; i < n; i++ {
		addMultiple(t[i], new(big.Rat).Add(offset, offset), t[i-1])
		addMultiple(t[i][1:], new(big.Rat).Add(slope, slope), t[i-1])
		addMultiple(t[i], big.NewRat(-1, 1), t[i-2])
	}
	return t
}

func addMultiple(dst []big.Rat, a *big.Rat, x []big.Rat) {
	for i := range x {
		dst[i].Add(&dst[i], new(big.Rat).Mul(a, &x[i]))
	}
}
