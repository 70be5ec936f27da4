package saved

import (
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/stats/infer"
	"github.com/lariat-stats/lariat/internal/stats/survival"
)

// restore returns the cross-validation of path. Each curve has one length throughout,
// and a γ at which the path can be blended.
func (f *fileCV) restore(path *glmpath.Path) (_ *cv.Result, err error) {
	v := &cv.Result{
		Path: path, Folds: f.Folds, Warnings: f.Warnings, Measure: absentMeasure{f.Measure.Name, f.Measure.Maximize},
	}
	if !f.Measure.Custom {
		v.Measure, err = cv.ParseMeasure(f.Measure.Name)
		if err != nil {
			return nil, damaged("%v", err)
		}
	}
	for at, part := range f.Curves {
		c := cv.Curve{
			Alpha: float64(part.Alpha), Gamma: float64(part.Gamma), Lambda: convert[float64](part.Lambda),
			Mean: convert[float64](part.Mean), SE: convert[float64](part.SE),
			Nonzero: part.Nonzero, Converged: part.Converged, Concavity: float64(part.Concavity),
		}
		n := len(c.Lambda)
		// Blend refuses a γ outside [0, 1], and any but 1 on a path that is not relaxed.
		_, unblended := path.Solutions[0].Blend(c.Gamma)
		if n == 0 || len(c.Mean) != n || len(c.SE) != n || len(c.Nonzero) != n ||
			unblended != nil || !allFinite(c.Lambda) || !numeric.Finite(c.Alpha+c.Concavity) ||
			slices.ContainsFunc(c.Converged, func(fold []bool) bool { return len(fold) != n }) {
			return nil, damaged("curve %d of the cross-validation is inconsistent", at+1)
		}
		v.Curves = append(v.Curves, c)
	}
	v.Min, err = f.Min.restore(v)
	if err != nil {
		return nil, err
	}
	v.OneSE, err = f.OneSE.restore(v)
	return v, err
}

// restore returns a choice, whose curve must be on the grid of the saved path.
func (f filePlace) restore(v *cv.Result) (cv.Point, error) {
	if f.Curve < 0 || f.Curve >= len(v.Curves) || f.Index < 0 || f.Index >= len(v.Path.Solutions) ||
		!slices.Equal(v.Curves[f.Curve].Lambda, v.Path.Lambda()) {
		return cv.Point{}, damaged("a choice of the cross-validation does not lie on the path")
	}
	c := v.Curves[f.Curve]
	return cv.Point{
		Curve: f.Curve, Index: f.Index, AtEdge: f.AtEdge, Concavity: c.Concavity,
		Alpha: c.Alpha, Gamma: c.Gamma, Lambda: c.Lambda[f.Index], Mean: c.Mean[f.Index], SE: c.SE[f.Index],
	}, nil
}

// restoreNested adds any nested cross-validation to r, which has the plain one already.
func (f *modelFile) restoreNested(r *fitted.Result) error {
	if f.Nested == nil {
		return nil
	}
	if r.Validated == nil {
		return damaged("it has a nested cross-validation without a plain one")
	}
	r.Assessment = &cv.Assessment{
		Measure: r.Validated.Measure, Warnings: f.Nested.Warnings,
		Min: f.Nested.Min.restore(), OneSE: f.Nested.OneSE.restore(),
	}
	return nil
}

func (e fileEstimate) restore() cv.NestedScore {
	return cv.NestedScore{Mean: float64(e.Mean), SE: float64(e.SE)}
}

// restoreCriterion adds any criterion to r. It has a value for each solution.
func (f *modelFile) restoreCriterion(r *fitted.Result) error {
	c, n := f.Criterion, len(r.Path.Solutions)
	if c == nil {
		return nil
	}
	criterion, err := cv.ParseCriterion(c.Name)
	if err != nil || len(c.Value) != n || len(c.DF) != n || c.Best < 0 || c.Best >= n {
		return damaged("the criterion %q does not suit the path", c.Name)
	}
	r.Selection = &cv.Selection{
		Criterion: criterion, Value: convert[float64](c.Value), DF: convert[float64](c.DF),
		Best: c.Best, AtEdge: c.AtEdge,
	}
	return nil
}

