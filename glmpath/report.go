package glmpath

import (
	"math"
	"math/bits"

	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/solver/blocks"
	"github.com/lariat-stats/lariat/internal/solver/newton"
)

// solution reports the solver's point. Zero must be optimal outside its working set.
func (f *fit) solution(solver *newton.Solver, lambda float64) Solution {
	s := Solution{Lambda: lambda, Columns: f.columns, Gap: math.Inf(1), Converged: true}
	if !f.null.perfect {
		s.Deviance = max(0, 2*solver.Loss)
	}
	if !f.null.final {
		s.Explained = 1 - solver.Loss/f.null.loss
		// The intercept counts as a column of ones, or as one the size of the largest if all are smaller.
		s.KKT = solver.Residual(max(lambda, f.leastLambda()), min(1, f.columnSize)) / f.violationScale(lambda)
		s.Converged = s.KKT <= f.opts.Tol
	}
	s.Random = f.randomEffects()
	f.fillSlopes(&s, solver)
	if f.family.Symmetric {
		f.centreFreeSlopes(&s)
	}
	f.fillIntercepts(&s, solver)
	f.reportParameters(&s, solver)
	return s
}

// fillSlopes takes the coefficients to the original scale.
func (f *fit) fillSlopes(s *Solution, solver *newton.Solver) {
	set := solver.Set
	f.entries = f.entries[:0]
	for c := 0; c < len(solver.X); c++ {
		if set.Layout.Grouped() != nil {
			if t := &set.Terms[set.Owner[c]]; t.Basis != nil {
				f.addGroup(t, solver)
				c = int(t.Hi) - 1
				continue
			}
		}
		if j := set.Column[c]; j >= 0 {
			f.addEntry(j, set.Output[c], solver.X[c])
		}
	}
	s.Support = f.support()
	values := make([]float64, f.null.outputs*len(s.Support))
	s.Slopes = make([][]float64, f.null.outputs)
	for k := range s.Slopes {
		s.Slopes[k] = values[k*len(s.Support):][:len(s.Support):len(s.Support)]
	}
	inverse, bounded := f.layout.Scaling.Inverse, f.layout.Bounded()
	for _, e := range f.entries {
		slope := e.value * inverse[e.column]
		if bounded {
			slope = f.layout.Original(e.column, e.value)
		}
		values[int(e.output)*len(s.Support)+int(f.place[e.column])] = slope
	}
}

// An entry is a coefficient on the working scale.
type entry struct {
	column, output int32
	value          float64
}

func (f *fit) addEntry(column, output int32, value float64) {
	if value != 0 {
		f.entries = append(f.entries, entry{column, output, value})
	}
}

// addGroup takes an orthonormalised group back to its columns, an output at a time.
func (f *fit) addGroup(t *blocks.Term, solver *newton.Solver) {
	if blocks.IsZero(solver.X[t.Lo:t.Hi]) {
		return
	}
	rank := (t.Hi - t.Lo) / int32(solver.Set.Layout.Span)
	for lo := t.Lo; lo < t.Hi; lo += rank {
		for i, value := range t.Basis.Spread(solver.X[lo : lo+rank]) {
			f.addEntry(t.Basis.Columns[i], solver.Set.Output[lo], value)
		}
	}
}

// support sorts the entries' columns through a set of bits, and notes each one's place.
func (f *fit) support() []int {
	if f.place == nil {
		f.place, f.marks = make([]int32, f.columns), make([]uint64, (f.columns+63)/64)
	}
	for _, e := range f.entries {
		f.marks[e.column/64] |= 1 << (e.column % 64)
	}
	support := make([]int, 0, min(len(f.entries), f.columns))
	for word, marks := range f.marks {
		for ; marks != 0; marks &= marks - 1 {
			j := 64*word + bits.TrailingZeros64(marks)
			f.place[j] = int32(len(support))
			support = append(support, j)
		}
	}
	clear(f.marks)
	return support
}

// fillIntercepts undoes the centring: β₀ = b₀ − Σ βⱼ·meanⱼ.
func (f *fit) fillIntercepts(s *Solution, solver *newton.Solver) {
	s.Intercept = make([]float64, f.null.outputs)
	if f.prob.NoIntercept || f.family.ShiftInvariant {
		return
	}
	copy(s.Intercept, f.null.implied)
	copy(s.Intercept, solver.X[:len(f.null.intercepts)])
	mean := f.layout.Scaling.Mean
	for k, slopes := range s.Slopes {
		var shift float64
		for i, j := range s.Support {
			shift += slopes[i] * mean[j]
		}
		s.Intercept[k] -= shift
	}
	if f.family.Symmetric {
		kernel.Centre(s.Intercept, s.Intercept, kernel.Sum(s.Intercept)/float64(len(s.Intercept)), 1, nil)
	}
}
