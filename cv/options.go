// Package cv chooses among the models of a regularisation path, by
// cross-validation or by an information criterion, and scores predictions.
//
// [Run] fits the path on all rows, solves each training set at the same values
// of λ, and scores the rows held out. A training set is the whole problem with
// zero weights on the other rows, so it is standardised by itself and X is not
// copied. Results do not depend on the number of threads.
package cv

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/glmpath"
)

// Options say how to split the rows, what to tune and how to score it. The zero
// value gives ten random folds, the same each time, scored by deviance.
//
// Random folds are stratified by class, by 0/1 response or by event. Rows of
// weight 0 are in no fold.
type Options struct {
	// Folds is the number of folds: by default 10, or the number of rows or
	// groups if that is less.
	Folds int
	// LeaveOneOut makes a fold of each row, or of each group.
	LeaveOneOut bool
	// Holdout, if positive, is the share of the rows or groups to set aside as a
	// single validation set, in place of folds.
	Holdout float64
	// FoldOf gives each row's fold, from 0. A row marked −1 is never held out, so
	// 0 and −1 alone describe a validation set.
	FoldOf []int

	// GroupOf gives each row's group, such as its patient or site. The rows of a
	// group stay in one fold. Any integers serve as labels.
	GroupOf []int
	// TimeOrdered trains each fold on earlier rows only. Time is the order of the
	// rows, or else of the labels in GroupOf or FoldOf. The rows are cut into
	// Folds+1 blocks, of which the first is never held out.
	TimeOrdered bool
	// Repeats is how many times to draw the random folds: once by default.
	Repeats int
	// Seed fixes the random folds.
	Seed uint64

	// Alphas lists the values of α to compare, on the same folds. The penalty must
	// then have one, as [penalty.Description.WithAlpha] says. For a nil penalty, the
	// lasso and ridge that gives elastic nets, and for the group lasso group elastic nets.
	Alphas []float64
	// Concavities lists the concavities of MCP or SCAD to compare, each with every α.
	// See [penalty.Description.WithConcavity].
	Concavities []float64
	// Gammas lists the blends of the relaxed lasso to compare; see
	// [glmpath.Solution.Blend]. Giving any sets Path.Relax, and with Path.Relax
	// alone they are 0, 0.25, 0.5, 0.75 and 1.
	Gammas []float64
	// Measure scores the held-out rows: by default [Deviance], or [Pinball] for quantiles.
	// [NLL] replaces Deviance where θ or a power is estimated.
	Measure Measure

	// Rebuild, if set, returns the X to use with one training set, whose rows it
	// is given in ascending order. The result has all the rows and columns of the
	// problem's X, but whatever is learned in making it, such as the values to
	// impute, must come from those rows alone. It may be called concurrently.
	Rebuild func(ctx context.Context, train []int) (mat.Matrix, error)
	// KeepPredictions fills in [Curve.Link], which takes 8 bytes for every row, output,
	// λ, α and γ. [Result.OutOfFold] predicts at one point without it.
	KeepPredictions bool

	// Path applies to the fit on all rows, which settles the values of λ. The
	// folds solve all of those, whatever their own model sizes. Threads limits
	// the whole run, and Progress follows it: its calls may come from any
	// goroutine, but never overlap.
	Path glmpath.Options
}

// An InputError says which of the [Options] cannot be used.
type InputError struct {
	Field  string // such as "Folds"
	Reason string // the fault and its remedy
}

// Error gives the field and then the reason.
func (e *InputError) Error() string { return fmt.Sprintf("cv: %s: %s", e.Field, e.Reason) }

func badOption(field, format string, args ...any) error {
	return &InputError{field, fmt.Sprintf(format, args...)}
}

// A FoldError reports a fold that could not be fitted or scored, though the fit
// on all rows succeeded.
type FoldError struct {
	Fold int // from 0, counting on through any repeats
	Err  error
}

// Error names the fold and gives the cause.
func (e *FoldError) Error() string { return fmt.Sprintf("cv: fold index %d: %v", e.Fold, e.Err) }

// Unwrap returns the cause.
func (e *FoldError) Unwrap() error { return e.Err }