// restoreBaselines adds any baseline hazards to r. A model without strata has only stratum 0.
func (f *modelFile) restoreBaselines(r *fitted.Result) error {
	strata := max(1, len(r.Schema.Strata()))
	for _, part := range f.Baselines {
		b := fitted.Baseline{Lambda: float64(part.Lambda), Gamma: float64(part.Gamma)}
		for _, h := range part.Strata {
			if h.Stratum < 0 || h.Stratum >= strata {
				return damaged("a baseline hazard has a stratum that the schema lacks")
			}
			b.Hazards = append(b.Hazards, survival.Hazard{
				Stratum: h.Stratum, Centre: float64(h.Centre), FollowUp: (*float64)(h.FollowUp),
				Time: convert[float64](h.Time), Cumulative: convert[float64](h.Cumulative),
			})
		}
		if err := b.Hazards.Validate(); err != nil {
			return damaged("%v", err)
		}
		r.Baselines = append(r.Baselines, b)
	}
	return nil
}

// restoreMeanRow adds any mean row to r. It must have every column of every solution.
func (f *modelFile) restoreMeanRow(r *fitted.Result) error {
	part := f.MeanRow
	if part == nil {
		return nil
	}
	means := convert[float64](part.Means)
	if len(means) != len(part.Columns) || !allFinite(means) || !numeric.Finite(float64(part.Offset)) {
		return damaged("the mean row does not have a finite value for each of its columns")
	}
	r.MeanRow = &fitted.MeanRow{Columns: map[int]float64{}, Offset: float64(part.Offset)}
	for at, j := range part.Columns {
		r.MeanRow.Columns[j] = means[at]
	}
	absent := func(j int) bool {
		_, ok := r.MeanRow.Columns[j]
		return !ok
	}
	for _, s := range append(slices.Clip(f.Path.Solutions), f.Chosen.Solution) {
		if slices.ContainsFunc(s.Support, absent) {
			return damaged("the mean row lacks a column of a solution")
		}
	}
	return nil
}

// restoreTable adds any table of standard errors to r, whose only λ must then be 0.
func (f *modelFile) restoreTable(r *fitted.Result) error {
	part := f.Table
	if part == nil {
		return nil
	}
	first, count := r.Path.Solutions[0], len(part.Parameters)
	if !(part.DF >= 1) || first.Lambda != 0 || count > 0 && count != len(first.Parameters) {
		return damaged("the table of standard errors does not suit the path")
	}
	r.Table = &infer.Table{DF: float64(part.DF), Warnings: part.Warnings, Likelihood: &infer.Likelihood{
		Deviance: float64(part.Deviance), NullDeviance: float64(part.NullDeviance),
		ResidualDF: part.ResidualDF, NullDF: part.NullDF,
		Log: float64(part.LogLikelihood), AIC: float64(part.AIC), BIC: float64(part.BIC),
	}}
	if part.Sandwich {
		r.Table.Sandwich = infer.HC1
	}
	if len(part.Parameters) > 0 {
		r.Table.Parameters = convert[float64](part.Parameters)
	}
	if len(part.Dispersion) > 0 {
		r.Table.Dispersion = convert[float64](part.Dispersion)
	}
	for at, e := range part.Estimates {
		status := slices.Index(fileStatuses, e.Status)
		if status < 0 || e.SE < 0 || !(e.DF >= 0) || e.Column < infer.Intercept || e.Column >= len(r.Names) ||
			e.Output < 0 || e.Output >= len(r.Path.Solutions[0].Intercept) {
			return damaged("estimate %d of the table of standard errors is impossible", at+1)
		}
		r.Table.Estimates = append(r.Table.Estimates, infer.Estimate{
			Output: e.Output, Column: e.Column,
			Value: float64(e.Estimate), SE: float64(e.SE), Status: infer.Status(status), DF: float64(e.DF),
		})
	}
	return nil
}
