package workload

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

// The robust families, with their parameters.
const (
	Huber    Family = "huber:1"
	Quantile Family = "quantile:0.75"
)

// robustModels have grids that end where hqreg's does on wide data. The small quantile
// workloads are of a size that quantreg can solve.
func robustModels() []Spec {
	specs := []Spec{
		{Name: "huber-wide", N: 300, P: 10_000, Family: Huber, MinRatio: 0.05},
		{Name: "huber-tall", N: 20_000, P: 200, Family: Huber, MinRatio: 0.001},
		{Name: "quantile-wide", N: 200, P: 5000, Family: Quantile, MinRatio: 0.05},
		{Name: "quantile-tall", N: 20_000, P: 100, Family: Quantile, MinRatio: 0.001},
		{Name: "quantile-small-wide", N: 100, P: 300, Family: Quantile, MinRatio: 0.05},
		{Name: "quantile-small-tall", N: 3000, P: 50, Family: Quantile, MinRatio: 0.001},
	}
	for i := range specs {
		s := &specs[i]
		s.Rho, s.Alpha, s.design, s.response = 0.3, 1, normal, each(signalA, withHeavyTail)
	}
	return specs
}

// withHeavyTail adds an error from Student's t with 2 degrees of freedom, halved.
func withHeavyTail(v float64, rng *rand.Rand) float64 {
	return v + distuv.StudentsT{Sigma: 0.5, Nu: 2, Src: rng}.Rand()
}

// stateRobust gives the checker's problem the family, if that is robust.
func (f Family) stateRobust(prob *oracle.Problem) {
	switch f {
	case Huber:
		prob.Family, prob.Parameter = oracle.Huber, 1
	case Quantile:
		prob.Family, prob.Quantiles = oracle.Quantile, []float64{0.75}
	}
}
