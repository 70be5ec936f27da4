// Package oracle judges solutions for the tests and benchmarks. It computes the objective and
// the KKT residual plainly from their definitions, and shares no code with what it judges.
package oracle

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// A Family names a loss.
type Family int

// The families.
const (
	Gaussian Family = iota
	Binomial
	BinomialProbit
	BinomialCLogLog
	Multinomial
	Poisson
	Gamma
	NegativeBinomial
	Tweedie
	Cox
	CoxEfron
	FineGray
	Huber
	Quantile
	Ordinal
	OrdinalProbit
)

// A Problem describes a penalised regression on n rows and p columns.
// Its nil slices take the defaults.
type Problem struct {
	X mat.Matrix

	Family    Family
	Parameter float64   // the negative binomial's θ, Tweedie's power or Huber's δ
	Quantiles []float64 // the τ of each output
	// Estimated says that each solution has its own θ, or power and dispersion. Parameter is then the null model's.
	Estimated bool

	// Y holds the response by column: one for each Gaussian response; proportions, or successes
	// and failures, for the binomial; counts or [Indicators] for the multinomial and the ordinal;
	// stop times for Cox.
	Y         [][]float64
	Event     []bool    // for Cox
	Competing []bool    // for Fine and Gray, which takes Event and Stratum too
	Start     []float64 // for Cox, optional
	Stratum   []int     // for Cox, optional

	Weights []float64 // by row, on any scale
	Offset  []float64 // by row, or with row i of output k at k*n+i

	Penalty      Penalty
	Factors      []float64 // by column; a group's finite factors must agree, and +Inf excludes a column
	Lower, Upper []float64 // by column, on the original scale

	NoIntercept     bool // implied by Cox and by an ordinal model
	NoStandardize   bool
	NoScaleResponse bool
}

// A Penalty adds, for each block with standardised coefficients b and penalty factor v,
//
//	λ·v·(τ·‖b‖₁ + (1 − τ)·√m·(α·‖b‖ + (1 − α)·‖b‖²/(2·s_y))).
//
// A block is one column or one group, for one output or for all. m is the number of its
// columns that are neither constant nor excluded. With only Alpha set, this is the elastic net.
type Penalty struct {
	Alpha    float64 // α: 1 is the lasso or group lasso, and the zero value is ridge
	Sparsity float64 // τ, for the sparse-group lasso
	Groups   []int   // each column's group; nil puts each column by itself

	// Shape replaces the term t·‖b‖, where t = λ·v·√m·α, by a concave one. It needs a Concavity, γ,
	// and cannot be combined with Sparsity.
	Shape     Shape
	Concavity float64

	// Orthonormal makes ‖b‖ the weighted norm of the centred X_g·β_g, and m the rank of the
	// centred X_g. It cannot be combined with Sparsity, or with bounds on a group of several columns.
	Orthonormal bool

	// GroupResponses puts all outputs in one block. Several Gaussian responses imply it.
	GroupResponses bool
}

// A Solution holds coefficients on the original scale.
type Solution struct {
	Lambda    float64
	Intercept []float64   // by output; nil means zeros
	Coef      [][]float64 // by output, then column
	// Parameters are an ordinal model's thresholds, or those that [Problem.Estimated] says.
	Parameters []float64
}

// Indicators returns the 0/1 column of each class, for use as [Problem.Y].
func Indicators(labels []int, classes int) [][]float64 {
	columns := zeros(classes, len(labels))
	for i, label := range labels {
		columns[label][i] = 1
	}
	return columns
}

func (p *Problem) isCox() bool {
	return p.Family == Cox || p.Family == CoxEfron || p.Family == FineGray
}

func (p *Problem) isBinomial() bool { return Binomial <= p.Family && p.Family <= BinomialCLogLog }

func (p *Problem) hasIntercept() bool { return !p.NoIntercept && !p.isCox() && !p.isOrdinal() }

// outputs returns the number of linear predictors for each row.
func (p *Problem) outputs() int {
	if p.Family == Gaussian || p.Family == Multinomial {
		return len(p.Y)
	}
	return max(1, len(p.Quantiles))
}

// validate checks the shapes, so that a mistake in a test is an error and not a
// wrong verdict.
func (p *Problem) validate() error {
	switch {
	case p.X == nil || len(p.Y) == 0:
		return errors.New("oracle: X and Y are required")
	case p.Family < Gaussian || p.Family > OrdinalProbit:
		return fmt.Errorf("oracle: unknown family %d", p.Family)
	case (p.Family == Quantile) != (len(p.Quantiles) > 0):
		return errors.New("oracle: Quantiles go with the family Quantile")
	case len(p.Y) > 1 && p.Family == Quantile,
		len(p.Y) > p.outputs() && !(p.isBinomial() && len(p.Y) == 2) && !p.isOrdinal():
		return fmt.Errorf("oracle: Y has %d columns, too many for the family", len(p.Y))
	case p.isCox() && len(p.Event) == 0:
		return errors.New("oracle: Cox needs Event")
	case p.Penalty.Shape != Linear && (p.Penalty.Sparsity != 0 || !(p.Penalty.Concavity > 0)):
		return errors.New("oracle: MCP and SCAD need a Concavity, and have no Sparsity")
	case p.Penalty.Orthonormal && p.Penalty.Sparsity != 0:
		return errors.New("oracle: the sparse-group penalty is not orthonormalised; unset Orthonormal")
	}
	rows, cols := p.X.Dims()
	for k, y := range p.Y {
		if len(y) != rows {
			return fmt.Errorf("oracle: Y[%d] has length %d; want %d", k, len(y), rows)
		}
	}
	offsets := rows
	if len(p.Offset) > rows {
		offsets *= p.outputs()
	}
	for _, field := range []struct {
		name      string
		got, want int
	}{
		{"Event", len(p.Event), rows}, {"Start", len(p.Start), rows}, {"Stratum", len(p.Stratum), rows},
		{"Competing", len(p.Competing), rows},
		{"Weights", len(p.Weights), rows}, {"Offset", len(p.Offset), offsets},
		{"Factors", len(p.Factors), cols}, {"Lower", len(p.Lower), cols}, {"Upper", len(p.Upper), cols},
		{"Groups", len(p.Penalty.Groups), cols},
	} {
		if field.got != 0 && field.got != field.want {
			return fmt.Errorf("oracle: %s has length %d; want %d", field.name, field.got, field.want)
		}
	}
	return nil
}

// at returns x[i], or fallback if x was not given.
func at[T any](x []T, i int, fallback T) T {
	if len(x) == 0 {
		return fallback
	}
	return x[i]
}
