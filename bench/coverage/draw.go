package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/family"
)

// A design draws the columns of n rows. Its first columns are standard normal, and
// carry the signals.
type design func(rng *rand.Rand, n int) (columns [][]float64)

// normal has p standard normal columns, of which j and k have the correlation
// ρ^|j − k| before they are shuffled.
func normal(p int, rho float64) design {
	return func(rng *rand.Rand, n int) [][]float64 {
		columns := make([][]float64, p)
		for j := range columns {
			columns[j] = make([]float64, n)
			for i := range n {
				columns[j][i] = rng.NormFloat64()
				if j > 0 {
					columns[j][i] = rho*columns[j-1][i] + math.Sqrt(1-rho*rho)*columns[j][i]
				}
			}
		}
		rng.Shuffle(p, func(j, k int) { columns[j], columns[k] = columns[k], columns[j] })
		return columns
	}
}

// rareFlags adds to three normal columns p of 0 and 1, with from 1 to 10 ones each.
func rareFlags(p int) design {
	return func(rng *rand.Rand, n int) [][]float64 {
		columns := normal(3, 0)(rng, n)
		for j := range p {
			flag := make([]float64, n)
			for _, i := range rng.Perm(n)[:1+j%10] {
				flag[i] = 1
			}
			columns = append(columns, flag)
		}
		return columns
	}
}

// rareLevels adds to three normal columns the indicators of a skewed factor.
func rareLevels(levels int) design {
	return func(rng *rand.Rand, n int) [][]float64 {
		indicators := make([][]float64, levels)
		for k := range indicators {
			indicators[k] = make([]float64, n)
		}
		for i, level := range skewedFactor(rng, n, levels) {
			indicators[level][i] = 1
		}
		return append(normal(3, 0)(rng, n), indicators[1:]...)
	}
}

// skewedFactor gives each level one row, and the rest to level k in proportion to (k + 1)^−1.5.
func skewedFactor(rng *rand.Rand, n, levels int) []int {
	zipf, codes := rand.NewZipf(rng, 1.5, 1, uint64(levels-1)), make([]int, n)
	for at, i := range rng.Perm(n) {
		codes[i] = at
		if at >= levels {
			codes[i] = int(zipf.Uint64())
		}
	}
	return codes
}

// groupOf returns row i's group among so many, whose sizes rise from about a half
// to about twice the average.
func groupOf(i, n, groups int) int {
	return int(float64(groups) * math.Log(1+3*float64(i)/float64(n)) / math.Log(4))
}

// grouped has a normal column, a treatment of every third group, and a normal
// column that is constant within groups.
func grouped(groups int) design {
	return func(rng *rand.Rand, n int) [][]float64 {
		columns, ofGroup := normal(3, 0)(rng, n), normal(1, 0)(rng, groups)[0]
		for i := range n {
			g := groupOf(i, n, groups)
			columns[1][i], columns[2][i] = indicator(g%3 == 0), ofGroup[g]
		}
		return columns
	}
}

// A response pairs the family that is fitted with the way that outcomes are drawn.
type response struct {
	family family.Family
	draw   func(rng *rand.Rand, eta float64) float64
}

var (
	gaussian = response{family.Gaussian{}, func(rng *rand.Rand, eta float64) float64 {
		return eta + rng.NormFloat64()
	}}
	binomial = response{family.Binomial{}, func(rng *rand.Rand, eta float64) float64 {
		return indicator(rng.Float64() < 1/(1+math.Exp(-eta)))
	}}
	poisson = response{family.Poisson{}, func(rng *rand.Rand, eta float64) float64 {
		return distuv.Poisson{Lambda: math.Exp(eta), Src: rng}.Rand()
	}}
	// Both of these are exponential: of mean e^η, and of hazard e^η with no censoring.
	gamma = response{family.Gamma{}, func(rng *rand.Rand, eta float64) float64 {
		return rng.ExpFloat64() * math.Exp(eta)
	}}
	cox = response{family.Cox{}, func(rng *rand.Rand, eta float64) float64 { return gamma.draw(rng, -eta) }}
	// overdispersed counts are negative binomial, of variance μ + μ²/2.
	overdispersed = response{family.Poisson{}, func(rng *rand.Rand, eta float64) float64 {
		return poisson.draw(rng, eta+math.Log(distuv.Gamma{Alpha: 2, Beta: 2, Src: rng}.Rand()))
	}}
)

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
