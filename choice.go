package lariat

import (
	"context"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
)

// A Choice picks a point on a path. It is [OneSE], [Min] or a [Lambda].
type Choice interface {
	choose(r *fitted.Result) (*fitted.Result, error)
}

// A Rule chooses λ from a cross-validated curve.
type Rule uint8

const (
	// OneSE is the largest λ whose score is within one standard error of the best.
	OneSE Rule = iota
	// Min is the λ with the best score.
	Min
)

// String returns "1se" or "min".
func (rule Rule) String() string {
	if rule == Min {
		return string(fitted.ByMin)
	}
	return string(fitted.ByOneSE)
}

func (rule Rule) choose(r *fitted.Result) (*fitted.Result, error) {
	return r.AtRule(fitted.Reason(rule.String()))
}

// Lambda is a given value of λ. Between two solved values, the model is
// interpolated linearly. One below the path is refused; see [Result.Solve].
type Lambda float64

func (l Lambda) choose(r *fitted.Result) (*fitted.Result, error) { return r.AtLambda(float64(l)) }

// ParseChoice reads "1se", "min" or a value of λ.
func ParseChoice(text string) (Choice, error) {
	for _, rule := range []Rule{OneSE, Min} {
		if strings.EqualFold(text, rule.String()) {
			return rule, nil
		}
	}
	lambda, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return nil, model.Errorf("%q does not choose a λ; give 1se, min or a number", text)
	}
	return Lambda(lambda), model.CheckLambda(lambda)
}

// At returns the result standing at another λ, such as res.At(lariat.Min) or
// res.At(lariat.Lambda(0.1)).
func (r *Result) At(c Choice) (*Result, error) {
	if c == nil {
		return r, nil
	}
	return newResult(c.choose(&r.fit))
}

// Blend returns a relaxed result at the same λ with another γ: 1 gives the
// penalised fit, and 0 the same columns refitted without the penalty. A relaxed
// result starts at 0, unless cross-validation chose γ.
func (r *Result) Blend(gamma float64) (*Result, error) { return newResult(r.fit.Blend(gamma)) }

// Solve returns the result standing at the exact solution for lambda, which
// may lie off the path or below it. It needs the training data.
func (r *Result) Solve(ctx context.Context, lambda float64) (*Result, error) {
	return newResult(r.fit.Solve(ctx, lambda))
}

// Select returns the result standing at the λ with the least AIC, BIC or
// extended BIC, as [cv.Select] defines them for the penalised fits. It needs the
// training data.
func (r *Result) Select(ctx context.Context, c cv.Criterion) (*Result, error) {
	return newResult(r.fit.Select(ctx, c))
}

// Nested returns a cross-validated result with an honest estimate of its error
// added, which the summary and [Result.Assessment] then give. It repeats the
// whole tuning within each training fold, as [cv.Nested] does, and so needs the
// training data.
func (r *Result) Nested(ctx context.Context) (*Result, error) { return newResult(r.fit.Nested(ctx)) }
