package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// gapRounding is the share of the null loss by which a computed gap may fall short.
const gapRounding = 2e-14

// geometry is a fit as a safe rule sees it. Such rules apply only to rows in memory.
type geometry struct {
	*duality
	roots []float64 // of the weights
	cols  []int32
}

func (g *geometry) Norm(group int32) float64 { return g.layout.Norm(group) }

func (g *geometry) Penalty() float64 { return g.solver.Set.Value(g.solver.X) }

// Ball rests on the dual objective being strongly concave, as the loss is smooth.
func (g *geometry) Ball(lambda, outside float64) (scale, radius float64) {
	curvature := 1.0
	if !g.family.Quadratic {
		curvature = g.family.HessianBound
	}
	p := g.point(lambda, outside, func(scale float64) float64 {
		return logisticDivergence(scale, g.held.Weights, g.held.Eta(), g.held.Residual())
	})
	return p.scale, p.scale*p.drift + math.Sqrt(2*curvature*(p.gap+gapRounding*g.null.loss))
}

// NullLogistic's dual point is the residual times a number from scale to 1 in each row; see [duality].
func (g *geometry) NullLogistic() *sieve.NullLogistic {
	if g.family.Quadratic {
		return nil
	}
	drift, blend, _ := g.correction()
	weights, eta, gradient := g.held.Weights, slices.Clone(g.held.Eta()), slices.Clone(g.held.Residual())
	return &sieve.NullLogistic{
		Weights: weights, Eta: eta, Gradient: gradient, Intercept: len(g.null.intercepts) > 0,
		Gap: func(level, top float64) float64 {
			scale := min(level/(top+g.reach*drift), 1/(1+2*blend))
			return logisticDivergence(scale, weights, eta, gradient) + gapRounding*g.null.loss
		},
		Column: func(dst []float64, block int32) { g.combine(dst, block, []float64{1}) },
	}
}

// logisticDivergence is the Kullback–Leibler divergence from the fitted
// probabilities of those whose residuals are scale times as large.
func logisticDivergence(scale float64, weights, links, gradient []float64) (sum float64) {
	term := func(p, change float64) float64 {
		if change == 0 || p+change <= 0 {
			return 0
		}
		return (p + change) * math.Log1p(change/p)
	}
	for i, w := range weights {
		if w > 0 {
			eta, change := links[i], (scale-1)*gradient[i]/w
			sum += w * (term(1/(1+math.Exp(-eta)), change) + term(1/(1+math.Exp(eta)), -change))
		}
	}
	return sum
}

func (g *geometry) Residual() []float64 {
	rows, v := g.held, make([]float64, g.rows)
	for i, w := range rows.Weights {
		if w > 0 {
			v[i] = -rows.Residual()[i] / w
		}
	}
	return g.present(v)
}

func (g *geometry) Combine(block int32, coef []float64) []float64 {
	return g.present(g.combine(make([]float64, g.rows), block, coef))
}

// combine sets dst to a block's columns times coef, and returns it.
func (g *geometry) combine(dst []float64, block int32, coef []float64) []float64 {
	if basis := g.layout.Basis(block); basis != nil {
		coef = slices.Clone(coef)
		basis.Push(coef)
	}
	members := g.layout.AppendMembers(nil, block)
	return g.free.expand(dst, g.held.View(), members, coef)
}

// present projects the free columns out of v, and scales its rows.
func (g *geometry) present(v []float64) []float64 {
	g.free.project(g.held, v)
	kernel.Mul(v, v, g.rootWeights())
	return v
}

func (g *geometry) rootWeights() []float64 {
	if g.roots == nil {
		for _, w := range g.held.Weights {
			g.roots = append(g.roots, math.Sqrt(w))
		}
	}
	return g.roots
}

func (g *geometry) Products(dst []float64, list []int32, v []float64) {
	view, weighted := g.held.View(), kernel.Aligned(len(v))
	kernel.Mul(weighted, v, g.rootWeights())
	g.cols = g.cols[:0]
	for _, block := range list {
		g.cols = g.layout.AppendMembers(g.cols, block)
	}
	parallel.Ranges(g.opts.Threads, len(g.cols), max(8, 2*view.Grain()), func(lo, hi, _ int) {
		view.Dots(dst[lo:hi], g.cols[lo:hi], weighted, 0)
	})
	for _, block := range list {
		width := g.layout.Width(block)
		if basis := g.layout.Basis(block); basis != nil {
			basis.Pull(dst[:width])
		}
		dst = dst[width:]
	}
}
