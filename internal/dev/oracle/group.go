package oracle

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// rankTolerance is the share of a group's largest eigenvalue below which a direction is
// taken to have no variance.
const rankTolerance = 1e-10

// A group is the columns that are penalised together, less any that are constant or excluded.
type group struct {
	columns []int
	factor  float64
	rootM   float64

	// For an orthonormalised group of several columns, these map standardised coefficients
	// and gradients to the orthonormal basis.
	coefBasis, gradBasis *mat.Dense
}

// newGroups gathers the columns by label. It also sets the scale of each column
// that may be nonzero, leaving the others' at 0.
func (c *Checker) newGroups() ([]group, error) {
	p := &c.problem
	var groups []group
	index := map[int]int{}
	for j, sd := range c.design.sd {
		label := at(p.Penalty.Groups, j, j)
		if _, ok := index[label]; !ok {
			index[label], groups = len(groups), append(groups, group{})
		}
		g, factor := &groups[index[label]], at(p.Factors, j, 1)
		if sd == 0 || math.IsInf(factor, 1) {
			continue
		}
		if len(g.columns) > 0 && factor != g.factor {
			return nil, fmt.Errorf("oracle: columns %d and %d share a group but not a penalty factor", g.columns[0], j)
		}
		g.columns, g.factor = append(g.columns, j), factor
		c.scale[j] = sd
		if p.NoStandardize && !p.Penalty.Orthonormal {
			c.scale[j] = 1
		}
	}
	for k := range groups {
		g := &groups[k]
		g.rootM = math.Sqrt(float64(len(g.columns)))
		if p.Penalty.Orthonormal {
			if err := c.orthonormalise(g); err != nil {
				return nil, err
			}
		}
	}
	return groups, nil
}

// orthonormalise gives a group the basis in which its standardised columns are
// uncorrelated and of unit variance. Bounds are not a box in that basis, so they
// are refused.
func (c *Checker) orthonormalise(g *group) error {
	size := len(g.columns)
	if size < 2 {
		return nil
	}
	for _, j := range g.columns {
		if lower, upper := c.bounds(j); !math.IsInf(lower, -1) || !math.IsInf(upper, 1) {
			return fmt.Errorf("oracle: column %d is bounded within an orthonormalised group; unset Orthonormal", j)
		}
	}
	products := c.design.correlation(g.columns, c.w)
	if !g.diagonalise(products) {
		return fmt.Errorf("oracle: the group of column %d has no eigendecomposition; check X for NaN", g.columns[0])
	}
	if c.problem.hasIntercept() || c.problem.isCox() || c.problem.isOrdinal() {
		return nil
	}
	// Without centring, a group that can form a constant is measured by its uncentred fit.
	means := mat.NewVecDense(size, nil)
	for a, j := range g.columns {
		means.SetVec(a, c.design.mean[j]/c.design.sd[j])
	}
	products.SymRankOne(products, 1, means)
	if uncentred := *g; uncentred.diagonalise(products) && uncentred.rootM > g.rootM {
		*g = uncentred
	}
	return nil
}

// diagonalise sets the group's bases and rank from its Gram matrix. If that is
// V·Λ·Vᵀ, coefficients map by Λ^½·Vᵀ and gradients by Λ^−½·Vᵀ. The rows for
// negligible eigenvalues stay zero.
func (g *group) diagonalise(products *mat.SymDense) bool {
	var eigen mat.EigenSym
	if !eigen.Factorize(products, true) {
		return false
	}
	size, values, rank := len(g.columns), eigen.Values(nil), 0
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	g.coefBasis, g.gradBasis = mat.NewDense(size, size, nil), mat.NewDense(size, size, nil)
	for a, value := range values {
		if value <= rankTolerance*min(values[size-1], float64(size))+1e-14*values[size-1] {
			continue
		}
		rank++
		for b := range size {
			g.coefBasis.Set(a, b, vectors.At(b, a)*math.Sqrt(value))
			g.gradBasis.Set(a, b, vectors.At(b, a)/math.Sqrt(value))
		}
	}
	g.rootM = math.Sqrt(float64(rank))
	return true
}
