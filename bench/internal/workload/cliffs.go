package workload

import (
	"fmt"
	"slices"
)

// Cliffs returns the problems that look for a sudden loss of speed:
// the grids of Friedman, Hastie and Tibshirani (2010), Tables 1 to 3, and
// settings that defeat a solver tuned for sparse solutions.
func Cliffs() []Spec {
	specs := slices.Concat(
		table("table1", Spec{Family: Gaussian, design: normal, response: signalA},
			shape{1000, 100}, shape{5000, 100},
			shape{100, 1000}, shape{100, 5000}, shape{100, 20_000}, shape{100, 50_000}),
		table("table2", Spec{Family: Binomial, Folds: 10, design: normal, response: bernoulli(signalA)},
			shape{1000, 100}, shape{5000, 100}, shape{100_000, 100},
			shape{100, 1000}, shape{100, 5000}, shape{100, 100_000}),
		table("table3", Spec{Family: Binomial, Folds: 10, design: thinned, response: bernoulli(signalA)},
			shape{1000, 100}, shape{100, 1000}, shape{10_000, 100}, shape{100, 10_000}),
	)
	for _, s := range []Spec{
		{Name: "ridge-wide", N: 200, P: 5000, Alpha: 0, response: signalA},
		{Name: "ridge-tall", N: 5000, P: 200, Alpha: 0, response: signalA},
		{Name: "alpha0.1-wide", N: 200, P: 5000, Alpha: 0.1, response: signalA},
		{Name: "alpha0.1-tall", N: 5000, P: 200, Alpha: 0.1, response: signalA},
		{Name: "square", N: 1000, P: 1000, Alpha: 1, response: signalA},
		{Name: "dense-wide", N: 500, P: 2000, Alpha: 1, response: denseSignal},
		{Name: "dense-tall", N: 5000, P: 500, Alpha: 1, response: denseSignal},
		{Name: "tiny", N: 30, P: 5, Alpha: 1, response: signalA},
	} {
		s.Rho, s.design = 0.2, normal
		gaussian, binomial := s, s
		gaussian.Name, gaussian.Family = s.Name+"-gaussian", Gaussian
		binomial.Name, binomial.Family, binomial.response = s.Name+"-binomial", Binomial, bernoulli(s.response)
		specs = append(specs, gaussian, binomial)
	}
	return specs
}

type shape struct{ n, p int }

// table returns the lasso on s at each shape and each of the paper's correlations.
func table(name string, s Spec, shapes ...shape) []Spec {
	var specs []Spec
	s.Alpha = 1
	for _, size := range shapes {
		for _, rho := range []float64{0, 0.1, 0.2, 0.5, 0.9, 0.95} {
			s.N, s.P, s.Rho = size.n, size.p, rho
			s.Name = fmt.Sprintf("%s-%dx%d-rho%g", name, s.N, s.P, rho)
			specs = append(specs, s)
		}
	}
	return specs
}
