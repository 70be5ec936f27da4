package glmpath

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/linalg/columns"
	"github.com/lariat-stats/lariat/internal/linalg/kernel"
	"github.com/lariat-stats/lariat/internal/linalg/tableau"
	"github.com/lariat-stats/lariat/internal/solver/objective"
	"github.com/lariat-stats/lariat/internal/solver/sieve"
)

// A homotopy follows the lasso's path on a Gram matrix from kink to kink (Osborne, Presnell and
// Turlach, 2000). Between kinks each column has a value that is linear in λ: minus its
// coefficient if it is active, and otherwise its gradient. A kink costs as much as one more
// row of the Gram matrix would, however the columns are correlated.
//
// Rounding builds up along the path, so its points are only starts for the solver.
type homotopy struct {
	*tableau.Tableau
	// A column's value is base + λ·rate.
	base, rate []float64
	// l1 is each column's weight in the penalty, and sign that of its coefficient, or 0 if it is not active.
	l1, sign []float64
	limits   [][2]float64
	// least is the pivot under which a column counts as a combination of the active ones.
	least []float64
	// budget is the number of kinks that it may still pass. Ties could make it cycle.
	budget int

	column, point []float64
	active        []int32
}

// newHomotopy returns nil unless the fit is a lasso on moments, with a path long and wide enough to repay it.
// It needs the design's gradient, which [fit.start] uses up.
func (f *fit) newHomotopy() *homotopy {
	l, p := f.layout, f.columns
	form, uniform := l.Uniform()
	if _, moments := f.source.(*objective.Quadratic); !moments || !f.automatic() || !l.Scalar() || l.Bounded() {
		return nil
	}
	if !uniform || l.Concave || form.Ridge != 0 || l.Alpha == 0 || p < 128 || len(f.grid(1)) < 10 {
		return nil
	}
	h := &homotopy{base: slices.Clone(f.design.Gradient), limits: make([][2]float64, p), budget: 8 * p}
	for _, v := range []*[]float64{&h.rate, &h.l1, &h.sign, &h.least, &h.column} {
		*v = make([]float64, p)
	}
	row := f.design.Covariances(columns.Sequence(0, p), 0)
	h.Tableau = tableau.New(p, f.opts.Threads, row)
	for j := range p {
		factor, _ := l.Weights(int32(j))
		norm := l.Scaling.Norm(j)
		h.l1[j], h.least[j] = factor*l.Alpha, 1e-10*norm*norm
		if l.Width(int32(j)) == 0 {
			h.l1[j] = math.Inf(1)
		}
		h.limit(j)
	}
	for j := range p {
		if h.l1[j] == 0 && (f.ctx.Err() != nil || !h.exchange(j)) {
			return nil
		}
	}
	return h
}

// followKinks takes the solver to the homotopy's point at lambda. If that proves
// not to be the solution, the rest of the path goes without it.
func (f *fit) followKinks(loop *sieve.Loop, lambda float64) {
	h := f.homotopy
	f.homotopy = nil
	if lambda == 0 {
		return
	}
	for j := h.nextKink(lambda); j >= 0; j = h.nextKink(lambda) {
		if h.budget == 0 || f.ctx.Err() != nil || !h.exchange(j) {
			return
		}
	}
	h.active = h.active[:0]
	for j, sign := range h.sign {
		if sign != 0 {
			h.active = append(h.active, int32(j))
		}
	}
	loop.Admit(h.active)
	h.point = h.point[:0]
	for _, j := range f.solver.Set.Column {
		var x float64
		if value := h.base[j] + lambda*h.rate[j]; h.sign[j]*value < 0 || h.l1[j] == 0 {
			x = -value
		}
		h.point = append(h.point, x)
	}
	f.solver.Move(h.point)
	if f.solver.Violation(lambda) <= f.tolerance(lambda) {
		f.homotopy = h
	}
}

// nextKink returns the column that is first to enter or leave on the way down to lambda, or −1.
// A value over λ is linear in 1/λ, so it meets a limit at 1/λ = (limit − rate)/base.
func (h *homotopy) nextKink(lambda float64) int {
	next, inverse := -1, 1/lambda
	rate, limits := h.rate[:len(h.base)], h.limits[:len(h.base)]
	for j, base := range h.base {
		if value := base*inverse + rate[j]; value < limits[j][0] || value > limits[j][1] {
			next, inverse = j, (min(max(value, limits[j][0]), limits[j][1])-rate[j])/base
			if !(0 < inverse && inverse <= 1/lambda) {
				break // by rounding, it is overdue
			}
		}
	}
	return next
}

// limit sets the range of column j's value over λ.
func (h *homotopy) limit(j int) {
	// The margin leaves out the columns that are only tied with active ones, as duplicates are.
	const margin = 1e-9
	switch free := math.Inf(1); {
	case h.l1[j] == 0:
		h.limits[j] = [2]float64{-free, free}
	case h.sign[j] > 0:
		h.limits[j] = [2]float64{-free, 0}
	case h.sign[j] < 0:
		h.limits[j] = [2]float64{0, free}
	default:
		h.limits[j] = [2]float64{-h.l1[j] * (1 + margin), h.l1[j] * (1 + margin)}
	}
}

// exchange lets column j enter or leave, and reports whether its pivot allowed that.
// An entrant's gradient is held at −λ·l1·sign from then on, and a leaver's coefficient at zero.
func (h *homotopy) exchange(j int) bool {
	h.budget--
	h.Column(h.column, j)
	pivot, was := h.column[j], h.sign[j]
	if was == 0 && !(pivot > h.least[j]) || was != 0 && !(pivot < 0) {
		return false
	}
	h.sign[j] = 0
	if was == 0 {
		h.sign[j] = -math.Copysign(1, h.base[j])
	}
	base, rate := -h.base[j]/pivot, -(h.rate[j]+h.l1[j]*h.sign[j])/pivot
	kernel.Axpy(base, h.column, h.base)
	kernel.Axpy(rate, h.column, h.rate)
	h.base[j], h.rate[j] = -base, -rate
	if was != 0 {
		h.base[j], h.rate[j] = base, rate-h.l1[j]*was
	}
	h.limit(j)
	h.Exchange(j, h.column)
	return true
}
