package lariat

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
)

// A Choice picks a point on a path. It is [OneSE], [Min] or a [Lambda].
type Choice interface {
	locate(r *Result) (point, error)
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
		return string(byMin)
	}
	return string(byOneSE)
}

// Lambda is a given value of λ. Between two solved values, the model is
// interpolated linearly. One below the path is refused; see [Result.Solve].
type Lambda float64

// ParseChoice reads "1se", "min" or a value of λ.
func ParseChoice(text string) (Choice, error) {
	for _, rule := range []Rule{OneSE, Min} {
		if strings.EqualFold(text, rule.String()) {
			return rule, nil
		}
	}
	lambda, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return nil, errorf("%q does not choose a λ; give 1se, min or a number", text)
	}
	return Lambda(lambda), checkLambda(lambda)
}

// A point is the place at which a result stands.
type point struct {
	glmpath.Solution // base, blended by gamma
	base             glmpath.Solution
	gamma            float64
	rule             reason
}

// A reason is why a point was chosen, as saved files and JSON spell it.
type reason string

const (
	byDefault       reason = "last"
	byOneSE         reason = "1se"
	byMin           reason = "min"
	byCriterion     reason = "criterion"
	byValue         reason = "given"
	byInterpolation reason = "interpolated"
)

func (rule Rule) locate(r *Result) (point, error) {
	if r.validated == nil {
		return point{}, errorf("the choice %v needs cross-validation, and this path has none; give a value of λ", rule)
	}
	c := r.validated.OneSE
	if rule == Min {
		c = r.validated.Min
	}
	return point{base: r.path.Solutions[c.Index], gamma: c.Gamma, rule: reason(rule.String())}, nil
}

func (l Lambda) locate(r *Result) (p point, err error) {
	if err := checkLambda(float64(l)); err != nil {
		return p, err
	}
	p = point{base: r.chosen.base, gamma: r.chosen.gamma, rule: byValue}
	if p.base.Lambda == float64(l) && r.chosen.rule != byInterpolation {
		return p, nil // which may have been solved off the path
	}
	if p.base, err = r.path.At(float64(l)); err != nil {
		return p, errorf("%s", unprefixed(err))
	}
	if grid := r.path.Lambda(); float64(l) < grid[0] && !slices.Contains(grid, float64(l)) {
		p.rule = byInterpolation
	}
	return p, nil
}

func checkLambda(lambda float64) error {
	if !(lambda >= 0) || math.IsInf(lambda, 0) {
		return errorf("λ is %g; it must be finite, and 0 or more", lambda)
	}
	return nil
}

// standAt returns a copy of r that stands at p.
func (r *Result) standAt(p point) (_ *Result, err error) {
	if p.Solution, err = p.base.Blend(p.gamma); err != nil {
		return nil, errorf("%s", unprefixed(err))
	}
	moved := *r
	moved.chosen = p
	if err := moved.learnBaseline(); err != nil {
		return nil, err
	}
	return &moved, nil
}

// At returns the result standing at another λ, such as res.At(lariat.Min) or
// res.At(lariat.Lambda(0.1)).
func (r *Result) At(c Choice) (*Result, error) {
	if c == nil {
		return r, nil
	}
	p, err := c.locate(r)
	if err != nil {
		return nil, err
	}
	return r.standAt(p)
}

// Blend returns a relaxed result at the same λ with another γ: 1 gives the
// penalised fit, and 0 the same columns refitted without the penalty. A relaxed
// result starts at 0, unless cross-validation chose γ.
func (r *Result) Blend(gamma float64) (*Result, error) {
	p := r.chosen
	if gamma != p.gamma && (p.rule == byOneSE || p.rule == byMin) {
		p.rule = byValue
	}
	p.gamma = gamma
	return r.standAt(p)
}

// Solve returns the result standing at the exact solution for lambda, which
// may lie off the path or below it. It needs the training data.
func (r *Result) Solve(ctx context.Context, lambda float64) (*Result, error) {
	if err := checkLambda(lambda); err != nil {
		return nil, err
	}
	prob, err := r.problem("solve another λ")
	if err != nil {
		return nil, err
	}
	// A few larger values give warm starts, without which a small λ is slow.
	const stride = 5
	opts := r.data.options.Path
	opts.Lambda, opts.NumLambda, opts.MinRatio, opts.MaxNonzero = []float64{lambda}, 0, 0, 0
	opts.Relax = r.chosen.base.Relaxed != nil
	for k, l := range r.path.Lambda() {
		if l > lambda && k%stride == 0 {
			opts.Lambda = append(opts.Lambda, l)
		}
	}
	path, err := glmpath.Fit(ctx, prob, opts)
	if err != nil {
		return nil, r.data.explain(err)
	}
	solved, err := r.standAt(point{base: path.Solutions[len(path.Solutions)-1], gamma: r.chosen.gamma, rule: byValue})
	if err != nil {
		return nil, err
	}
	warned := *r.spec
	warned.warnings = slices.Concat(r.warnings, slices.DeleteFunc(path.Warnings, func(w string) bool { return slices.Contains(r.Warnings(), w) }))
	solved.spec = &warned
	return solved, nil
}

// Select returns the result standing at the λ with the least AIC, BIC or
// extended BIC, as [cv.Select] defines them for the penalised fits. It needs the
// training data.
func (r *Result) Select(ctx context.Context, c cv.Criterion) (*Result, error) {
	prob, err := r.problem("compute " + c.String())
	if err != nil {
		return nil, err
	}
	selected := *r
	if selected.selection, err = cv.Select(ctx, prob, r.path, c); err != nil {
		return nil, r.data.explain(err)
	}
	return selected.standAt(point{base: r.path.Solutions[selected.selection.Best], gamma: r.chosen.gamma, rule: byCriterion})
}

// Nested returns a cross-validated result with an honest estimate of its error
// added, which the summary and [Result.Assessment] then give. It repeats the
// whole tuning within each training fold, as [cv.Nested] does, and so needs the
// training data.
func (r *Result) Nested(ctx context.Context) (_ *Result, err error) {
	if r.validated == nil {
		return nil, errorf("nested cross-validation assesses the tuning of Model.CV, and this path was not tuned")
	}
	if _, err := r.problem("nest the cross-validation"); err != nil {
		return nil, err
	}
	assessed := *r
	if assessed.nested, err = cv.Nested(ctx, r.data.problem, r.data.options); err != nil {
		return nil, r.data.explain(err)
	}
	return &assessed, nil
}
