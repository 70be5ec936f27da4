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
	const mostRounds, mostStalls, narrowing = 200, 8, 0.2
	narrowest := 1e2 * p.zero
	width, previous := max(p.firstWidth(s), narrowest), math.Inf(1)
	for round, stalls := 0, 0; round < mostRounds && stalls < mostStalls && !p.halted(s); round++ {
		p.smooth(s, width)
		// New slopes change the gradient less and less, and the solver must still answer to that.
		s.Solve(lambda, max(min(0.1*tol, 0.1*s.Violation(lambda)), 1e-7*tol))
		if s.Violation(lambda) > 0.9*tol {
			// The band is too narrow for rounding, or a sliver of a group too sharply curved.
			s.Move(p.withoutSlivers(s, 1e-3*width))
			stalls, width = stalls+1, width/narrowing
			continue
		}
		off := p.updateSlopes()
		if off == 0 {
			break
		}
		// A narrow band is hard on Newton's method, so it stays as it is while that is fast enough.
		if off > 0.03*previous || round == 0 {
			width = max(narrowing*width, narrowest)
		}
		previous = off
	}
	p.smooth(s, 0)
	// Where responses tie, the rounds bring a coefficient ever nearer to zero, but not to it.
	before, x := slices.Clone(s.X), p.withoutSlivers(s, 0.1*p.zero)
	if slices.Equal(x, before) {
		return
	}
	s.Move(x)
	if s.Violation(lambda) > tol {
		s.Move(before)
	}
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

// updateSlopes takes those of the last point, and returns the largest residual for which its slope is
// no subgradient of ρ, or 0 if there is none.
func (p *Problem) updateSlopes() (off float64) {
	const margin = 100
	eta := p.Rows.Eta()
	for k, tau := range p.taus {
		eta, slopes := p.part(eta, k), p.part(p.slopes, k)
		for i, y := range p.y {
			if p.Rows.Weights[i] == 0 {
				continue
			}
			r := y - eta[i]
			slopes[i] = p.slope(tau, slopes[i], r, y)
			if (r > 0 && slopes[i] < tau || r < 0 && slopes[i] > tau-1) && !p.isZero(r, y, margin) {
				off = max(off, math.Abs(r))
			}
		}
	}
	return off
}

// withoutSlivers returns the solver's point, less the blocks that add no more than size to η.
func (p *Problem) withoutSlivers(s *newton.Solver, size float64) []float64 {
	x := slices.Clone(s.X)
	for i := range s.Set.Terms {
		t, norm := &s.Set.Terms[i], 1.0
		if t.Selective && t.Basis == nil {
			norm = p.Rows.View().Norm(int(s.Set.Column[t.Lo]))
		}
		if t.Selective && t.Size(x)*norm <= size {
			columns.Fill(x[t.Lo:t.Hi], 0)
		}
	}
	return x
}
