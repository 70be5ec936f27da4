package workload

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// policies simulates motor insurance. Claims are Poisson over each policy's exposure, and each
// has a gamma cost, so that the cost for a year is Tweedie.
func policies(s *simulation) {
	const regions, brands, powers = 22, 11, 12
	region, brand := s.zipf("region", regions), s.zipf("brand", brands)
	s.zipf("area", 6)
	power := s.zipf("power", powers)
	s.zipf("fuel", 2)
	age := s.number("age", 0, func(int) float64 { return 18 + s.gamma(4, 7) })
	car := s.number("car", 0, func(int) float64 { return s.poisson(7) })
	bonus := s.number("bonus", 0, func(int) float64 { return 50 + 10*s.ExpFloat64() })
	density := s.number("density", 0, func(int) float64 { return 1 + math.Exp(6+1.8*s.NormFloat64()) })
	exposure := s.number("exposure", 2, func(int) float64 { return 0.05 + 0.95*s.Float64() })

	ofRegion, ofBrand, ofPower := s.effects(regions, 0.15, 1), s.effects(brands, 0.12, 1), s.effects(powers, 0.08, 1)
	ofPair := s.effects(regions*brands, 0.2, 0.1)
	claims := s.number("claims", 0, func(i int) float64 {
		eta := -2.6 + ofRegion[region[i]] + ofBrand[brand[i]] + ofPower[power[i]] + ofPair[region[i]*brands+brand[i]]
		eta += 0.8*math.Exp((18-age[i])/6) - 0.02*car[i] + 0.02*(bonus[i]-50) + 0.05*math.Log(density[i])
		return s.poisson(exposure[i] * math.Exp(eta))
	})
	s.number("cost", 3, func(i int) float64 { return s.gamma(2*claims[i], 0.6) / exposure[i] })
}

// impressionRows is the size of the table for which impressions states its numbers of levels.
const impressionRows = 200_000

// impressions simulates a click log: six skewed factors, of whose levels three in ten have an
// effect. A smaller table has fewer levels, in proportion.
func impressions(s *simulation) {
	logit := make([]float64, s.n)
	for _, f := range []struct {
		name   string
		levels int
	}{{"site", 5000}, {"ad", 2000}, {"city", 500}, {"device", 100}, {"hour", 24}, {"slot", 7}} {
		levels := max(2, f.levels*s.n/impressionRows)
		effect := s.effects(levels, 0.5, 0.3)
		for i, level := range s.zipf(f.name, levels) {
			logit[i] += effect[level]
		}
	}
	s.number("click", 0, func(i int) float64 { return s.bernoulli(logit[i] - 2) })
}

// purchases simulates spending by shop, a skewed factor with a level for every 20 rows, and by
// three numbers.
func purchases(s *simulation) {
	shops := s.n / 20
	shop, effect := s.zipf("shop", shops), s.effects(shops, 0.5, 0.3)
	mean := s.correlated(3, 0).times([]float64{0.5, -0.25})
	s.number("spend", 3, func(i int) float64 { return mean[i] + effect[shop[i]] + s.NormFloat64() })
}

// registry simulates survival that depends on 10 of 50 columns. Times are whole days, and so
// tied, and are censored at a year.
func registry(s *simulation) {
	years := s.correlated(50, 0).times(s.effects(10, 0.2, 1))
	for i, logHazard := range years {
		years[i] = s.ExpFloat64() / math.Exp(logHazard)
	}
	s.number("days", 0, func(i int) float64 { return math.Ceil(365 * min(years[i], 1)) })
	s.number("died", 0, func(i int) float64 { return 1 - math.Floor(min(years[i], 1)) })
}

// classes simulates a multinomial logit with normal slopes on p columns of the given mean. The
// class with the highest score, after Gumbel noise, has just the model's probability.
func classes(count, p int, mean float64) func(*simulation) {
	return func(s *simulation) {
		x := s.correlated(p, mean)
		scores := draw(count, func() []float64 { return x.times(s.effects(p, 0.4, 1)) })
		noisy := make([]float64, count)
		s.factor("class", count, func(i int) int {
			for k := range noisy {
				noisy[k] = scores[k][i] - math.Log(s.ExpFloat64())
			}
			return floats.MaxIdx(noisy)
		})
	}
}

// clusters simulates equally common classes, each with its own normal means for p columns. A
// small table has fewer, so that each has 20 rows.
func clusters(count, p int) func(*simulation) {
	return func(s *simulation) {
		count := min(count, s.n/20)
		class := s.factor("class", count, func(i int) int { return i % count })
		for j := range p {
			mean := s.effects(count, 0.5, 1)
			s.number(fmt.Sprint("x", j+1), 5, func(i int) float64 { return mean[class[i]] + s.NormFloat64() })
		}
	}
}

// responses simulates y1, y2 and so on, each with its own normal slopes on the first 20 of p columns.
func responses(count, p int) func(*simulation) {
	return func(s *simulation) {
		x := s.correlated(p, 0)
		for k := range count {
			y := withThirdNoise(x.times(s.effects(20, 1, 1)), s.Rand)
			s.number(fmt.Sprint("y", k+1), 5, func(i int) float64 { return y[i] })
		}
	}
}
