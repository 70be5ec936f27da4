package oracle

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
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

// newGroups also sets the scale of each column that may be nonzero, leaving the others' at 0.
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
	if c.problem.hasIntercept() || c.problem.isCox() {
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

// diagonalise sets the group's bases and rank from its Gram matrix.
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

// A block is a group with the outputs first to end−1.
type block struct {
	*group
	first, end int
}

// blocks yields every block that has a column.
func (c *Checker) blocks(yield func(block) bool) {
	outputs, step := c.problem.outputs(), 1
	if c.problem.Penalty.GroupResponses || c.problem.Family == Gaussian {
		step = outputs
	}
	for g := range c.groups {
		for k := 0; k < outputs && len(c.groups[g].columns) > 0; k += step {
			if !yield(block{&c.groups[g], k, k + step}) {
				return
			}
		}
	}
}

// gather lists the block's entries of x output by output, in the given basis unless it is nil.
func (b block) gather(x [][]float64, basis *mat.Dense) []float64 {
	size := len(b.columns)
	entries := make([]float64, 0, size*(b.end-b.first))
	for _, output := range x[b.first:b.end] {
		for _, j := range b.columns {
			entries = append(entries, output[j])
		}
		if basis != nil {
			latest := mat.NewVecDense(size, entries[len(entries)-size:])
			latest.MulVec(basis, mat.VecDenseCopyOf(latest))
		}
	}
	return entries
}

// strengths returns the multipliers of ‖b‖₁, ‖b‖ and ‖b‖²/2 in the block's penalty.
func (c *Checker) strengths(b block, lambda float64) (l1, l2, ridge float64) {
	alpha, tau := c.problem.Penalty.Alpha, c.problem.Penalty.Sparsity
	grouped := lambda * b.factor * (1 - tau) * b.rootM
	return lambda * b.factor * tau, grouped * alpha, grouped * (1 - alpha) / c.responseScale
}

func (c *Checker) penalty(b block, lambda float64, standardised [][]float64) float64 {
	l1, l2, ridge := c.strengths(b, lambda)
	coef := b.gather(standardised, b.coefBasis)
	norm := floats.Norm(coef, 2)
	return l1*floats.Norm(coef, 1) + l2*norm + ridge*norm*norm/2
}

// violation returns the distance from minus the block's gradient to the sum of the penalty's
// subdifferential and the bounds' normal cone. That set is a box, widened by a ball if b = 0.
func (c *Checker) violation(b block, s Solution, standardised, gradient [][]float64) float64 {
	l1, l2, ridge := c.strengths(b, s.Lambda)
	coef, excess := b.gather(standardised, b.coefBasis), b.gather(gradient, b.gradBasis)
	norm := floats.Norm(coef, 2)
	for e, v := range coef {
		lo, hi := -l1, l1
		if v != 0 {
			lo = math.Copysign(l1, v) + l2*v/norm + ridge*v
			hi = lo
		}
		j := b.columns[e%len(b.columns)]
		beta := s.Coef[b.first+e/len(b.columns)][j]
		lower, upper := c.bounds(j)
		if touches(beta, lower) {
			lo = math.Inf(-1)
		}
		if touches(beta, upper) {
			hi = math.Inf(1)
		}
		excess[e] = max(lo+excess[e], -excess[e]-hi, 0)
	}
	if norm == 0 {
		return max(floats.Norm(excess, 2)-l2, 0)
	}
	return floats.Norm(excess, 2)
}

func (c *Checker) bounds(j int) (lower, upper float64) {
	return at(c.problem.Lower, j, math.Inf(-1)), at(c.problem.Upper, j, math.Inf(1))
}

// touches reports whether beta is on the bound, allowing for a round trip through its scale.
func touches(beta, bound float64) bool { return math.Abs(beta-bound) <= 1e-12*math.Abs(beta) }
