package oracle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// searchSubgradients returns the least violation that it can find among the pinball loss's subgradients
// at s, of which grad is one. It stops at enough. Whatever it returns, some subgradient has that violation.
//
// It minimises the sum of the squared violations over the ties' box, by the projected method
// of Levenberg and Marquardt.
func (c *Checker) searchSubgradients(s Solution, grad [][]float64, enough float64) float64 {
	ties := c.ties(s)
	c.shareEvenly(grad, ties)
	best, faults := c.faults(s, grad)
	working := map[int][]float64{} // the columns, as they are needed
	for round, damping := 0, 1e-6; round < 2000 && best > enough && damping < 1e8 && len(ties) > 0; round++ {
		trial := c.mend(grad, ties, faults, working, damping)
		worst, left := c.faults(s, trial)
		best = min(best, worst)
		if !(squares(left) < squares(faults)*(1-1e-6)) {
			damping *= 8
			continue
		}
		grad, faults, damping = trial, left, max(damping/5, 1e-13)
	}
	return best
}

// A fault is by how much a combination of the gradients is too large.
type fault struct {
	excess float64
	parts  []part
}

// A part is a multiple of the gradient of a standardised column, or of the intercept if that is −1.
type part struct {
	output, column int
	multiple       float64
}

func squares(faults []fault) (sum float64) {
	for _, f := range faults {
		sum += f.excess * f.excess
	}
	return sum
}

// faults returns the largest violation under grad, and the conditions that fail or that must hold exactly.
func (c *Checker) faults(s Solution, grad [][]float64) (worst float64, faults []fault) {
	for k := 0; k < len(grad) && c.problem.hasIntercept(); k++ {
		excess := sum(grad[k]) * c.interceptSize()
		worst, faults = max(worst, math.Abs(excess)), append(faults, fault{excess, []part{{k, -1, c.interceptSize()}}})
	}
	standardised, gradient := c.standardise(s.Coef), c.columnGradients(grad)
	for b := range c.blocks {
		excess, slack := c.excess(b, s, standardised, gradient)
		length := floats.Norm(excess, 2)
		worst = max(worst, length-slack)
		if slack > 0 && length > slack {
			faults = append(faults, fault{length - slack, b.parts(floats.ScaleTo(excess, 1/length, excess))})
		}
		for e := 0; e < len(excess) && length > slack; e++ {
			unit := make([]float64, len(excess))
			switch {
			case excess[e] == 0:
			case slack == 0:
				unit[e] = 1
				faults = append(faults, fault{excess[e], b.parts(unit)})
			case len(excess) > 1:
				// The squared distance from a ball also curves across the way to it.
				unit[e] = math.Sqrt(1 - slack/length)
				faults = append(faults, fault{0, b.parts(unit)})
			}
		}
	}
	return worst, faults
}

// parts spells out a combination of the block's entries, which are as [block.gather] lists them.
func (b block) parts(combination []float64) (parts []part) {
	size := len(b.columns)
	for k := b.first; k < b.end; k++ {
		multiples := mat.NewVecDense(size, slices.Clone(combination[(k-b.first)*size:][:size]))
		if b.gradBasis != nil {
			multiples.MulVec(b.gradBasis.T(), mat.VecDenseCopyOf(multiples))
		}
		for e, j := range b.columns {
			if multiple := multiples.AtVec(e); multiple != 0 {
				parts = append(parts, part{k, j, multiple})
			}
		}
	}
	return parts
}

// mend returns grad after one damped step against the faults. A tie moves in proportion to its
// weight, and not at all if it is at an end of its range and would leave it.
func (c *Checker) mend(
	grad [][]float64, ties []tie, faults []fault, working map[int][]float64, damping float64,
) [][]float64 {
	jacobian, excess := mat.NewDense(len(faults), len(ties), nil), mat.NewVecDense(len(faults), nil)
	for f, fault := range faults {
		excess.SetVec(f, fault.excess)
		for _, p := range fault.parts {
			if working[p.column] == nil {
				working[p.column] = c.workingColumn(p.column)
			}
			column, row := working[p.column], jacobian.RawRowView(f)
			for t, tie := range ties {
				if tie.output == p.output {
					row[t] += p.multiple * column[tie.row] * math.Sqrt(c.w[tie.row])
				}
			}
		}
	}
	// The first guess at the step is the gradient. Each round holds back more ties.
	step, held := new(mat.VecDense), make([]bool, len(ties))
	step.MulVec(jacobian.T(), excess)
	for round, more := 0, true; round < 10 && more; round++ {
		more = round == 0
		for t, tie := range ties {
			g, change := grad[tie.output][tie.row], -step.AtVec(t)
			if !held[t] && (g <= tie.lo && change < 0 || g >= tie.hi && change > 0) {
				jacobian.SetCol(t, make([]float64, len(faults)))
				held[t], more = true, true
			}
		}
		if more {
			step = dampedStep(jacobian, excess, damping)
		}
	}
	mended := make([][]float64, len(grad))
	for k := range grad {
		mended[k] = slices.Clone(grad[k])
	}
	for t, tie := range ties {
		g := &mended[tie.output][tie.row]
		*g = min(max(*g-step.AtVec(t)*math.Sqrt(c.w[tie.row]), tie.lo), tie.hi)
	}
	return mended
}

// dampedStep returns Jᵀ(JJᵀ + μI)⁻¹e, where μ is damping times the mean of that product's diagonal.
func dampedStep(jacobian *mat.Dense, excess *mat.VecDense, damping float64) *mat.VecDense {
	rows, cols := jacobian.Dims()
	var system mat.SymDense
	system.SymOuterK(1, jacobian)
	ridge := damping * system.Trace() / float64(rows)
	for i := range rows {
		system.SetSym(i, i, system.At(i, i)+ridge)
	}
	var factor mat.Cholesky
	step, solved := mat.NewVecDense(cols, nil), mat.NewVecDense(rows, nil)
	if factor.Factorize(&system) {
		_ = factor.SolveVecTo(solved, excess) // A poor condition only makes a poor step, which is then refused.
		step.MulVec(jacobian.T(), solved)
	}
	return step
}

// workingColumn returns column j as it is standardised, or ones for −1.
func (c *Checker) workingColumn(j int) []float64 {
	values := make([]float64, len(c.w))
	if j < 0 {
		floats.AddConst(1, values)
		return values
	}
	var col column
	c.design.read(&col, j)
	for e, i := range col.rows {
		values[i] = col.values[e]
	}
	if c.problem.hasIntercept() {
		floats.AddConst(-c.design.mean[j], values)
	}
	floats.Scale(1/c.scale[j], values)
	return values
}
