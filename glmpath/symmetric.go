package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// centreFreeSlopes makes the classes' slopes sum to zero in each column that has
// neither a penalty nor bounds to settle them.
func (f *fit) centreFreeSlopes(s *Solution) {
	l := f.layout
	if s.Lambda > 0 && l.Factor == nil {
		return
	}
	for i, j := range s.Support {
		if l.HasBounds(int32(j)) || s.Lambda > 0 && l.Factor[j] != 0 {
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
func (f *fit) recentre(loop *sieve.Loop, lambda float64) bool {
	l, classes := f.layout, f.null.outputs
	form, uniform := l.Uniform()
	lasso := uniform && l.Scalar() && form.Ridge == 0 && !l.Bounded() && !l.Concave
	if !f.family.Symmetric || classes%2 == 1 || lambda == 0 || !lasso {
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
	loop.Admit(list)
	x := slices.Clone(f.solver.X)
	for c, j := range f.solver.Set.Column {
		x[c] -= shifts[j]
	}
	f.solver.Slide(x)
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
			f.counts[j]++
			if int(f.counts[j]) == classes/2 && f.layout.Penalised(j) {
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
