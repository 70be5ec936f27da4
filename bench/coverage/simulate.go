package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/matrix"
)

const significance = 0.05

// A scenario applies a method to data sets from a population.
type scenario struct {
	method     method
	population population
}

func (s scenario) String() string { return s.method.name + " | " + s.population.name }

// draw returns a model with its design, the frame of its response and groups, and the true slopes.
func (p population) draw(rng *rand.Rand) (m lariat.Model, df *dataframe.Frame, truth []float64, err error) {
	columns := p.design(rng, p.rows)
	y, group := slices.Repeat([]float64{p.intercept}, p.rows), make([]float64, p.rows)
	truth = make([]float64, len(columns))
	for j := range p.signals {
		truth[j] = math.Copysign(p.size, rng.NormFloat64())
		floats.AddScaled(y, truth[j], columns[j])
	}
	m = lariat.Model{Formula: "y ~ .", Family: p.response.family}
	m.Path.Threads = 1
	if p.groups > 0 {
		m.GroupColumn = "group"
		effects := normal(1, 0)(rng, p.groups)[0]
		for i := range y {
			g := groupOf(i, p.rows, p.groups)
			y[i], group[i] = y[i]+effects[g]/2, float64(g)
		}
	}
	for i, eta := range y {
		y[i] = p.response.draw(rng, eta)
	}
	m.Matrix, err = matrix.ColMajor(p.rows, len(columns), slices.Concat(columns...))
	if err != nil {
		return m, nil, nil, err
	}
	frame := []dataframe.Column{dataframe.Numbers("y", y)}
	if p.groups > 0 {
		frame = append(frame, dataframe.Numbers("group", group))
	}
	if fmt.Sprint(p.response.family) == "cox" {
		m.Formula = "Surv(y, event) ~ ."
		frame = append(frame, dataframe.Numbers("event", slices.Repeat([]float64{1}, p.rows)))
	}
	df, err = dataframe.New(frame...)
	return m, df, truth, err
}

// A rate is how often something held.
type rate struct{ held, tried float64 }

func (r *rate) add(holds bool) { r.held, r.tried = r.held+indicator(holds), r.tried+1 }
func (r rate) share() float64  { return r.held / r.tried }
func (r rate) String() string  { return fmt.Sprintf("%.1f%%", 100*r.share()) }

// An outcome holds the rates over all the data sets.
type outcome struct {
	size            rate // of nulls, those with a p-value under 5%
	coverage        rate // of the signals' intervals, those that cover
	anyFalse, power rate // of data sets and of signals, under Holm's method
	untested        rate // of slopes
	warned          rate // of data sets, for overdispersion
}

func (s scenario) simulate(ctx context.Context, seed uint64, runs int) (o outcome, err error) {
	for run := range runs {
		m, df, truth, err := s.population.draw(rand.New(rand.NewPCG(seed, uint64(run))))
		if err != nil {
			return o, err
		}
		if s.method.classical {
			m.Path.Lambda = []float64{0}
		}
		inf, err := m.Infer(ctx, df, s.method.options)
		if err != nil {
			return o, err
		}
		o.add(inf, truth)
	}
	return o, nil
}

func (o *outcome) add(inf *lariat.Inference, truth []float64) {
	anyFalse := false
	for j, e := range inf.Estimates[len(inf.Estimates)-len(truth):] { // after any intercept
		found := e.Holm <= significance
		o.untested.add(math.IsNaN(e.P))
		if truth[j] == 0 {
			o.size.add(e.P <= significance)
			anyFalse = anyFalse || found
			continue
		}
		o.power.add(found)
		if !math.IsNaN(e.P) {
			o.coverage.add(e.Lower <= truth[j] && truth[j] <= e.Upper)
		}
	}
	o.anyFalse.add(anyFalse)
	o.warned.add(slices.ContainsFunc(inf.Warnings, func(w string) bool { return strings.HasPrefix(w, "overdisp") }))
}
