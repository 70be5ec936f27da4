package pinball

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/newton"
	"github.com/lariat-stats/lariat/internal/solver/simplex"
)

// mostCoordinates is the most for one output that the simplex method takes, whose steps cost their square.
const mostCoordinates = 2000

// pivot solves by the simplex method, one quantile at a time, and reports whether that met tol.
// It suits a penalty that acts on each coefficient alone. A concave one is replaced by its
// tangent, until the point stands still (Zou and Li 2008).
func (p *Problem) pivot(s *newton.Solver, lambda, tol float64) bool {
	set := s.Set
	if !separable(set) || set.Layout.Apart != nil { // whose ridges change from one solve to the next
		return false
	}
	const mostRounds = 200
	for round, retried := 0, false; round < mostRounds && !p.halted(s); round++ {
		x, complete, solved := slices.Clone(s.X), true, true
		for k := 0; k < len(p.taus) && solved; k++ {
			offered, all := p.offer(s, k, lambda)
			complete = complete && all
			solved = len(offered) <= mostCoordinates && p.pivotOutput(s, x, offered, k, lambda, tol)
		}
		still := slices.Equal(x, s.X)
		s.Move(x)
		switch violation := s.Violation(lambda); {
		case !solved:
			return false
		case violation <= 1e-2*tol || violation <= tol && (still || complete && !set.Layout.HasTaper):
			return true
		case !still && (!complete || set.Layout.HasTaper):
		case retried:
			return false
		default:
			retried = true // only rounding can be to blame
			clear(p.simplexes)
		}
	}
	return false
}

// separable reports whether the penalty is a sum over the coefficients, of known weights.
func separable(set *blocks.Set) bool {
	return !slices.ContainsFunc(set.Terms, func(t blocks.Term) bool {
		return t.Proximal != nil || t.Basis != nil || t.Hi-t.Lo > 1 && (t.Norm != 0 || t.Taper != nil)
	})
}

// offer lists the coordinates of an output for the simplex method, and reports whether those are
// all. If many more are at zero than could enter, it takes those with the steepest way down.
func (p *Problem) offer(s *newton.Solver, output int, lambda float64) (offered []int32, all bool) {
	var idle []int32
	for c, x := range s.X {
		switch {
		case int(s.Set.Output[c]) != output:
		case x != 0 || s.Set.Column[c] == columns.Intercept:
			offered = append(offered, int32(c))
		default:
			idle = append(idle, int32(c))
		}
	}
	room := max(len(offered), min(len(p.y), mostCoordinates/4))
	if len(idle) <= room {
		return append(offered, idle...), true
	}
	gain := func(c int32) float64 {
		if lower, upper := s.Set.Bounds(c); s.Gradient[c] > 0 && lower == 0 || s.Gradient[c] < 0 && upper == 0 {
			return math.Inf(-1)
		}
		return math.Abs(s.Gradient[c]) - lambda*s.Set.Terms[s.Set.Owner[c]].L1
	}
	slices.SortStableFunc(idle, func(a, b int32) int { return cmp.Compare(gain(b), gain(a)) })
	return append(offered, idle[:room]...), false
}

// pivotOutput minimises over the offered coordinates of x, which are of one output.
func (p *Problem) pivotOutput(s *newton.Solver, x []float64, offered []int32, k int, lambda, tol float64) bool {
	view, set := p.Rows.View(), s.Set
	if p.simplexes[k] == nil {
		p.simplexes[k] = simplex.New(p.ctx, simplex.Data{
			View: view, Y: p.part(p.centred, k), Weights: p.Rows.Weights, Tau: p.taus[k], Spread: p.Spread,
		})
	}
	p.coefficients = p.coefficients[:0]
	longest := 1.0
	for _, c := range offered {
		t, j := &set.Terms[set.Owner[c]], set.Column[c]
		coefficient := simplex.Coefficient{Column: j, Kink: t.L1, Ridge: t.Ridge, Value: x[c]}
		coefficient.Lower, coefficient.Upper = set.Bounds(c)
		if j == columns.Intercept {
			coefficient.Origin = p.Intercepts[k]
		} else {
			longest = max(longest, view.Norm(int(j)))
		}
		p.coefficients = append(p.coefficients, coefficient)
	}
	level := min(max(1e-3*tol/longest, 1e-14), 1e-10)
	if !p.simplexes[k].Solve(p.coefficients, p.part(p.slopes, k), lambda, level, &s.Budget) {
		p.simplexes[k] = nil
		return false
	}
	for i, c := range offered {
		x[c] = p.coefficients[i].Value
	}
	return true
}
