package workload

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/oracle"
)

// Checker returns the independent judge of the workload's solutions.
func (d *Data) Checker() (*oracle.Checker, error) {
	x, err := d.matrix()
	if err != nil {
		return nil, err
	}
	prob := oracle.Problem{
		X:       x,
		Y:       [][]float64{d.Y},
		Penalty: oracle.Penalty{Alpha: d.Alpha, Groups: d.GroupOf, Orthonormal: d.GroupOf != nil},
	}
	if !d.Sparse() {
		rows := mat.NewDense(d.P, d.N, d.X)
		prob.X = byColumn{rows.T(), rows}
	}
	switch d.Family {
	case Gaussian:
		prob.Family = oracle.Gaussian
	case Binomial:
		prob.Family = oracle.Binomial
	case Poisson:
		prob.Family = oracle.Poisson
	case Cox:
		prob.Family, prob.Event = oracle.Cox, d.events()
	case Multinomial:
		prob.Family, prob.Y = oracle.Multinomial, oracle.Indicators(d.labels(), d.Outputs())
	}
	return oracle.New(prob)
}

// byColumn lets the checker read whole columns in place.
type byColumn struct {
	mat.Matrix
	transpose *mat.Dense
}

func (m byColumn) RawColView(j int) []float64 { return m.transpose.RawRowView(j) }

// Grid returns the λ values of a Linear workload, and nil for one that takes glmnet's own.
func (d *Data) Grid() ([]float64, error) {
	if !d.Linear {
		return nil, nil
	}
	checker, err := d.Checker()
	if err != nil {
		return nil, err
	}
	lambdaMax := checker.NullGradient() / d.Alpha
	return floats.Span(make([]float64, 100), lambdaMax, 0.1*lambdaMax), nil
}

// Ungrouped returns the plain lasso on the same data.
func (d *Data) Ungrouped() *Data {
	plain := *d
	plain.GroupSize, plain.GroupOf = 0, nil
	return &plain
}
