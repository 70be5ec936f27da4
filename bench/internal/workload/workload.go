// Package workload describes the benchmarks' problems and makes their data. A [Spec] is a fit to
// a matrix, and a [Job] is the cross-validation of a formula on a table.
package workload

import (
	"fmt"
	"slices"
)

// A Family names a model as glmnet does.
type Family string

// The families.
const (
	Gaussian    Family = "gaussian"
	Binomial    Family = "binomial"
	Poisson     Family = "poisson"
	Cox         Family = "cox"
	Multinomial Family = "multinomial"
)

// A Spec is a recipe for a problem. The same Spec always gives the same data.
// To scale a simulated one, change N or P.
type Spec struct {
	Name   string
	N, P   int
	Family Family

	Rho       float64 // the correlation of each pair of columns
	Alpha     float64 // the elastic net's α
	GroupSize int     // for the group lasso, the number of adjacent columns in a group
	Folds     int     // for cross-validation
	Linear    bool    // the grid falls in even steps to 0.1·λmax, and is not glmnet's own
	MinRatio  float64 // the end of glmnet's grid ÷ λmax, if not its default

	Unpenalised bool `json:",omitzero"` // the only λ is 0

	Shape     Shape   `json:",omitzero"` // of a concave penalty
	Concavity float64 `json:",omitzero"` // its γ

	design   design
	response response
	dataset  *dataset // replaces design and response
}

// Main returns the headline workloads, whose shapes follow the timing tables of
// the literature.
func Main() []Spec {
	return []Spec{
		{Name: "gaussian-wide", N: 100, P: 50_000, Family: Gaussian, Rho: 0.5, Alpha: 1,
			design: normal, response: signalA},
		{Name: "gaussian-huge", N: 1000, P: 100_000, Family: Gaussian, Alpha: 1, Linear: true,
			design: normal, response: signalC(20)},
		{Name: "gaussian-tall", N: 50_000, P: 1000, Family: Gaussian, Rho: 0.3, Alpha: 1,
			design: normal, response: signalA},
		{Name: "gaussian-correlated", N: 1000, P: 5000, Family: Gaussian, Rho: 0.9, Alpha: 0.5,
			design: normal, response: signalA},
		{Name: "binomial-wide", N: 200, P: 20_000, Family: Binomial, Rho: 0.4, Alpha: 1,
			design: normal, response: sign(signalB)},
		{Name: "binomial-tall", N: 100_000, P: 100, Family: Binomial, Rho: 0.5, Alpha: 1,
			design: normal, response: bernoulli(signalA)},
		{Name: "poisson-wide", N: 200, P: 20_000, Family: Poisson, Rho: 0.4, Alpha: 1,
			design: normal, response: counts(expStandardised(signalB))},
		{Name: "cox-wide", N: 200, P: 20_000, Family: Cox, Rho: 0.4, Alpha: 1,
			design: normal, response: expStandardised(signalB)},
		{Name: "multinomial-wide", N: 144, P: 16_063, Family: Multinomial, Rho: 0.2, Alpha: 1,
			design: normal, response: shiftedClasses},
		{Name: "binomial-sparse", N: 11_314, P: 777_811, Family: Binomial, Alpha: 1, MinRatio: 0.05,
			design: words, response: bernoulli(normalSlopes(500))},
		{Name: "group-wide", N: 1000, P: 20_000, Family: Gaussian, Alpha: 1, GroupSize: 10, Linear: true,
			design: normal, response: signalC(100)},
		{Name: "cv-gaussian-tall", N: 100_000, P: 100, Family: Gaussian, Rho: 0.5, Alpha: 1, Folds: 10,
			design: normal, response: signalA},
		{Name: "cv-binomial-tall", N: 5000, P: 100, Family: Binomial, Rho: 0.5, Alpha: 1, Folds: 10,
			design: normal, response: bernoulli(signalA)},
		{Name: "cv-golub", N: 38, P: 3051, Family: Binomial, Alpha: 1, Folds: 10, dataset: &golub},
		{Name: "cv-spam", N: 4601, P: 57, Family: Binomial, Alpha: 1, Folds: 10, dataset: &spam},
	}
}

// Named returns the workload of that name, from [Main], [Cliffs] or [Models].
func Named(name string) (Spec, error) {
	for _, s := range slices.Concat(Main(), Cliffs(), Models()) {
		if s.Name == name {
			return s, nil
		}
	}
	return Spec{}, fmt.Errorf("no workload is named %q", name)
}
