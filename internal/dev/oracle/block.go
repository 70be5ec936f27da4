package oracle

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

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

// penalty returns the block's term in the objective, as [Penalty] defines it.
func (c *Checker) penalty(b block, lambda float64, standardised [][]float64) float64 {
	l1, l2, ridge := c.strengths(b, lambda)
	coef := b.gather(standardised, b.coefBasis)
	norm := floats.Norm(coef, 2)
	selecting, _ := c.problem.Penalty.ofSize(norm, l2)
	return l1*floats.Norm(coef, 1) + selecting + ridge*norm*norm/2
}

// violation returns the distance from minus the block's gradient to the sum of the penalty's
// subdifferential and the bounds' normal cone. That set is a box, widened by a ball if b = 0.
func (c *Checker) violation(b block, s Solution, standardised, gradient [][]float64) float64 {
	excess, slack := c.excess(b, s, standardised, gradient)
	return max(floats.Norm(excess, 2)-slack, 0)
}

// excess returns by how much each gradient is too large for that box, and the radius of the ball.
func (c *Checker) excess(b block, s Solution, standardised, gradient [][]float64) (_ []float64, slack float64) {
	l1, l2, ridge := c.strengths(b, s.Lambda)
	coef, excess := b.gather(standardised, b.coefBasis), b.gather(gradient, b.gradBasis)
	norm := floats.Norm(coef, 2)
	_, l2 = c.problem.Penalty.ofSize(norm, l2)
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
		excess[e] = max(lo+excess[e], 0) + min(hi+excess[e], 0)
	}
	if norm == 0 {
		return excess, l2
	}
	return excess, 0
}

func (c *Checker) bounds(j int) (lower, upper float64) {
	return at(c.problem.Lower, j, math.Inf(-1)), at(c.problem.Upper, j, math.Inf(1))
}

// touches reports whether beta is on the bound, allowing for a round trip through its scale.
func touches(beta, bound float64) bool { return math.Abs(beta-bound) <= 1e-12*math.Abs(beta) }
