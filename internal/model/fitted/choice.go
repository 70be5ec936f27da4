package fitted

import (
	"context"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
)

// A Point is the place at which a result stands.
type Point struct {
	glmpath.Solution // γ·Base + (1 − γ)·Base.Relaxed
	Base             glmpath.Solution
	Gamma            float64
	Rule             Reason
}

// A Reason is why a point was chosen, as saved files and JSON spell it.
type Reason string

// The reasons for a point.
const (
	ByDefault       Reason = "last"
	ByOneSE         Reason = "1se"
	ByMin           Reason = "min"
	ByCriterion     Reason = "criterion"
	ByValue         Reason = "given"
	ByInterpolation Reason = "interpolated"
)

// StandAt returns a copy of r that stands at p, whose Solution it fills in.
func (r *Result) StandAt(p Point) (_ *Result, err error) {
	p.Solution, err = p.Base.Blend(p.Gamma)
	if err != nil {
		return nil, model.Errorf("%s", model.Unprefixed(err))
	}
	moved := *r
	moved.Chosen = p
	if err := moved.learnBaseline(); err != nil {
		return nil, err
	}
	if err := moved.noteCrossings(); err != nil {
		return nil, err
	}
	return &moved, nil
}

// IsRelaxed reports whether the solutions have unpenalised refits.
func (r *Result) IsRelaxed() bool { return r.Chosen.Base.Relaxed != nil }

// AtRule returns the result standing where cross-validation chose, [ByMin] or [ByOneSE].
func (r *Result) AtRule(rule Reason) (*Result, error) {
	if r.Validated == nil {
		return nil, model.Errorf(
			"the choice %v needs cross-validation, and this path has none; give a value of λ", rule)
	}
	c := r.Validated.OneSE
	if rule == ByMin {
		c = r.Validated.Min
	}
	return r.StandAt(Point{Base: r.Path.Solutions[c.Index], Gamma: c.Gamma, Rule: rule})
}

// AtLambda returns the result standing at lambda, at the same γ. Between two solved
// values it is interpolated. Above the path it is the first solution, which is exact.
func (r *Result) AtLambda(lambda float64) (*Result, error) {
	if err := model.CheckLambda(lambda); err != nil {
		return nil, err
	}
	p := Point{Base: r.Chosen.Base, Gamma: r.Chosen.Gamma, Rule: ByValue}
	if p.Base.Lambda == lambda && r.Chosen.Rule != ByInterpolation {
		return r.StandAt(p) // which may have been solved off the path
	}
	base, err := r.Path.At(lambda)
	if err != nil {
		return nil, model.Errorf("%s", model.Unprefixed(err))
	}
	p.Base = base
	if grid := r.Path.Lambda(); lambda < grid[0] && !slices.Contains(grid, lambda) {
		p.Rule = ByInterpolation
	}
	return r.StandAt(p)
}

// Blend returns the result at the same λ with another γ, which no rule then chose.
func (r *Result) Blend(gamma float64) (*Result, error) {
	p := r.Chosen
	if gamma != p.Gamma && (p.Rule == ByOneSE || p.Rule == ByMin) {
		p.Rule = ByValue
	}
	p.Gamma = gamma
	return r.StandAt(p)
}

// problem returns the training problem under the penalty that the path has, which
// after cross-validation is at the best α.
func (r *Result) problem(purpose string) (glmpath.Problem, error) {
	if r.Data == nil {
		return glmpath.Problem{}, model.Errorf("cannot %s: %w; fit the model again", purpose, ErrNoData)
	}
	prob := r.Data.Posed()
	if r.Validated != nil {
		prob.Penalty = r.Validated.Penalty
	}
	return prob, nil
}

// Solve returns the result standing at the exact solution for lambda. The path's solutions stay
// as they were, and any new warnings are added to a copy of the spec.
func (r *Result) Solve(ctx context.Context, lambda float64) (*Result, error) {
	if err := model.CheckLambda(lambda); err != nil {
		return nil, err
	}
	prob, err := r.problem("solve another λ")
	if err != nil {
		return nil, err
	}
	// A few larger values give warm starts, without which a small λ is slow.
	const stride = 5
	opts := r.Data.Options.Path
	opts.Lambda, opts.NumLambda, opts.MinRatio, opts.MaxNonzero = []float64{lambda}, 0, 0, 0
	opts.Relax = r.IsRelaxed()
	for k, l := range r.Path.Lambda() {
		if l > lambda && k%stride == 0 {
			opts.Lambda = append(opts.Lambda, l)
		}
	}
	prob.Family = r.Family // with any scale that it took from the data
	path, err := glmpath.Fit(ctx, prob, opts)
	if err != nil {
		return nil, r.Data.Explain(err)
	}
	wider := *r
	r = &wider
	path, err = r.narrow(path)
	if err != nil {
		return nil, err
	}
	// The grid is solved in descending order, so lambda comes last.
	last := path.Solutions[len(path.Solutions)-1]
	solved, err := r.StandAt(Point{Base: last, Gamma: r.Chosen.Gamma, Rule: ByValue})
	if err != nil {
		return nil, err
	}
	warned := *r.Spec
	known := func(w string) bool { return slices.Contains(r.AllWarnings(), w) }
	warned.Warnings = slices.Concat(r.Warnings, slices.DeleteFunc(path.Warnings, known))
	solved.Spec = &warned
	if r.Path.LambdaNonconvex < lambda && path.LambdaNonconvex >= lambda {
		further := *r.Path
		further.LambdaNonconvex, solved.Path = lambda, &further
	}
	return solved, nil
}

// Select returns the result standing at the λ with the least criterion.
func (r *Result) Select(ctx context.Context, c cv.Criterion) (*Result, error) {
	prob, err := r.problem("compute " + c.String())
	if err != nil {
		return nil, err
	}
	if r.Schema.Search() != nil {
		return nil, model.Errorf("%v cannot count the degrees of freedom of a search by pairs(); "+
			"choose λ by cross-validation", c)
	}
	selected := *r
	selected.Selection, err = cv.Select(ctx, prob, r.Path, c)
	if err != nil {
		return nil, r.Data.Explain(err)
	}
	best := r.Path.Solutions[selected.Selection.Best]
	return selected.StandAt(Point{Base: best, Gamma: r.Chosen.Gamma, Rule: ByCriterion})
}

// Nested returns the result with an Assessment. That repeats the whole tuning, so it
// starts from the penalty as given and not from the best α.
func (r *Result) Nested(ctx context.Context) (_ *Result, err error) {
	if r.Validated == nil {
		return nil, model.Errorf("nested cross-validation assesses the tuning of Model.CV, and this path was not tuned")
	}
	if _, err := r.problem("nest the cross-validation"); err != nil {
		return nil, err
	}
	assessed := *r
	assessed.Assessment, err = cv.Nested(ctx, r.Data.Posed(), r.Data.Options)
	if err != nil {
		return nil, r.Data.Explain(err)
	}
	return &assessed, nil
}

// PlaceOnCurve returns the cross-validated curve that passes through the chosen
// point, if there is one, and the point's index along it.
func (r *Result) PlaceOnCurve() (*cv.Curve, int) {
	if r.Validated == nil {
		return nil, 0
	}
	for c := range r.Validated.Curves {
		curve := &r.Validated.Curves[c]
		k := slices.Index(curve.Lambda, r.Chosen.Lambda)
		best := curve.Alpha == r.Validated.Min.Alpha && curve.Concavity == r.Validated.Min.Concavity
		if best && curve.Gamma == r.Chosen.Gamma && k >= 0 {
			return curve, k
		}
	}
	return nil, 0
}
