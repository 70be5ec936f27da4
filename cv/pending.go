package cv

import (
	"context"
	"errors"

	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/penalty"
)

// Run cross-validates prob. If ctx ends first, it returns the context's error
// and a result that has only the Path so far and its Penalty.
func Run(ctx context.Context, prob glmpath.Problem, opts Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// A Source fits and scores folds of data that [Run] cannot hold, such as a stream.
type Source interface {
	// Folds returns the number of folds, at least 2.
	Folds() int
	// Fit fits the rows outside the fold, or all rows if fold is −1.
	Fit(ctx context.Context, fold int, pen penalty.Penalty, opts glmpath.Options) (*glmpath.Path, error)
	// Score returns each model's score on the fold's rows, and their weight.
	Score(ctx context.Context, fold int, models []glmpath.Solution) (scores []float64, weight float64, err error)
}

// RunSource is [Run] for the folds of src.
func RunSource(ctx context.Context, src Source, pen penalty.Penalty, opts Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// An Assessment is the error of a whole tuning procedure, on rows that took no part in it.
type Assessment struct {
	Measure Measure
	// Min and OneSE assess the two rules of choice.
	Min, OneSE Estimate
	Warnings   []string
}

// An Estimate is the held-out score of the models that one rule chose.
type Estimate struct {
	Mean, SE float64
	// Choices holds what the rule chose within each outer training set.
	Choices []Choice
}

// Nested repeats [Run] within each training set, and scores its choices on the rows held out.
func Nested(ctx context.Context, prob glmpath.Problem, opts Options) (*Assessment, error) {
	return nil, errors.ErrUnsupported
}

// Score implements [Measure].
func (m Standard) Score(p Predictions) (float64, error) { return 0, errors.ErrUnsupported }

// Evaluate scores predictions by every measure that suits them.
func Evaluate(p Predictions) (*Scores, error) { return nil, errors.ErrUnsupported }

// Select computes a criterion along path, which must be a fit of prob.
func Select(ctx context.Context, prob glmpath.Problem, path *glmpath.Path, c Criterion) (*Selection, error) {
	return nil, errors.ErrUnsupported
}

// ParseCriterion returns the criterion of the given name, ignoring case: aic, bic or ebic.
func ParseCriterion(name string) (Criterion, error) { return 0, errors.ErrUnsupported }
