package saved

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/screen"
)

// result checks that the parts of a file agree, as far as any method relies on
// that, and joins them.
func (f *modelFile) result(families []family.Family) (*fitted.Result, error) {
	s, err := f.spec(families)
	if err != nil {
		return nil, err
	}
	r := &fitted.Result{Spec: s, Penalty: f.Penalty}
	// The chosen solution sets the shape that all the others must have.
	like := shape{len(s.Names), len(f.Chosen.Solution.Intercept), f.Chosen.Solution.Relaxed != nil}
	if !suitsForm(s, like.outputs) || !f.Family.Custom && !suitsFamily(s, like.outputs) {
		return nil, damaged("the formula, the response, the family %s and the %d linear predictors do not agree",
			f.Family.Name, like.outputs)
	}
	r.Path, err = f.Path.restore(like, s.Family)
	if err != nil {
		return nil, err
	}
	if err := checkParameters(s, r.Path.Solutions); err != nil {
		return nil, err
	}
	if f.CV != nil {
		r.Validated, err = f.CV.restore(r.Path)
		if err != nil {
			return nil, err
		}
		r.Folds = f.CV.Design
	}
	// Each optional section is checked against the path, and the first fault is reported.
	err = cmp.Or(f.restoreNested(r), f.restoreCriterion(r), f.restoreBaselines(r), f.restoreMeanRow(r),
		f.restoreTable(r), f.restoreHeldOuts(r), f.restoreProfile(r), f.restoreMeans(r), f.restoreDecision(r))
	if err != nil {
		return nil, err
	}
	return f.Chosen.restore(r, like)
}

// suitsForm reports whether the formula's left side could have given the outcome,
// and k linear predictors, under any family.
func suitsForm(s *model.Spec, k int) bool {
	form, columns, classes := s.Schema.Formula().Form(), len(s.Responses), len(s.Classes)
	switch {
	case k == 0 || columns == 0 || form == formula.NoResponse || form == formula.Single && columns != 1,
		s.Classes != nil && classes < 2,
		s.Labelled && (classes < 2 || !model.Distinct(s.Classes)),
		!s.Labelled && s.Schema.Classes() != nil,
		form == formula.Surv && !s.Labelled:
		return false
	}
	return true
}

// suitsFamily reports whether the family gives k linear predictors for the outcome.
// It is not asked of a custom family, which may have gained its description since
// the model was saved.
func suitsFamily(s *model.Spec, k int) bool {
	d, classes := s.Describe(), len(s.Classes)
	switch d.Response {
	case family.EventTimes:
		if d.CompetingRisks {
			return k == 1 && s.IsSurvival() && len(s.Responses) == 2
		}
		return k == 1 && s.IsSurvival() && classes == 2
	case family.TwoClasses:
		return k == 1 && classes == 2 && !s.IsSurvival()
	case family.OrderedClasses:
		return k == 1 && classes >= 2 && !s.IsSurvival()
	case family.ManyClasses:
		return k == classes && !s.IsSurvival()
	}
	if len(d.Quantiles) > 0 {
		return k == len(d.Quantiles) && len(s.Responses) == 1 && classes == 0
	}
	return k == len(s.Responses) && classes == 0 && (k == 1 || d.Quadratic)
}

// A shape is what all of a model's solutions have in common.
type shape struct {
	columns, outputs int
	relaxed          bool
}

// restore returns a path whose solutions all have the shape, with λ never rising.
func (f filePath) restore(like shape, fam family.Family) (*glmpath.Path, error) {
	stop := slices.Index(fileStops, f.Stop)
	if stop < 0 || len(f.Solutions) == 0 {
		return nil, damaged("the path lacks its solutions or the reason for its end")
	}
	p := &glmpath.Path{
		Family: fam, LambdaMax: float64(f.LambdaMax), NullDeviance: float64(f.NullDeviance),
		Scale: convert[float64](f.Scale), Stop: glmpath.Stop(stop), Warnings: f.Warnings,
		Concavity: float64(f.Concavity), LambdaNonconvex: float64(f.LambdaNonconvex),
	}
	if !allFinite([]float64{p.Concavity, p.LambdaNonconvex}) || min(p.Concavity, p.LambdaNonconvex) < 0 {
		return nil, damaged("the path's concavity, or the λ at which its convexity ends, is negative or not finite")
	}
	for k, part := range f.Solutions {
		s, fault := part.restore(like)
		if fault == "" && k > 0 && s.Lambda > p.Solutions[k-1].Lambda {
			fault = "has a larger λ than the one before"
		}
		if fault != "" {
			return nil, damaged("solution %d of the path %s", k+1, fault)
		}
		p.Solutions = append(p.Solutions, s)
	}
	return p, nil
}

