package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/dataframe"
)

// A simulation draws a table of n rows, a column at a time.
type simulation struct {
	*rand.Rand
	n       int
	columns []dataframe.Column
}

// number adds a column, with each row's value rounded to so many decimals as a file would have it.
func (s *simulation) number(name string, decimals int, value func(row int) float64) []float64 {
	values := make([]float64, s.n)
	for i := range values {
		values[i] = scalar.Round(value(i), decimals)
	}
	s.columns = append(s.columns, dataframe.Numbers(name, values))
	return values
}

// factor adds a column of labels, and returns each row's level, from 0.
func (s *simulation) factor(name string, levels int, level func(row int) int) []int {
	labels := make([]string, levels)
	for k := range labels {
		labels[k] = fmt.Sprintf("%c%05d", name[0], k+1)
	}
	codes, cells := make([]int, s.n), make([]string, s.n)
	for i := range codes {
		codes[i] = level(i)
		cells[i] = labels[codes[i]]
	}
	s.columns = append(s.columns, dataframe.Strings(name, cells))
	return codes
}

// zipf adds a skewed factor: its kth level has a probability in proportion to 1/k.
func (s *simulation) zipf(name string, levels int) []int {
	cumulative := make([]float64, levels)
	for k := range cumulative {
		cumulative[k] = 1 / float64(k+1)
	}
	floats.CumSum(cumulative, cumulative)
	return s.factor(name, levels, func(int) int {
		level, _ := slices.BinarySearch(cumulative, s.Float64()*cumulative[levels-1])
		return level
	})
}

// effects draws a normal effect for the given share of some levels or columns, and 0 for the rest.
func (s *simulation) effects(count int, sd, share float64) []float64 {
	return draw(count, func() float64 {
		if s.Float64() >= share {
			return 0
		}
		return sd * s.NormFloat64()
	})
}

// correlated adds the columns x1 to xp, normal with the given mean, variance 1 and pairwise
// correlation 0.3. It returns them without the mean or the rounding.
func (s *simulation) correlated(p int, mean float64) *Data {
	x := &Data{Spec: Spec{N: s.n, P: p, Rho: 0.3}}
	normal(x, s.Rand)
	for j := range p {
		s.number(fmt.Sprint("x", j+1), 5, func(i int) float64 { return mean + x.X[j*s.n+i] })
	}
	return x
}

// gamma draws from the distribution with mean shape·scale, which is all at 0 for a shape of 0.
func (s *simulation) gamma(shape, scale float64) float64 {
	if shape == 0 {
		return 0
	}
	return distuv.Gamma{Alpha: shape, Beta: 1 / scale, Src: s.Rand}.Rand()
}

func (s *simulation) poisson(mean float64) float64 {
	return distuv.Poisson{Lambda: mean, Src: s.Rand}.Rand()
}

func (s *simulation) bernoulli(logit float64) float64 {
	return distuv.Bernoulli{P: 1 / (1 + math.Exp(-logit)), Src: s.Rand}.Rand()
}
