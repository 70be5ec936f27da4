package cv

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/solver/storage"
	"github.com/lariat-stats/lariat/penalty"
)

// A Criterion is an information criterion: smaller is better.
type Criterion uint8

// The criteria add these to −2 log-likelihood, for n rows and a model of k out of p columns.
const (
	AIC  Criterion = iota // 2·df
	BIC                   // df·log n, where for survival times n counts the events
	EBIC                  // BIC's term + 2·log C(p, k) (Chen and Chen 2008, with γ = 1)
)

var criterionNames = []string{"aic", "bic", "ebic"}

// ParseCriterion returns the criterion of the given name, ignoring case: aic, bic or ebic.
func ParseCriterion(name string) (Criterion, error) {
	if c := slices.Index(criterionNames, strings.ToLower(strings.TrimSpace(name))); c >= 0 {
		return Criterion(c), nil
	}
	return 0, fmt.Errorf("cv: unknown criterion %q; use aic, bic or ebic", name)
}

// String returns the name that [ParseCriterion] reads.
func (c Criterion) String() string {
	if int(c) < len(criterionNames) {
		return criterionNames[c]
	}
	return fmt.Sprintf("Criterion(%d)", uint8(c))
}

// A Selection is a criterion along a path.
type Selection struct {
	Criterion Criterion
	// Value and DF hold each solution's criterion and degrees of freedom. Value
	// leaves out a constant that is the same for all models of the same rows.
	Value, DF []float64
	// Best indexes the solution of largest λ with the least Value.
	Best int
	// AtEdge is as for a [Point].
	AtEdge bool
}

// Select computes a criterion along path, which must be a fit of prob. Weights are
// scaled to average 1. A free dispersion, as of a Gaussian, Gamma or Tweedie model, is
// estimated by the mean deviance, but a family that estimates θ or a power has its full likelihood.
//
// The degrees of freedom count the intercepts, any [family.Parameters] and, for the lasso or a penalty known
// only by its proximal map, the coefficients that are not zero. For ridge and the
// elastic net they are the trace of the hat matrix of the model's columns. For groups
// they are that trace as it would be were the columns orthogonal.
//
// On wide data, with over three columns for every four rows or events, noise alone can be
// fitted exactly. Every criterion then adds the small-sample term of AICc, unless the rows
// are counts. Select refuses, and says what to use, if the choice would still nearly
// interpolate the rows, or holds several columns and fits no better than noise could.
func Select(ctx context.Context, prob glmpath.Problem, path *glmpath.Path, c Criterion) (*Selection, error) {
	return storage.Guard(prob.X, func() (*Selection, error) { return selectBy(ctx, prob, path, c) })
}

// selectBy is Select, once any file behind X is guarded against faults.
func selectBy(ctx context.Context, prob glmpath.Problem, path *glmpath.Path, c Criterion) (*Selection, error) {
	if c > EBIC {
		return nil, fmt.Errorf("cv: %v is not a criterion; use AIC, BIC or EBIC", c)
	}
	if path == nil || path.Family == nil || len(path.Solutions) == 0 {
		return nil, errors.New("cv: there are no models to choose from; give a fitted path")
	}
	prob.Family, prob.Penalty = family.Resolve(path.Family, prob.Y), penalty.Resolve(prob.Penalty)
	if !wellFormed(prob) || !belongs(path, prob) {
		return nil, errors.New("cv: the path is not a fit of the problem; give the problem that it was fitted to")
	}
	prob.Weights = moderate(prob.Weights)
	f, err := newFreedom(ctx, prob, path)
	if err != nil {
		return nil, err
	}
	s := &Selection{Criterion: c, DF: make([]float64, len(path.Solutions))}
	err = share(0, len(s.DF), func(k, _ int) (err error) {
		err = ctx.Err()
		if err == nil {
			s.DF[k], err = f.of(path.Solutions[k])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	l, err := newLikelihood(ctx, f, path)
	if err != nil {
		return nil, err
	}
	s.Value = l.values(c, s.DF)
	s.Best = floats.MinIdx(s.Value)
	s.AtEdge = atEdge(path.Lambda(), s.Best)
	if err := l.checkWide(s); err != nil {
		return nil, err
	}
	return s, nil
}

// belongs reports whether path has the shape of a fit of prob.
func belongs(path *glmpath.Path, prob glmpath.Problem) bool {
	_, p := prob.X.Dims()
	loss, err := prob.Family.Loss(prob.Y, prob.Weights)
	first, groups := path.Solutions[0], groupsOf(prob.Penalty)
	return err == nil && first.Columns == p && len(first.Slopes) == loss.Outputs() && len(path.Scale) == p &&
		(prob.PenaltyFactor == nil || len(prob.PenaltyFactor) == p) && (groups == nil || len(groups) == p) &&
		(prob.Names == nil || len(prob.Names) == p)
}
