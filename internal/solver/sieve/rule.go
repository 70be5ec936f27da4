package sieve

import "github.com/lariat-stats/lariat/internal/solver/blocks"

// A Rule makes a plan for each fit that it applies to.
type Rule interface {
	// String returns the rule's name on the command line.
	String() string
	// Applies reports whether the rule can screen such a fit.
	Applies(Traits) bool
	// Plan binds the rule to one fit. Only the plan's filters use the geometry.
	Plan(Geometry) Plan
}

// Traits are the facts about a fit that decide which rules apply.
type Traits struct {
	Layout *blocks.Layout
	// Dual is zero if the fit has no dual problem that a rule could use.
	Dual Dual
}

// A Dual names the loss that a dual problem comes from.
type Dual uint8

// The losses that have safe rules.
const (
	Squares Dual = iota + 1
	Logistic
)

// A Filter picks the blocks worth keeping at the loop's current λ, from an
// ascending list that it may overwrite. Its first call is at the start of the
// path, with all the penalised blocks. The level is always positive.
type Filter func(l *Loop, among []int32) []int32

// A Plan is a screening rule, bound to one fit.
type Plan struct {
	// Safe drops blocks that are proved to be zero, and Heuristic then drops those
	// that are only likely to be. Either may be nil.
	Safe, Heuristic Filter
	// Dynamic runs Safe again, on the blocks that it has kept, whenever the solver pauses.
	Dynamic bool
	// Lazy starts from the blocks that have been in the working set before, and
	// leaves the check to bring in the others. Otherwise the solver gets all that
	// the filters keep.
	Lazy bool
	// Auto replaces all the above by the cached bound; see [Bound].
	Auto bool
}

// Geometry shows a safe rule the dual problem. Its variable is a residual, and a
// block is zero at the solution if it scores under the level at the optimal
// residual. Rows are scaled by the roots of their weights, so norms are plain.
type Geometry interface {
	// Norm bounds the length of a group's columns times a unit vector.
	Norm(group int32) float64
	// Ball locates the optimal residual at lambda within radius of scale times the
	// solver's. Outside is the largest score of the blocks that are neither in the
	// working set nor known to be zero.
	Ball(lambda, outside float64) (scale, radius float64)
	// NullLogistic must be called at the start of the path. It is nil unless the loss is [Logistic].
	NullLogistic() *NullLogistic

	// The rest are for [Squares] with one output. The vectors that they return are
	// new, and have had the unpenalised columns projected out.

	// Residual returns the response less the solver's fit.
	Residual() []float64
	// Combine returns a block's columns times coef.
	Combine(block int32, coef []float64) []float64
	// Products multiplies v by the listed blocks' columns, laid end to end.
	Products(dst []float64, blocks []int32, v []float64)
	// Penalty returns that of the solver's point, for λ = 1.
	Penalty() float64
}

// A NullLogistic is a logistic fit at the start of the path. Its rows are not scaled.
type NullLogistic struct {
	// Gradient is that of the loss in Eta: w·(p − y).
	Weights, Eta, Gradient []float64
	Intercept              bool
	// Gap bounds how far this fit's objective is from the least at a level, given its highest score.
	Gap func(level, top float64) float64
	// Column sets dst to that of a block of one.
	Column func(dst []float64, block int32)
}
