package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/glmpath"
)

// A selection runs stability selection on 160 rows of 28 normal columns, and of four
// factors with 40 levels each. Only the first column has an effect.
type selection struct {
	name            string
	response        response
	size, intercept float64
}

// A selected holds the stated bound, and averages over the data sets.
type selected struct {
	bound, falseTerms float64
	power             rate
}

func (s selection) draw(rng *rand.Rand) (*dataframe.Frame, error) {
	const rows, numbers, factors, levels = 160, 28, 4, 40
	x, y := normal(numbers, 0)(rng, rows), make([]float64, rows)
	for i := range y {
		y[i] = s.response.draw(rng, s.intercept+s.size*x[0][i])
	}
	columns := []dataframe.Column{dataframe.Numbers("y", y)}
	for j, values := range x {
		columns = append(columns, dataframe.Numbers(fmt.Sprint("x", j), values))
	}
	for j := range factors {
		labels := make([]string, rows)
		for i, place := range rng.Perm(rows) {
			labels[i] = fmt.Sprint("level", place%levels)
		}
		columns = append(columns, dataframe.Strings(fmt.Sprint("g", j), labels))
	}
	return dataframe.New(columns...)
}

func (s selection) simulate(ctx context.Context, seed uint64, runs int) (o selected, err error) {
	m := lariat.Model{Formula: "y ~ .", Family: s.response.family}
	m.Path = glmpath.Options{NumLambda: 15, MinRatio: 0.2, Threads: 1} // only the start of a path matters
	for run := range uint64(runs) {
		df, err := s.draw(rand.New(rand.NewPCG(seed, run)))
		if err != nil {
			return o, err
		}
		// The bound holds for any number of pairs, and few keep the simulation short.
		stability, err := m.Stability(ctx, df, lariat.StabilityOptions{Pairs: 4, Seed: run})
		if err != nil {
			return o, err
		}
		o.bound = stability.Bound
		for _, term := range stability.Terms {
			if term.Term == "x0" {
				o.power.add(term.Stable)
			} else {
				o.falseTerms += indicator(term.Stable) / float64(runs)
			}
		}
	}
	return o, nil
}
