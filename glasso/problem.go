package glasso

import (
	"cmp"
	"errors"
	"fmt"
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

// Errors about the data name the place and wrap one of these. They give a column by its
// name if the problem has Names. Otherwise columns count from 1, as the rows of X do.
var (
	ErrNotFinite  = errors.New("value is not finite")
	ErrConstant   = errors.New("variable is constant")
	ErrAsymmetric = errors.New("covariance matrix is not symmetric")
	ErrIndefinite = errors.New("covariance matrix is not positive semidefinite")
	ErrSingular   = errors.New("covariance matrix is singular")
)

// check validates all but the matrices' entries, and fills in Rows.
func (p Problem) check() (Problem, error) {
	if (p.X == nil) == (p.Covariance == nil) {
		return p, errors.New("set exactly one of X and Covariance")
	}
	rows, cols := p.dims()
	switch {
	case p.X != nil && rows < 2:
		return p, fmt.Errorf("a covariance needs at least 2 rows, but X has %d", rows)
	case p.X != nil && p.Rows != 0 && p.Rows != rows:
		return p, fmt.Errorf("the data have %d rows, but Rows is %d; set Rows only with Covariance", rows, p.Rows)
	case p.X != nil:
		p.Rows = rows
	case rows != cols:
		return p, fmt.Errorf("the covariance matrix is %d×%d, not square; give observations as X", rows, cols)
	case p.Rows < 0 || p.Rows == 1:
		return p, fmt.Errorf("the number of observations, Rows, is %d; give at least 2, or 0 if unknown", p.Rows)
	}
	if cols == 0 {
		return p, errors.New("the matrix has no columns")
	}
	return p, cmp.Or(checkNames(p.Names, cols), checkCovarianceFits(cols))
}

// dims returns those of whichever matrix is set.
func (p Problem) dims() (rows, cols int) {
	if p.X != nil {
		return p.X.Dims()
	}
	return p.Covariance.Dims()
}

// checkNames accepts no names, or a distinct one for each column.
func checkNames(names []string, cols int) error {
	if names != nil && len(names) != cols {
		return fmt.Errorf("there are %d names for %d columns", len(names), cols)
	}
	seen := make(map[string]int, len(names))
	for j, name := range names {
		if i, ok := seen[name]; ok {
			return fmt.Errorf("columns %d and %d are both named %q; rename one", i+1, j+1, name)
		}
		seen[name] = j
	}
	return nil
}

// names returns a copy of Names, or the default ones.
func (p Problem) names() []string {
	names := slices.Clone(p.Names)
	for _, cols := p.dims(); len(names) < cols; {
		names = append(names, "x"+strconv.Itoa(len(names)+1))
	}
	return names
}

// label identifies variable j in an error: by its name, or else counting from 1.
func (p Problem) label(j int) string {
	if p.Names == nil {
		return strconv.Itoa(j + 1)
	}
	return strconv.Quote(p.Names[j])
}

func (p Problem) column(j int) string { return "column " + p.label(j) }

// cell identifies an entry of the covariance matrix, whose rows are variables too.
func (p Problem) cell(i, j int) string { return "row " + p.label(i) + ", " + p.column(j) }

// checkVariance refuses a variance whose products and reciprocals would leave float64's range.
func (p Problem) checkVariance(j int, v float64) error {
	if !(v >= 1e-150 && v <= 1e150) {
		return fmt.Errorf("%s has variance %g, outside 1e-150 to 1e150; rescale it", p.column(j), v)
	}
	return nil
}
