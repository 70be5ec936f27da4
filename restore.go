package lariat

import (
	"cmp"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/survival"
	"github.com/lariat-stats/lariat/screen"
)

// result checks that the parts of a file agree, as far as any method relies on
// that, and joins them.
func (f *modelFile) result(families []family.Family) (*Result, error) {
	s, err := f.spec(families)
	if err != nil {
		return nil, err
	}
	r := &Result{spec: s, penalty: f.Penalty}
	like := shape{len(s.names), len(f.Chosen.Solution.Intercept), f.Chosen.Solution.Relaxed != nil}
	if !s.suitsOutputs(like.outputs) {
		return nil, damaged("the formula, the response, the family %s and the %d linear predictors do not agree", f.Family.Name, like.outputs)
	}
	if r.path, err = f.Path.restore(like, s.family); err != nil {
		return nil, err
	}
	if f.CV != nil {
		if r.validated, err = f.CV.restore(r.path); err != nil {
			return nil, err
		}
		r.folds = f.CV.Design
	}
	if err := cmp.Or(f.restoreNested(r), f.restoreCriterion(r), f.restoreBaselines(r), f.restoreTable(r)); err != nil {
		return nil, err
	}
	return f.Chosen.restore(r, like)
}

// suitsOutputs reports whether the outcome could have given k linear predictors.
func (s *spec) suitsOutputs(k int) bool {
	form, columns, classes := s.schema.Formula().Form(), len(s.responses), len(s.classes)
	switch {
	case k == 0 || columns == 0 || form == formula.NoResponse || form == formula.Single && columns != 1,
		s.classes != nil && classes < 2,
		s.labelled && (classes < 2 || !distinct(s.classes)),
		!s.labelled && s.schema.Classes() != nil,
		form == formula.Surv && (!s.labelled || classes != 2):
		return false
	}
	switch s.family.(type) {
	case family.Cox:
		return k == 1 && form == formula.Surv
	case family.Binomial:
		return k == 1 && classes == 2 && form != formula.Surv
	case family.Multinomial:
		return k == classes && form != formula.Surv
	case family.Gaussian:
		return k == columns && classes == 0
	}
	if isBuiltIn(s.family) {
		return k == 1 && classes == 0
	}
	return true
}

// A shape is what all of a model's solutions have in common.
type shape struct {
	columns, outputs int
	relaxed          bool
}

func (f filePath) restore(like shape, fam family.Family) (*glmpath.Path, error) {
	stop := slices.Index(fileStops, f.Stop)
	if stop < 0 || len(f.Solutions) == 0 {
		return nil, damaged("the path lacks its solutions or the reason for its end")
	}
	p := &glmpath.Path{
		Family: fam, LambdaMax: float64(f.LambdaMax), NullDeviance: float64(f.NullDeviance),
		Scale: convert[float64](f.Scale), Stop: glmpath.Stop(stop), Warnings: f.Warnings,
	}
	for k, saved := range f.Solutions {
		s, fault := saved.restore(like)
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
		Lambda: float64(f.Lambda), Intercept: convert[float64](f.Intercept), Support: f.Support, Columns: like.columns,
		Deviance: float64(f.Deviance), Explained: float64(f.Explained), KKT: float64(f.KKT), Gap: float64(f.Gap), Converged: f.Converged,
		Screening: screen.Stats{Kept: f.Kept, Violations: f.Violations, Passes: float64(f.Passes)},
	}
	switch {
	case checkLambda(s.Lambda) != nil || !allFinite(s.Intercept) || !isFinite(s.Screening.Passes):
		return s, "has an impossible λ, intercept or count of passes"
	case len(f.Intercept) != like.outputs || len(f.Slopes) != like.outputs:
		return s, "has the wrong number of linear predictors"
	case like.relaxed != (f.Relaxed != nil):
		return s, "differs from the others in being relaxed"
	}
	for at, j := range s.Support {
		if j < 0 || j >= like.columns || at > 0 && j <= s.Support[at-1] {
			return s, "has columns out of order or outside the design"
		}
	}
	for k, slopes := range f.Slopes {
		if s.Slopes = append(s.Slopes, convert[float64](slopes)); len(slopes) != len(s.Support) || !allFinite(s.Slopes[k]) {
			return s, "does not have a finite slope for each of its columns"
		}
	}
	if like.relaxed {
		like.relaxed, s.Relaxed = false, new(glmpath.Solution)
		*s.Relaxed, fault = f.Relaxed.restore(like)
	}
	return s, fault
}

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !isFinite(v) })
}

