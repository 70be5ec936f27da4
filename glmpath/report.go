package glmpath

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lariat-stats/lariat/internal/blocks"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/newton"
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
		s.KKT = solver.Residual(lambda, min(1, f.columnSize)) / f.violationScale(lambda)
		s.Converged = s.KKT <= f.opts.Tol
	}
	f.fillSlopes(&s, solver)
	if f.family.symmetric {
		f.centreFreeSlopes(&s)
	}
	f.fillIntercepts(&s, solver)
	return s
}

// fillSlopes takes the coefficients to the original scale.
func (f *fit) fillSlopes(s *Solution, solver *newton.Solver) {
	f.entries = f.entries[:0]
	for i := range solver.Set.Terms {
		t := &solver.Set.Terms[i]
		switch {
		case t.Block == blocks.NoBlock:
		case t.Basis == nil:
			for c := t.Lo; c < t.Hi; c++ {
				f.addEntry(solver.Set.Column[c], solver.Set.Output[c], solver.X[c])
			}
		case !blocks.IsZero(solver.X[t.Lo:t.Hi]):
			f.addGroup(t, solver)
		}
	}
	s.Support = f.support()
	values := make([]float64, f.null.outputs*len(s.Support))
	s.Slopes = make([][]float64, f.null.outputs)
	for k := range s.Slopes {
		s.Slopes[k] = values[k*len(s.Support):][:len(s.Support):len(s.Support)]
	}
	for _, e := range f.entries {
		s.Slopes[e.output][f.place[e.column]] = f.layout.Original(e.column, e.value)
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

func (f *fit) addGroup(t *blocks.Term, solver *newton.Solver) {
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

func (f *fit) fillIntercepts(s *Solution, solver *newton.Solver) {
	s.Intercept = make([]float64, f.null.outputs)
	if f.prob.NoIntercept || f.family.shiftFree {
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
	if f.family.symmetric {
		kernel.Centre(s.Intercept, s.Intercept, kernel.Sum(s.Intercept)/float64(len(s.Intercept)), 1, nil)
	}
}

// centreFreeSlopes makes the classes' slopes sum to zero in each column that has
// neither a penalty nor bounds to settle them.
func (f *fit) centreFreeSlopes(s *Solution) {
	l := f.layout
	if s.Lambda > 0 && l.Factor == nil {
		return
	}
	for i, j := range s.Support {
		if lower, upper := l.Bounds(int32(j)); finite(lower) || finite(upper) || s.Lambda > 0 && l.Factor[j] != 0 {
			continue
		}
		var mean float64
		for _, slopes := range s.Slopes {
			mean += slopes[i] / float64(len(s.Slopes))
		}
		for _, slopes := range s.Slopes {
			slopes[i] -= mean
		}
	}
}

// recentre shifts each column's coefficients by their median over the classes
// (Friedman, Hastie and Tibshirani 2010, §4.1). Optimality already implies the
// recentring, except under the lasso with an even number of classes, where any
// shift between the middle two is as good. It reports whether it shifted any.
func (f *fit) recentre(admit func([]int32), lambda float64) bool {
	l, classes := f.layout, f.null.outputs
	if !f.family.symmetric || classes%2 == 1 || lambda == 0 || !l.Scalar() || l.Shape.Alpha < 1 || l.Custom != nil || l.Bounded() {
		return false
	}
	shifts := f.medians()
	if len(shifts) == 0 {
		return false
	}
	var list []int32
	for j := range shifts {
		for k := range classes {
			list = append(list, int32(k*l.Groups)+j)
		}
	}
	slices.Sort(list)
	admit(list)
	x := slices.Clone(f.solver.X)
	for c, j := range f.solver.Set.Column {
		x[c] -= shifts[j]
	}
	f.solver.Move(x)
	return true
}

// medians returns those that are not zero, to rounding, by penalised column.
func (f *fit) medians() map[int32]float64 {
	set, classes := f.solver.Set, f.null.outputs
	// Only a column that is in the model for half the classes can have one.
	if f.counts == nil {
		f.counts = make([]int32, f.columns)
	}
	values := make(map[int32][]float64)
	for c, j := range set.Column {
		if j >= 0 && f.solver.X[c] != 0 {
			if f.counts[j]++; int(f.counts[j]) == classes/2 && f.layout.Penalised(j) {
				values[j] = make([]float64, classes)
			}
		}
	}
	for c, j := range set.Column {
		if j >= 0 && 2*int(f.counts[j]) >= classes && values[j] != nil {
			values[j][set.Output[c]] = f.solver.X[c]
		}
	}
	for _, j := range set.Column[len(f.null.intercepts):] {
		f.counts[j] = 0
	}
	medians := make(map[int32]float64)
	for j, v := range values {
		slices.Sort(v)
		if median := (v[classes/2-1] + v[classes/2]) / 2; math.Abs(median) > 1e-12*(v[classes-1]-v[0]) {
			medians[j] = median
		}
	}
	return medians
}
