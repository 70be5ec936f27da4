package glasso

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
)

// A Problem is the data, given as either X or Covariance, and the way in which it is penalised.
// Its matrices are never modified.
type Problem struct {
	// X has a row for each observation and a column for each variable.
	X mat.Matrix
	// Covariance is a symmetric, positive semidefinite covariance or correlation matrix.
	Covariance mat.Matrix
	// Rows is the number of observations behind Covariance, if known. [Path.EBIC] needs it.
	Rows int
	// Names has a distinct name for each column. The default is x1, x2 and so on.
	Names []string

	// NoStandardize penalises Θ in the data's own units. By default the penalty applies on the
	// scale of correlations, so that the graph does not depend on the units.
	NoStandardize bool
	// PenalizeDiagonal extends the penalty to the diagonal of Θ.
	PenalizeDiagonal bool
}

// Errors about the data name the place and wrap one of these. Rows and columns count from 0.
var (
	ErrNotFinite  = errors.New("value is not finite")
	ErrConstant   = errors.New("variable is constant")
	ErrAsymmetric = errors.New("covariance matrix is not symmetric")
	ErrIndefinite = errors.New("covariance matrix is not positive semidefinite")
	ErrSingular   = errors.New("covariance matrix is singular")
)

// check validates all but the matrices' entries, and fills in Rows and Names.
func (p Problem) check() (Problem, error) {
	var cols int
	switch {
	case (p.X == nil) == (p.Covariance == nil):
		return p, errors.New("set exactly one of X and Covariance")
	case p.X != nil:
		var rows int
		if rows, cols = p.X.Dims(); rows < 2 {
			return p, fmt.Errorf("a covariance needs at least 2 rows, but X has %d", rows)
		}
		if p.Rows != 0 && p.Rows != rows {
			return p, fmt.Errorf("the data have %d rows, but Rows is %d; set Rows only with Covariance", rows, p.Rows)
		}
		p.Rows = rows
	default:
		var rows int
		if rows, cols = p.Covariance.Dims(); rows != cols {
			return p, fmt.Errorf("the covariance matrix is %d×%d, not square; give observations as X", rows, cols)
		}
		if p.Rows < 0 || p.Rows == 1 {
			return p, fmt.Errorf("the number of observations, Rows, is %d; give at least 2, or 0 if unknown", p.Rows)
		}
	}
	if cols == 0 {
		return p, errors.New("the matrix has no columns")
	}
	var err error
	p.Names, err = columnNames(p.Names, cols)
	return p, err
}

func columnNames(given []string, cols int) ([]string, error) {
	if given == nil {
		names := make([]string, cols)
		for j := range names {
			names[j] = "x" + strconv.Itoa(j+1)
		}
		return names, nil
	}
	if len(given) != cols {
		return nil, fmt.Errorf("there are %d names for %d columns", len(given), cols)
	}
	seen := make(map[string]int, cols)
	for j, name := range given {
		if i, ok := seen[name]; ok {
			return nil, fmt.Errorf("columns %d and %d are both named %q; rename one", i, j, name)
		}
		seen[name] = j
	}
	return slices.Clone(given), nil
}

// column describes column j for an error message.
func (p Problem) column(j int) string { return fmt.Sprintf("column %d (%q)", j, p.Names[j]) }

// checkVariance refuses a variance whose products and reciprocals would leave float64's range.
func (p Problem) checkVariance(j int, v float64) error {
	if !(v >= 1e-150 && v <= 1e150) {
		return fmt.Errorf("%s has variance %g, outside 1e-150 to 1e150; rescale it", p.column(j), v)
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
