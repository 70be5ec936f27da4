package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/matrix"
)

const (
	rows, columns, signals = 200, 400, 5
	significance           = 0.05
)

// A scenario has standard normal columns, no intercept, and signals of one size
// at random places and of random signs. Gaussian noise has variance 1.
type scenario struct {
	family family.Family
	// correlation is that of adjacent columns. It falls geometrically with distance.
	correlation float64
	size        float64
}

func scenarios() (all []scenario) {
	for _, s := range []scenario{
		{family: family.Gaussian{}, size: 1}, {family: family.Gaussian{}, size: 0.25},
		{family: family.Binomial{}, size: 1}, {family: family.Binomial{}, size: 0.5},
		{family: family.Poisson{}, size: 0.5}, {family: family.Poisson{}, size: 0.2},
	} {
		for _, s.correlation = range []float64{0, 0.8} {
			all = append(all, s)
		}
	}
	return all
}

func (s scenario) String() string {
	design := "independent"
	if s.correlation != 0 {
		design = "correlated"
	}
	return fmt.Sprintf("%v | %s | ±%g", s.family, design, s.size)
}

// draw returns the design by column, the response and the true coefficients.
func (s scenario) draw(rng *rand.Rand) (x, y, truth []float64) {
	x, y, truth = make([]float64, rows*columns), make([]float64, rows), make([]float64, columns)
	for at := range x {
		if x[at] = rng.NormFloat64(); at >= rows {
			x[at] = s.correlation*x[at-rows] + math.Sqrt(1-s.correlation*s.correlation)*x[at]
		}
	}
	for _, j := range rng.Perm(columns)[:signals] {
		truth[j] = math.Copysign(s.size, rng.NormFloat64())
		floats.AddScaled(y, truth[j], x[j*rows:][:rows])
	}
	s.family.Mean(y)
	for i, mean := range y {
		switch s.family.(type) {
		case family.Binomial:
			y[i] = distuv.Bernoulli{P: mean, Src: rng}.Rand()
		case family.Poisson:
			y[i] = distuv.Poisson{Lambda: mean, Src: rng}.Rand()
		default:
			y[i] += rng.NormFloat64()
		}
	}
	return x, y, truth
}

// An outcome holds averages over the data sets.
type outcome struct {
	all, signals, nulls float64 // the shares of intervals that cover
	width               float64
	power, anyFalse     float64 // under Holm's method
	shareFalse          float64 // of Benjamini and Hochberg's discoveries
}

func (s scenario) simulate(ctx context.Context, seed uint64, runs int) (o outcome, err error) {
	for run := range runs {
		values, y, truth := s.draw(rand.New(rand.NewPCG(seed, uint64(run))))
		x, err := matrix.ColMajor(rows, columns, values)
		if err != nil {
			return o, err
		}
		df, err := dataframe.New(dataframe.Numbers("y", y))
		if err != nil {
			return o, err
		}
		inf, err := lariat.Model{Formula: "y ~ .", Family: s.family, Matrix: x}.Infer(ctx, df, lariat.InferOptions{})
		if err != nil {
			return o, err
		}
		o.add(inf.Estimates, truth, 1/float64(runs))
	}
	return o, nil
}

func (o *outcome) add(estimates []lariat.Estimate, truth []float64, weight float64) {
	var falseByHolm, falseByBH, foundByBH float64
	for j, e := range estimates {
		covers := indicator(e.Lower <= truth[j] && truth[j] <= e.Upper)
		o.all += weight * covers / columns
		o.width += weight * (e.Upper - e.Lower) / columns
		foundByBH += indicator(e.BH <= significance)
		if truth[j] != 0 {
			o.signals += weight * covers / signals
			o.power += weight * indicator(e.Holm <= significance) / signals
			continue
		}
		o.nulls += weight * covers / (columns - signals)
		falseByHolm += indicator(e.Holm <= significance)
		falseByBH += indicator(e.BH <= significance)
	}
	o.anyFalse += weight * min(1, falseByHolm)
	o.shareFalse += weight * falseByBH / max(1, foundByBH)
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