func (f *fileCV) restore(path *glmpath.Path) (_ *cv.Result, err error) {
	v := &cv.Result{Path: path, Folds: f.Folds, Warnings: f.Warnings, Measure: absentMeasure{f.Measure.Name, f.Measure.Maximize}}
	if !f.Measure.Custom {
		if v.Measure, err = cv.ParseMeasure(f.Measure.Name); err != nil {
			return nil, damaged("%v", err)
		}
	}
	for at, saved := range f.Curves {
		c := cv.Curve{
			Alpha: float64(saved.Alpha), Gamma: float64(saved.Gamma), Lambda: convert[float64](saved.Lambda),
			Mean: convert[float64](saved.Mean), SE: convert[float64](saved.SE), Nonzero: saved.Nonzero, Converged: saved.Converged,
		}
		n := len(c.Lambda)
		_, unblended := path.Solutions[0].Blend(c.Gamma)
		if n == 0 || len(c.Mean) != n || len(c.SE) != n || len(c.Nonzero) != n || unblended != nil || !allFinite(c.Lambda) || !isFinite(c.Alpha) ||
			slices.ContainsFunc(c.Converged, func(fold []bool) bool { return len(fold) != n }) {
			return nil, damaged("curve %d of the cross-validation is inconsistent", at+1)
		}
		v.Curves = append(v.Curves, c)
	}
	if v.Min, err = f.Min.restore(v); err != nil {
		return nil, err
	}
	v.OneSE, err = f.OneSE.restore(v)
	return v, err
}

func (f filePlace) restore(v *cv.Result) (cv.Point, error) {
	if f.Curve < 0 || f.Curve >= len(v.Curves) || f.Index < 0 || f.Index >= len(v.Path.Solutions) || !slices.Equal(v.Curves[f.Curve].Lambda, v.Path.Lambda()) {
		return cv.Point{}, damaged("a choice of the cross-validation does not lie on the path")
	}
	c := v.Curves[f.Curve]
	return cv.Point{
		Curve: f.Curve, Index: f.Index, AtEdge: f.AtEdge,
		Alpha: c.Alpha, Gamma: c.Gamma, Lambda: c.Lambda[f.Index], Mean: c.Mean[f.Index], SE: c.SE[f.Index],
	}, nil
}

func (f *modelFile) restoreNested(r *Result) error {
	if f.Nested == nil {
		return nil
	}
	if r.validated == nil {
		return damaged("it has a nested cross-validation without a plain one")
	}
	estimate := func(e fileEstimate) cv.NestedScore { return cv.NestedScore{Mean: float64(e.Mean), SE: float64(e.SE)} }
	r.nested = &cv.Assessment{Measure: r.validated.Measure, Min: estimate(f.Nested.Min), OneSE: estimate(f.Nested.OneSE), Warnings: f.Nested.Warnings}
	return nil
}

func (f *modelFile) restoreCriterion(r *Result) error {
	c, n := f.Criterion, len(r.path.Solutions)
	if c == nil {
		return nil
	}
	criterion, err := cv.ParseCriterion(c.Name)
	if err != nil || len(c.Value) != n || len(c.DF) != n || c.Best < 0 || c.Best >= n {
		return damaged("the criterion %q does not suit the path", c.Name)
	}
	r.selection = &cv.Selection{Criterion: criterion, Value: convert[float64](c.Value), DF: convert[float64](c.DF), Best: c.Best, AtEdge: c.AtEdge}
	return nil
}

func (f *modelFile) restoreBaselines(r *Result) error {
	strata := max(1, len(r.schema.Strata()))
	for _, saved := range f.Baselines {
		b := baseline{lambda: float64(saved.Lambda), gamma: float64(saved.Gamma)}
		for _, h := range saved.Strata {
			if h.Stratum < 0 || h.Stratum >= strata {
				return damaged("a baseline hazard has a stratum that the schema lacks")
			}
			b.hazards = append(b.hazards, survival.Hazard{Stratum: h.Stratum, Centre: float64(h.Centre), Time: convert[float64](h.Time), Cumulative: convert[float64](h.Cumulative)})
		}
		if err := b.hazards.Validate(); err != nil {
			return damaged("%v", err)
		}
		r.baselines = append(r.baselines, b)
	}
	return nil
}

// restore returns r standing at the saved point.
func (f fileChosen) restore(r *Result, like shape) (*Result, error) {
	base, fault := f.Solution.restore(like)
	if fault != "" {
		return nil, damaged("the chosen solution %s", fault)
	}
	p := point{base: base, gamma: float64(f.Gamma), rule: reason(f.Rule)}
	index := -1
	switch {
	case p.rule == byDefault:
		index = len(r.path.Solutions) - 1
	case p.rule == byOneSE && r.validated != nil:
		index = r.validated.OneSE.Index
	case p.rule == byMin && r.validated != nil:
		index = r.validated.Min.Index
	case p.rule == byCriterion && r.selection != nil:
		index = r.selection.Best
	case p.rule != byValue && p.rule != byInterpolation:
		return nil, damaged("nothing in it can choose λ by the rule %q", f.Rule)
	}
	if index >= 0 && !sameModel(base, r.path.Solutions[index]) {
		return nil, damaged("the chosen solution differs from solution %d of the path", index+1)
	}
	r, err := r.standAt(p)
	if err != nil {
		return nil, damaged("%s", unprefixed(err))
	}
	return r, nil
}

func sameModel(a, b glmpath.Solution) bool {
	return a.Lambda == b.Lambda && slices.Equal(a.Intercept, b.Intercept) && slices.Equal(a.Support, b.Support) &&
		slices.EqualFunc(a.Slopes, b.Slopes, slices.Equal)
}
