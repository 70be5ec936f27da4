package glmpath

import (
	"math"

	"github.com/lariat-stats/lariat/internal/base/parallel"
	"github.com/lariat-stats/lariat/internal/linalg/columns"
)

// A sketcher bounds scores from a rounded copy of X. It makes one only for a path whose residual
// moves so far at each step that the cached bound keeps failing, as it does under a concave
// penalty, or with nearly as many coefficients as rows.
type sketcher struct {
	*fit
	sketch *columns.Sketch
	// read counts the columns that the checks have asked for.
	read int
}

// ceilings returns [sieve.Bound.Ceilings] for the fit, or nil if it can have none.
func (f *fit) ceilings() func(dst []float64, list []int32) bool {
	const leastValues = 1 << 18 // fewer stay in the caches
	l := f.layout
	if !l.Scalar() || l.Outputs > 1 || l.HasProximal || !f.held.View().Sketchable() || f.rows*f.columns < leastValues {
		return nil
	}
	return (&sketcher{fit: f}).ceilings
}

// pays reports whether to make the sketch, for a check that asks for so many columns.
func (s *sketcher) pays(count int) bool {
	const passes = 3 // that making it costs
	s.read += count
	// A convex path has less to gain, so it spends no more memory on this than on its Hessian.
	order := s.solver.Set.Len()
	return s.read > passes*s.columns && 5*count > s.columns && (s.layout.Concave || s.rows*s.columns <= 16*order*order)
}

func (s *sketcher) ceilings(dst []float64, list []int32) bool {
	view := s.held.View()
	if s.sketch == nil {
		if !s.pays(len(list)) {
			return false
		}
		s.sketch = view.Sketch()
	}
	// Rounding moves a gradient by at most half a step times Σ|r|.
	residual, slack := s.held.Residual(), 0.0
	for _, r := range residual {
		slack += 0.501 * math.Abs(r)
	}
	l, plain := s.layout, s.layout.Plain()
	parallel.Ranges(s.opts.Threads, len(list), 8*view.Grain(), func(lo, hi, _ int) {
		s.sketch.Dots(dst[lo:hi], list[lo:hi], residual)
		l.ScalarScores(dst[lo:hi], list[lo:hi])
		for i, j := range list[lo:hi] {
			margin := slack * s.sketch.Step[j]
			if !plain {
				margin *= l.Slope(j)
			}
			dst[lo+i] += margin
		}
	})
	return true
}
