package workload

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/internal/dev/oracle"
)

var oracleFamilies = map[Family]oracle.Family{
	Gaussian:    oracle.Gaussian,
	Binomial:    oracle.Binomial,
	Poisson:     oracle.Poisson,
	Cox:         oracle.Cox,
	FineGray:    oracle.FineGray,
	Multinomial: oracle.Multinomial,
}

// Checker returns the independent judge of the workload's solutions.
func (d *Data) Checker() (*oracle.Checker, error) {
	x, err := d.matrix()
	if err != nil {
		return nil, err
	}
	prob := oracle.Problem{
		X:       x,
		Family:  oracleFamilies[d.Family],
		Y:       [][]float64{d.Y},
		Penalty: oracle.Penalty{Alpha: d.Alpha, Groups: d.GroupOf, Orthonormal: d.GroupOf != nil},
	}
	prob.Penalty.Shape, prob.Penalty.Concavity = oracleShapes[d.Shape], d.Concavity
	d.Family.stateRobust(&prob)
	if !d.Sparse() {
		rows := mat.NewDense(d.P, d.N, d.X)
		prob.X = byColumn{rows.T(), rows}
	}
	switch d.Family {
	case Cox:
		prob.Event = d.events()
	case FineGray:
		for _, status := range d.statuses() {
			prob.Event, prob.Competing = append(prob.Event, status == 1), append(prob.Competing, status == 2)
		}
	case Ordinal:
		prob.Family, prob.Y = oracle.Ordinal, oracle.Indicators(d.labels(), ordinalClasses)
	case Multinomial:
		prob.Y = oracle.Indicators(d.labels(), d.Outputs())
	}
	return oracle.New(prob)
}

// byColumn lets the checker read whole columns in place.
type byColumn struct {
	mat.Matrix
	transpose *mat.Dense
}

func (m byColumn) RawColView(j int) []float64 { return m.transpose.RawRowView(j) }

// Grid returns the λ values of a Linear or Unpenalised workload, and nil for one that takes glmnet's own.
// The checker is d's, so that λmax does not come from a solver that is being judged.
func (d *Data) Grid(checker *oracle.Checker) []float64 {
	if d.Unpenalised {
		return []float64{0}
	}
	if !d.Linear {
		return nil
	}
	lambdaMax := checker.NullGradient() / d.Alpha
	return floats.Span(make([]float64, 100), lambdaMax, 0.1*lambdaMax)
}

// Ungrouped returns the plain lasso on the same data.
func (d *Data) Ungrouped() *Data {
	plain := *d
	plain.GroupSize, plain.GroupOf = 0, nil
	return &plain
}
