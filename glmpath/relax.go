package glmpath

import (
	"slices"

	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/newton"
)

// relax refits each solution's columns without the penalty, on the same source.
func (f *fit) relax() error {
	// Each column is a block for all outputs, so its number is the column's.
	layout := blocks.NewLayout(f.layout.Scaling, f.null.outputs, f.null.outputs)
	layout.Lower, layout.Upper = f.layout.Lower, f.layout.Upper
	solver := newton.New(f.ctx, f.source, layout, f.null.intercepts, f.curvature(false))
	var previous *Solution
	for k := range f.path.Solutions {
		s := &f.path.Solutions[k]
		if previous != nil && slices.Equal(s.Support, previous.Support) {
			s.Relaxed = previous.Relaxed
			continue
		}
		restrictTo(solver, s.Support)
		f.restoreParameters(s.Parameters)
		solver.Move(f.workingPoint(solver.Set, s))
		solver.Budget = f.opts.MaxIter
		if !f.null.final {
			f.solve(solver, 0, f.tolerance(0))
		}
		if err := f.ctx.Err(); err != nil {
			return err
		}
		relaxed := f.solution(solver, 0)
		s.Relaxed, previous = &relaxed, s
	}
	f.warnOfSeparation(solver, "in the largest relaxed fits", "use a larger λ or a γ of 1")
	return nil
}

// restrictTo makes the listed columns the working set.
func restrictTo(solver *newton.Solver, support []int) {
	present := make([]bool, len(support))
	solver.Dismiss(func(t *blocks.Term) bool {
		i, found := slices.BinarySearch(support, int(t.Block))
		if found {
			present[i] = true
		}
		return !found
	})
	var missing []int32
	for i, j := range support {
		if !present[i] {
			missing = append(missing, int32(j))
		}
	}
	solver.Admit(missing)
}

// workingPoint returns s in the coordinates of a set that holds just its support.
func (f *fit) workingPoint(set *blocks.Set, s *Solution) []float64 {
	x, scaling := make([]float64, set.Len()), f.layout.Scaling
	intercepts := x[:len(f.null.intercepts)]
	copy(intercepts, s.Intercept)
	for c := len(intercepts); c < len(x); c++ {
		j, k := int(set.Column[c]), set.Output[c]
		i, _ := slices.BinarySearch(s.Support, j)
		x[c] = set.Clamp(int32(c), s.Slopes[k][i]/scaling.Inverse[j])
		if len(intercepts) > 0 {
			intercepts[k] += s.Slopes[k][i] * scaling.Mean[j]
		}
	}
	return x
}
