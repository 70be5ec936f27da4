package oracle

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Checker is a problem prepared for judging any number of solutions, concurrently if need be.
//
// Its methods return +Inf, never NaN, for a solution that has the wrong shape, is not finite,
// breaks a bound, or uses a constant or excluded column or an intercept that the model lacks.
type Checker struct {
	problem Problem
	y       [][]float64
	w       []float64
	strata  []stratum
	design  design
	groups  []group
	// thresholds are those in force, in an ordinal model.
	thresholds []float64

	scale         []float64 // by column: sⱼ, or 0 if its coefficient must be 0
	responseScale float64   // s_y
	nullGradient  float64   // g₀
}

// New prepares p, which must not change afterwards. It reads all of X twice, or
// once more for each column of a group when orthonormalising.
func New(p Problem) (*Checker, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	c := &Checker{problem: p, responseScale: 1}
	c.y, c.w = normalise(&p)
	if p.isCox() {
		c.strata = newStrata(&p, c.w)
	}
	c.design = newDesign(p.X, c.w)
	c.scale = make([]float64, len(c.design.sd))
	var err error
	c.groups, err = c.newGroups()
	if err != nil {
		return nil, err
	}

	if p.isOrdinal() {
		c.nullThresholds()
	}
	null := Solution{Intercept: c.nullIntercepts()}
	loss, grad := c.loss(c.predict(null))
	if p.Family == Quantile {
		c.shareEvenly(grad, c.ties(null))
	}
	if p.Family == Gaussian && len(p.Y) == 1 && !p.NoScaleResponse {
		c.responseScale = cmp.Or(math.Sqrt(2*loss), 1)
	}
	gradient := c.columnGradients(grad)
	for b := range c.blocks {
		c.nullGradient = max(c.nullGradient, floats.Norm(b.gather(gradient, b.gradBasis), 2)/b.rootM)
	}
	return c, nil
}

// NullGradient returns g₀: the largest of the blocks' gradient norms ÷ √m, for the model with
// an intercept and the offset only.
func (c *Checker) NullGradient() float64 { return c.nullGradient }

// Objective returns half the deviance, under weights that sum to 1, plus the penalty.
// It reads only the columns that have a nonzero coefficient.
func (c *Checker) Objective(s Solution) float64 {
	c = c.at(s)
	if c == nil || !c.feasible(s) {
		return math.Inf(1)
	}
	objective, _ := c.loss(c.predict(s))
	standardised := c.standardise(s.Coef)
	for b := range c.blocks {
		objective += c.penalty(b, s.Lambda, standardised)
	}
	return infIfNaN(objective)
}

// KKT returns the largest violation of the optimality conditions, over the intercepts, any own
// parameters and all blocks, on the standardised scale, divided by max(λ, 1e-4·g₀) unless that is 0.
// For the pinball loss it searches for the subgradient that makes that least, down to 1e-9.
func (c *Checker) KKT(s Solution) float64 {
	c = c.at(s)
	if c == nil || !c.feasible(s) {
		return math.Inf(1)
	}
	loss, grad := c.loss(c.predict(s))
	if !(loss < math.Inf(1)) {
		return math.Inf(1)
	}
	scale := cmp.Or(max(s.Lambda, 1e-4*c.nullGradient), 1)
	if c.problem.Family == Quantile {
		return infIfNaN(c.searchSubgradients(s, grad, 1e-9*scale) / scale)
	}
	worst := 0.0
	if c.problem.hasIntercept() {
		for _, output := range grad {
			worst = max(worst, math.Abs(sum(output))*c.interceptSize())
		}
	}
	standardised, gradient := c.standardise(s.Coef), c.columnGradients(grad)
	for b := range c.blocks {
		worst = max(worst, c.violation(b, s, standardised, gradient))
	}
	return infIfNaN(max(worst/scale, c.parameterViolation(s, scale)))
}

// interceptSize puts the intercept on the scale of the columns: it counts as a column of ones,
// or as one the size of the largest if all are smaller, as they can be when not standardised.
func (c *Checker) interceptSize() (size float64) {
	for j, scale := range c.scale {
		if scale > 0 {
			size = max(size, c.design.sd[j]/scale)
		}
	}
	return min(cmp.Or(size, 1), 1)
}

// feasible reports whether s is in the problem's domain, as [Checker] describes
// it.
func (c *Checker) feasible(s Solution) bool {
	outputs := c.problem.outputs()
	if len(s.Coef) != outputs || len(s.Intercept) != 0 && len(s.Intercept) != outputs {
		return false
	}
	if !c.problem.hasIntercept() && slices.ContainsFunc(s.Intercept, nonZero) {
		return false
	}
	for _, coef := range s.Coef {
		if len(coef) != len(c.scale) {
			return false
		}
		for j, beta := range coef {
			lower, upper := c.bounds(j)
			within := (lower <= beta || touches(beta, lower)) && (beta <= upper || touches(beta, upper))
			if math.IsInf(beta, 0) || c.scale[j] == 0 && beta != 0 || c.scale[j] != 0 && !within {
				return false
			}
		}
	}
	return true
}

// predict returns η by output, then row.
func (c *Checker) predict(s Solution) [][]float64 {
	n, offset := len(c.w), c.problem.Offset
	eta := zeros(c.problem.outputs(), n)
	for k := range eta {
		if len(offset) > 0 {
			copy(eta[k], offset[k*n%len(offset):])
		}
		floats.AddConst(at(s.Intercept, k, 0), eta[k])
	}
	var col column
	for j := range c.scale {
		if !slices.ContainsFunc(s.Coef, func(coef []float64) bool { return coef[j] != 0 }) {
			continue
		}
		c.design.read(&col, j)
		for k, coef := range s.Coef {
			for e, i := range col.rows {
				eta[k][i] += coef[j] * col.values[e]
			}
		}
	}
	return eta
}

// standardise returns bⱼ = sⱼ·βⱼ.
func (c *Checker) standardise(coef [][]float64) [][]float64 {
	standardised := zeros(len(coef), len(c.scale))
	for k := range coef {
		floats.MulTo(standardised[k], coef[k], c.scale)
	}
	return standardised
}

// columnGradients turns the loss's gradient in η into its gradient in the
// standardised coefficients. That is Σᵢ (xᵢⱼ − x̄ⱼ)·gᵢ / sⱼ, with no centring
// unless the model can absorb a constant.
func (c *Checker) columnGradients(grad [][]float64) [][]float64 {
	gradient, totals := zeros(len(grad), len(c.scale)), sums(grad)
	var col column
	for j, scale := range c.scale {
		if scale == 0 {
			continue
		}
		centre := 0.0
		if c.problem.hasIntercept() || c.problem.isCox() || c.problem.isOrdinal() {
			centre = c.design.mean[j]
		}
		c.design.read(&col, j)
		for k := range grad {
			gradient[k][j] = col.dot(centre, grad[k], totals[k]) / scale
		}
	}
	return gradient
}

func nonZero(x float64) bool { return x != 0 }

// infIfNaN makes a NaN fail the caller's comparison with a tolerance, however that is written.
func infIfNaN(x float64) float64 {
	if math.IsNaN(x) {
		return math.Inf(1)
	}
	return x
}
