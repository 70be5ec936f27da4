// Package glmpath fits penalised generalised linear models and Cox models along
// a path of λ values.
//
// At each λ it minimises
//
//	L(η) + λ·Σ v·P(b),  η = intercept + Xβ + offset,
//
// where L is half the deviance under weights that sum to 1, P is the penalty, v
// a penalty factor, and b a block of coefficients, each times its column's
// standard deviation. With the defaults these are glmnet's models. Every
// solution says how nearly it meets the optimality conditions over all columns.
package glmpath

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/penalty"
	"github.com/lariat-stats/lariat/screen"
)

// A Problem is a model and its data. Only X and Y are required. A fit modifies
// none of it, so several may share one at the same time.
type Problem struct {
	// X has a row for each observation. See package matrix for the types that
	// are read without a copy.
	X mat.Matrix
	Y family.Response
	// Names, which may be nil, names the columns of X for a penalty that asks.
	Names []string

	// Family is by default Cox for survival times, binomial for two classes,
	// multinomial for more, and otherwise Gaussian.
	Family family.Family
	// Penalty is by default the lasso.
	Penalty penalty.Penalty

	// Weights has a value of 0 or more for each row. Only their ratios matter,
	// and a row of weight 0 has no effect at all.
	Weights []float64
	// Offset is added to the linear predictor. Row i of response k is at k*n+i.
	Offset []float64

	// PenaltyFactor multiplies each column's penalty, and is used as given: 0
	// leaves the column unpenalised and +Inf excludes it. The columns of a group
	// must share one factor.
	PenaltyFactor []float64
	// Lower and Upper bound each column's coefficients on the original scale.
	// They must allow 0, and may be infinite.
	Lower, Upper []float64
	// Random lists the columns of each factor whose levels are random intercepts. They hold 0 or 1, with
	// one 1 at most in a row. In place of the penalty they have a ridge on their original scale, whose
	// strength is estimated at each λ by restricted maximum likelihood, given the other coefficients. The
	// factor enters the path where a plain column with as much evidence would, or with a penalty factor
	// of 0 is always in.
	Random [][]int

	// NoIntercept leaves out the intercept, and the centring of the columns.
	NoIntercept bool
	// NoStandardize penalises the coefficients on their original scale.
	NoStandardize bool
	// NoScaleResponse gives the textbook elastic net for a Gaussian response, as
	// scikit-learn does: the squared term is not divided by the response's
	// standard deviation.
	NoScaleResponse bool
	// GroupResponses makes a column enter for all classes or for none. Several
	// Gaussian responses are always grouped.
	GroupResponses bool
	// Adaptive gives the adaptive lasso, or its counterpart for the penalty: the
	// penalty factors become those of [AdaptiveFactors]. Units then play no part,
	// so NoStandardize has no effect.
	Adaptive bool
	// Overcomplete says that the columns are candidates, such as the cuts of a number, which together
	// would fit mostly noise. The default grid then ends well past the least estimated held-out deviance.
	Overcomplete bool
}

// Options say which λ values to solve, and how. The zero value is ready to use.
type Options struct {
	// Lambda lists the values to solve, each 0 or more. All of them are solved,
	// from the largest down. If it is empty, the grid falls from λmax in equal
	// ratios, and stops early once the fit no longer improves.
	Lambda []float64
	// NumLambda is the length of the automatic grid: 100 by default.
	NumLambda int
	// MinRatio is the automatic grid's last value divided by λmax: by default
	// 1e-4, or 0.01 with fewer rows than columns.
	MinRatio float64
	// MaxNonzero ends the path before the first model with more columns than
	// this. Zero means no limit.
	MaxNonzero int
	// Relax also refits each model's columns without the penalty.
	// See [Solution.Relaxed].
	Relax bool

	// Tol is the largest [Solution.KKT] that counts as converged: 1e-4 by default.
	Tol float64
	// GapTol, if positive, replaces Tol: a solution has converged when its
	// [Solution.Gap] is at most GapTol times the null model's loss.
	GapTol float64
	// MaxIter limits the solver's passes over its columns at each λ: 100,000 by default.
	MaxIter int
	// Screen is the rule for setting columns aside: screen.Auto by default. It
	// changes the time that a fit takes, not its result.
	Screen screen.Rule
	// BoundHessian uses a fixed upper bound on the Hessian of a logistic or
	// multinomial loss. Steps are then cheaper, but usually many more.
	BoundHessian bool

	// Threads limits the cores in use; zero means all. Results do not depend on it.
	Threads int
	// Progress, if set, is called after each λ, from the goroutine that called
	// [Fit]. The path may stop before done reaches total.
	Progress func(done, total int)
}

// An InputError says which part of a [Problem] or of [Options] cannot be used.
type InputError struct {
	Field       string // such as "Weights"
	Row, Column int    // indices from 0, or −1 where they do not apply
	Reason      string // the fault and its remedy, without the place
}

// Error gives the place and then the reason.
func (e *InputError) Error() string {
	place := e.Field
	if e.Row >= 0 {
		place += fmt.Sprintf(", row index %d", e.Row)
	}
	if e.Column >= 0 {
		place += fmt.Sprintf(", column index %d", e.Column)
	}
	return fmt.Sprintf("glmpath: %s: %s", place, e.Reason)
}

func badField(field, format string, args ...any) error {
	return &InputError{field, -1, -1, fmt.Sprintf(format, args...)}
}

func badRow(field string, i int, format string, args ...any) error {
	return &InputError{field, i, -1, fmt.Sprintf(format, args...)}
}

func badColumn(field string, j int, format string, args ...any) error {
	return &InputError{field, -1, j, fmt.Sprintf(format, args...)}
}
