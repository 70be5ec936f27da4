package pinball

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/newton"
)

// augment solves by the method of multipliers (Hestenes 1969), which suits any penalty.
//
// Each round minimises the [smoothing] by Newton's method, and takes its slopes for the next u.
// Those slopes meet the conditions on the coefficients, and are ρ's own but for the rows inside the
// smoothing's band. The rounds drive those residuals to zero, the faster as the band narrows.
func (p *Problem) augment(s *newton.Solver, lambda, tol float64) {
	const mostRounds, narrowing = 100, 0.2
	narrowest := 1e2 * p.zero
	width := max(p.firstWidth(s), narrowest)
	for round := 0; round < mostRounds && !p.halted(s); round++ {
		p.smooth(s, width)
		// New slopes change the gradient less and less, and the solver must still answer to that.
		s.Solve(lambda, max(min(0.1*tol, 0.1*s.Violation(lambda)), 1e-7*tol))
		if p.updateSlopes() {
			break
		}
		width = max(narrowing*width, narrowest)
	}
	p.smooth(s, 0)
	p.dropSlivers(s, lambda, tol)
}

// smooth changes the width of the loss under a solver.
func (p *Problem) smooth(s *newton.Solver, width float64) {
	p.width, p.Rows.Peak = width, 0
	if width > 0 {
		p.Rows.Peak = 1 / width
	}
	s.Move(s.X)
}

// firstWidth returns one whose band has enough rows, beyond the zero residuals, to give the loss some curvature.
func (p *Problem) firstWidth(s *newton.Solver) float64 {
	p.sample = p.sample[:0]
	for at, eta := range p.Rows.Eta() {
		if i := at % len(p.y); p.Rows.Weights[i] > 0 && !p.isZero(p.y[i]-eta, p.y[i], 1) {
			p.sample = append(p.sample, numeric.Weighted{Value: math.Abs(p.y[i] - eta), Weight: 1})
		}
	}
	if len(p.sample) == 0 {
		return 1e-2 * p.Spread
	}
	return numeric.Quantile(p.sample, min(0.5, 0.02+float64(s.Set.Len())/float64(len(p.sample))))
}

// updateSlopes takes those of the last point, and reports whether they are all subgradients of ρ there.
func (p *Problem) updateSlopes() (exact bool) {
	const margin = 100
	exact = true
	eta := p.Rows.Eta()
	for k, tau := range p.taus {
		eta, slopes := p.part(eta, k), p.part(p.slopes, k)
		for i, y := range p.y {
			if p.Rows.Weights[i] == 0 {
				continue
			}
			r := y - eta[i]
			slopes[i] = p.slope(tau, slopes[i], r, y)
			exact = exact && (r > 0 && slopes[i] == tau || r < 0 && slopes[i] == tau-1 || p.isZero(r, y, margin))
		}
	}
	return exact
}

// dropSlivers zeroes the coefficients that are too small to move a residual off zero, unless they are
// needed. Where responses tie, the rounds bring a coefficient ever nearer to zero, but not to it.
func (p *Problem) dropSlivers(s *newton.Solver, lambda, tol float64) {
	before, x := slices.Clone(s.X), slices.Clone(s.X)
	for i := range s.Set.Terms {
		t, norm := &s.Set.Terms[i], 1.0
		if t.Selective && t.Basis == nil {
			norm = p.Rows.View().Norm(int(s.Set.Column[t.Lo]))
		}
		if t.Selective && t.Size(x)*norm <= 0.1*p.zero {
			columns.Fill(x[t.Lo:t.Hi], 0)
		}
	}
	if slices.Equal(x, before) {
		return
	}
	if s.Move(x); s.Violation(lambda) > tol {
		s.Move(before)
	}
}
