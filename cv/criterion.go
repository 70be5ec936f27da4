package cv

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/kernel"
	"github.com/lariat-stats/lariat/internal/score"
	"github.com/lariat-stats/lariat/internal/settle"
	"github.com/lariat-stats/lariat/internal/storage"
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

// Select computes a criterion along path, which must be a fit of prob. Weights
// are scaled to average 1, and a Gaussian, Gamma or Tweedie model's dispersion is
// estimated by its mean deviance.
//
// The degrees of freedom count the intercepts and, for the lasso or a penalty
// from outside the module, the coefficients that are not zero. For ridge and the
// elastic net they are the trace of the hat matrix of the model's columns. For
// groups they are that trace as it would be were the columns orthogonal.
func Select(ctx context.Context, prob glmpath.Problem, path *glmpath.Path, c Criterion) (*Selection, error) {
	return storage.Guard(prob.X, func() (*Selection, error) { return selectBy(ctx, prob, path, c) })
}

func selectBy(ctx context.Context, prob glmpath.Problem, path *glmpath.Path, c Criterion) (*Selection, error) {
	if c > EBIC {
		return nil, fmt.Errorf("cv: %v is not a criterion; use AIC, BIC or EBIC", c)
	}
	if path == nil || path.Family == nil || len(path.Solutions) == 0 {
		return nil, errors.New("cv: there are no models to choose from; give a fitted path")
	}
	prob.Family, prob.Penalty = path.Family, settle.ByValue(prob.Penalty)
	if !wellFormed(prob) || !belongs(path, prob) {
		return nil, errors.New("cv: the path is not a fit of the problem; give the problem that it was fitted to")
	}
	prob.Weights = moderate(prob.Weights)
	f, err := newFreedom(ctx, prob, path)
	if err != nil {
		return nil, err
	}
	s := &Selection{Criterion: c, Value: make([]float64, len(path.Solutions)), DF: make([]float64, len(path.Solutions))}
	err = share(0, len(s.DF), func(k, _ int) (err error) {
		if err = ctx.Err(); err == nil {
			s.DF[k], err = f.of(path.Solutions[k])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	misfit, n := likelihood(prob, path)
	for k, solution := range path.Solutions {
		s.Value[k] = misfit(solution.Deviance) + c.charge(s.DF[k], n, solution)
	}
	s.Best = slices.Index(s.Value, slices.Min(s.Value))
	s.AtEdge = atEdge(path.Lambda(), s.Best)
	return s, nil
}

// belongs reports whether path has the shape of a fit of prob.
func belongs(path *glmpath.Path, prob glmpath.Problem) bool {
	_, p := prob.X.Dims()
	loss, err := prob.Family.Loss(prob.Y, prob.Weights)
	first, groups := path.Solutions[0], groupsOf(prob.Penalty)
	return err == nil && first.Columns == p && len(first.Slopes) == loss.Outputs() && len(path.Scale) == p &&
		(prob.PenaltyFactor == nil || len(prob.PenaltyFactor) == p) && (groups == nil || len(groups) == p)
}

// charge returns what c adds for the size of s, given n observations.
func (c Criterion) charge(df, n float64, s glmpath.Solution) float64 {
	switch c {
	case AIC:
		return 2 * df
	case BIC:
		return df * math.Log(n)
	}
	return df*math.Log(n) + 2*combin.LogGeneralizedBinomial(float64(s.Columns), float64(len(s.Support)))
}

// likelihood returns −2 log-likelihood, less a constant, as a function of the
// mean deviance, and the number of observations that BIC counts.
func likelihood(prob glmpath.Problem, path *glmpath.Path) (misfit func(deviance float64) float64, n float64) {
	weights := score.Weights(prob.Family, prob.Y, prob.Weights)
	rows := positive(weights)
	n = float64(len(rows))
	trials := kernel.Sum(weights)
	if prob.Weights != nil {
		trials *= n / kernel.Sum(pick(nil, prob.Weights, len(weights), rows))
	}
	if prob.Y.Events() != nil {
		n = score.EventWeight(prob.Y.Subset(rows), nil)
	}
	switch prob.Family.(type) {
	case family.Gaussian, family.Gamma, family.Tweedie:
		// Below the floor a deviance is rounding error, and its logarithm noise.
		floor, values := max(1e-16*path.NullDeviance, 1e-300), trials*float64(prob.Y.Width())
		return func(deviance float64) float64 { return values * math.Log(max(deviance, floor)) }, n
	}
	return func(deviance float64) float64 { return trials * deviance }, n
}
