package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
)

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
	p := g.point(lambda, outside, g.logisticDivergence)
	rounding := 2e-14 * g.null.loss
	return p.scale, p.scale*p.drift + math.Sqrt(2*curvature*(p.gap+rounding))
}

// logisticDivergence is the Kullback–Leibler divergence from the fitted
// probabilities of those whose residuals are scale times as large.
func (g *geometry) logisticDivergence(scale float64) (sum float64) {
	term := func(p, change float64) float64 {
		if change == 0 || p+change <= 0 {
			return 0
		}
		return (p + change) * math.Log1p(change/p)
	}
	rows := g.held
	for i, w := range rows.Weights {
		if w > 0 {
			eta, change := rows.Eta()[i], (scale-1)*rows.Residual()[i]/w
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
	if basis := g.layout.Basis(block); basis != nil {
		coef = slices.Clone(coef)
		basis.Push(coef)
	}
	members := g.layout.AppendMembers(nil, block)
	return g.present(g.free.expand(make([]float64, g.rows), g.held.View(), members, coef))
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