// restore returns the solution, or else what is wrong with it.
func (f fileSolution) restore(like shape) (s glmpath.Solution, fault string) {
	s = glmpath.Solution{
		Lambda: float64(f.Lambda), Intercept: convert[float64](f.Intercept),
		Support: f.Support, Columns: like.columns,
		Parameters: append([]float64(nil), convert[float64](f.Parameters)...),
		Deviance:   float64(f.Deviance), Explained: float64(f.Explained),
		KKT: float64(f.KKT), Gap: float64(f.Gap), Converged: f.Converged,
		Screening: screen.Stats{Kept: f.Kept, Violations: f.Violations, Passes: float64(f.Passes)},
	}
	for _, effect := range f.Random {
		if effect.Variance < 0 {
			return s, "has a negative variance"
		}
		s.Random = append(s.Random, glmpath.RandomEffect(effect))
	}
	switch {
	case model.CheckLambda(s.Lambda) != nil || !allFinite(s.Intercept) || !numeric.Finite(s.Screening.Passes):
		return s, "has an impossible λ, intercept or count of passes"
	case len(f.Intercept) != like.outputs || len(f.Slopes) != like.outputs:
		return s, "has the wrong number of linear predictors"
	case like.relaxed != (f.Relaxed != nil):
		return s, "differs from the others in being relaxed"
	}
	// Coefficients are looked up by binary search, so the order matters as much as the range.
	for at, j := range s.Support {
		if j < 0 || j >= like.columns || at > 0 && j <= s.Support[at-1] {
			return s, "has columns out of order or outside the design"
		}
	}
	for k, slopes := range f.Slopes {
		s.Slopes = append(s.Slopes, convert[float64](slopes))
		if len(slopes) != len(s.Support) || !allFinite(s.Slopes[k]) {
			return s, "does not have a finite slope for each of its columns"
		}
	}
	// A refit is a solution of the same shape, but has no refit of its own.
	if like.relaxed {
		like.relaxed, s.Relaxed = false, new(glmpath.Solution)
		*s.Relaxed, fault = f.Relaxed.restore(like)
	}
	return s, fault
}

func allFinite(values []float64) bool { return numeric.FirstNonFinite(values) < 0 }

// restore returns r standing at the saved point. If a rule chose that, it must be the
// very solution of the path that the rule points to.
func (f fileChosen) restore(r *fitted.Result, like shape) (*fitted.Result, error) {
	base, fault := f.Solution.restore(like)
	if fault != "" {
		return nil, damaged("the chosen solution %s", fault)
	}
	if err := checkParameters(r.Spec, []glmpath.Solution{r.Path.Solutions[0], base}); err != nil {
		return nil, err
	}
	p := fitted.Point{Base: base, Gamma: float64(f.Gamma), Rule: fitted.Reason(f.Rule)}
	// The index stays −1 for a λ that was given, which need not be on the path.
	index := -1
	switch {
	case p.Rule == fitted.ByDefault:
		index = len(r.Path.Solutions) - 1
	case p.Rule == fitted.ByOneSE && r.Validated != nil:
		index = r.Validated.OneSE.Index
	case p.Rule == fitted.ByMin && r.Validated != nil:
		index = r.Validated.Min.Index
	case p.Rule == fitted.ByCriterion && r.Selection != nil:
		index = r.Selection.Best
	case p.Rule != fitted.ByValue && p.Rule != fitted.ByInterpolation:
		return nil, damaged("nothing in it can choose λ by the rule %q", f.Rule)
	}
	if index >= 0 && !sameModel(base, r.Path.Solutions[index]) {
		return nil, damaged("the chosen solution differs from solution %d of the path", index+1)
	}
	r, err := r.StandAt(p)
	if err != nil {
		return nil, damaged("%s", model.Unprefixed(err))
	}
	return r, nil
}

// sameModel reports whether two solutions have the same λ and coefficients, exactly.
func sameModel(a, b glmpath.Solution) bool {
	return a.Lambda == b.Lambda && slices.Equal(a.Intercept, b.Intercept) && slices.Equal(a.Support, b.Support) &&
		slices.EqualFunc(a.Slopes, b.Slopes, slices.Equal) && slices.Equal(a.Parameters, b.Parameters)
}
