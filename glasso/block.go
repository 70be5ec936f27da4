package glasso

import (
	"context"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

// A target is one λ and the accuracy wanted there.
type target struct {
	Options
	lambda float64
	ridge  float64 // the penalty on the diagonal
	unit   float64 // of the KKT residual
}

// A block solves the problem on a set of variables by block coordinate ascent on the dual:
// maximise log det W subject to |W − S| ≤ λ. The best row j of W, given the rest, comes from a
// lasso regression of variable j on the others, whose coefficients are −Θⱼᵢ/Θⱼⱼ.
type block struct {
	vars   []int
	lambda float64 // at which w is feasible
	s, w   square
	beta   square // row j holds the coefficients of regression j
	lasso  lasso

	// gain estimates the KKT violation per unit of change in a sweep. Measuring the violation
	// takes an inverse, so it is put off until the estimate says that it will pass.
	gain float64

	estimate
}

// newBlock returns a block of zeros, whose lasso shares the estimate's scratch space.
func newBlock(vars []int, lambda float64) *block {
	n := len(vars)
	b := &block{
		vars: vars, lambda: lambda, gain: 1,
		s: newSquare(n), w: newSquare(n), beta: newSquare(n), estimate: newEstimate(n),
	}
	b.lasso = newLasso(&b.w, b.scratch.data)
	return b
}

// solve moves the block to a λ no larger than its last, and leaves the result in its estimate.
// If ctx is cancelled it returns early, and the estimate is of no use.
//
// At λ = 0 the solution is Θ = S⁻¹. Otherwise it sweeps until gain·change predicts a KKT
// violation within the tolerance, and then measures the violation. Each sweep's regressions
// are solved only to a fraction of the last change, since the next sweep moves their W anyway.
func (b *block) solve(ctx context.Context, goal target) {
	if goal.Screen == Elementwise {
		b.screenEntries(goal.lambda)
	}
	if goal.lambda == 0 {
		b.invertDirectly(&b.s)
		b.certify(&b.s, goal)
		return
	}
	b.tighten(goal)
	tol := goal.Tol * goal.unit
	sweeps := progress{fraction: 0.03, least: math.Inf(1), noise: 1e-9 / slices.Min(b.diagonal)}
	change := 0.1 * goal.lambda
	for iter := 1; ; iter++ {
		accuracy := sweeps.fraction * min(max(change, tol/b.gain), goal.lambda)
		change = b.sweep(ctx, goal.lambda, accuracy)
		if ctx.Err() != nil {
			return
		}
		sweeps.record(change)
		giveUp := iter == goal.MaxIter || sweeps.stalled()
		if change*b.gain > tol && !giveUp {
			continue
		}
		b.readRegressions(&b.beta)
		b.certify(&b.s, goal)
		if giveUp {
			b.gain = 1
			return
		}
		// The margin allows for the gain's growth as λ falls.
		b.gain = min(max(1.3*b.kkt*goal.unit/max(change, accuracy), 0.1), 100*b.gain)
		if b.kkt <= goal.Tol {
			return
		}
	}
}

// tighten moves W towards S until it is feasible at the new λ. From the previous λ′,
//
//	W ← S + (λ/λ′)·(W − S),  Wⱼⱼ ← Sⱼⱼ + ridge.
//
// As a mixture of the two it stays positive definite, and the entries that were on the
// boundary remain there.
func (b *block) tighten(goal target) {
	keep := min(1, goal.lambda/b.lambda)
	b.lambda = min(b.lambda, goal.lambda)
	for j := range b.w.n {
		w, s := b.w.row(j), b.s.row(j)
		kernel.Centre(w, w, 0, keep, nil)
		kernel.Axpy(1-keep, s, w)
		w[j] = s[j] + goal.ridge
		b.diagonal[j] = 1 / w[j]
	}
}

// sweep updates each row and column of W in turn, and returns the largest change. With β the
// regression of variable j on the others,
//
//	Wᵢⱼ ← (Wβ)ᵢ for i ≠ j,  Θⱼⱼ = 1/(Wⱼⱼ − βᵀWβ).
//
// The denominator is the Schur complement of the other variables, so W stays positive definite
// exactly when it is positive.
func (b *block) sweep(ctx context.Context, lambda, accuracy float64) (change float64) {
	for j := 0; j < b.w.n && ctx.Err() == nil; j++ {
		w, beta := b.w.row(j), b.beta.row(j)
		fitted := b.lasso.regress(j, b.s.row(j), beta, lambda, accuracy)
		unexplained := w[j] - kernel.Dot(fitted, beta)
		if !(unexplained > 0 && numeric.Finite(unexplained)) {
			// W would cease to be positive definite. Leave the row to a more accurate sweep.
			clear(beta)
			change = math.Inf(1)
			continue
		}
		b.diagonal[j] = 1 / unexplained
		fitted[j] = w[j]
		change = max(change, kernel.DistMax(fitted, 1, w))
		b.w.setRowAndColumn(j, fitted)
	}
	return change
}

// A progress follows the changes that sweeps make.
type progress struct {
	// fraction is the accuracy of a sweep's regressions, relative to the last change.
	fraction float64
	least    float64
	noise    float64 // a change that rounding error might explain
	idle     int     // sweeps since the least change that were noise, or that failed
}

// record notes the change that a sweep made, and asks for more accuracy if it did not fall.
func (p *progress) record(change float64) {
	// Inexact regressions can hold the sweeps up, or even set them back.
	if change >= 0.8*p.least {
		p.fraction = max(p.fraction/2, 1e-6)
	}
	if change < p.least {
		p.least, p.idle = change, 0
	} else if change <= p.noise || math.IsInf(change, 1) {
		p.idle++
	}
}

// stalled reports whether more sweeps would change only rounding error.
func (p *progress) stalled() bool { return p.idle >= 30 }
