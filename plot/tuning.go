package plot

import (
	"slices"
	"strings"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/plot/internal/chart"
)

// CV draws the cross-validated score against λ, with bars of one standard error,
// the λ of both rules, and the sizes of the models along the top. Of several α and
// γ it shows those that the rules chose; [Grid] shows them all.
func CV(res *lariat.Result) (*Figure, error) {
	v, err := validation(res)
	if err != nil {
		return nil, err
	}
	guides, key := choices(res)
	c := chart.Chart{Key: key}
	for _, index := range slices.Compact([]int{v.OneSE.Curve, v.Min.Curve}) {
		curve := v.Curves[index]
		p := lambdaPanel(curve.Lambda, curve.Nonzero)
		p.Title, p.Y.Label, p.Guides = settings(v, curve), measureName(res), slices.Clone(guides)
		if v.OneSE.Curve != v.Min.Curve {
			other := minStyle // Each rule's line goes on its own curve.
			if index == v.Min.Curve {
				other = oneSEStyle
			}
			p.Guides = slices.DeleteFunc(p.Guides, func(g chart.Guide) bool { return g.Style == other })
		}
		for k, lambda := range curve.Lambda {
			if mean, se := curve.Mean[k], curve.SE[k]; numeric.Finite(mean) {
				p.Bars = append(p.Bars, interval(lambda, mean, se, chart.Pale))
			} else {
				c.Notes = []string{"Scores that are not finite are left out."}
			}
		}
		p.Series = []chart.Series{{Points: pointsOf(curve.Lambda, curve.Mean), Style: scoreStyle}}
		c.Panels = append(c.Panels, p)
	}
	return newFigure("Cross-validation", c), nil
}

// Criterion draws against λ the AIC, BIC or extended BIC that [lariat.Result.Select] computed.
func Criterion(res *lariat.Result) (*Figure, error) {
	if res == nil {
		return nil, errNoResult
	}
	s := res.Selection()
	if s == nil {
		return nil, notApplicable("no information criterion chose λ; choose by AIC or BIC first, or plot the paths")
	}
	name, lambda := strings.ToUpper(s.Criterion.String()), res.Path().Lambda()
	p := lambdaPanel(lambda, sizesOf(res.Path()))
	p.Y.Label = name + ", less a constant"
	p.Series = []chart.Series{{Points: pointsOf(lambda, s.Value), Style: scoreStyle}}
	guides, key := choices(res)
	p.Guides = guides
	return newFigure("Choice of λ by "+name, chart.Chart{Panels: []chart.Panel{p}, Key: key}), nil
}

// validation returns res's cross-validation, or the error for a result that has none.
func validation(res *lariat.Result) (*cv.Result, error) {
	if res == nil {
		return nil, errNoResult
	}
	if res.CV() == nil {
		return nil, notApplicable("the model was not cross-validated; cross-validate it, or plot its paths")
	}
	return res.CV(), nil
}

// A setting is something besides λ that cross-validation can tune.
type setting struct {
	label string
	of    func(cv.Curve) float64
}

var tunable = []setting{
	{"α = ", func(c cv.Curve) float64 { return c.Alpha }},
	{"concavity ", func(c cv.Curve) float64 { return c.Concavity }},
	{"γ = ", func(c cv.Curve) float64 { return c.Gamma }},
}

// settings says what sets a curve apart from the others.
func settings(v *cv.Result, curve cv.Curve) string {
	var parts []string
	for _, s := range tunable {
		if slices.ContainsFunc(v.Curves, func(other cv.Curve) bool { return s.of(other) != s.of(curve) }) {
			parts = append(parts, s.label+chart.Number(s.of(curve)))
		}
	}
	return strings.Join(parts, ", ")
}

// measureName labels an axis of scores. The deviance of a quadratic loss is the mean squared
// error, and is called that.
func measureName(res *lariat.Result) string {
	measure := res.CV().Measure
	standard, ok := measure.(cv.Standard)
	if !ok {
		return measure.String()
	}
	if standard == cv.Deviance && describe(res).Quadratic {
		standard = cv.MSE
	}
	return measureNames[standard]
}

var measureNames = map[cv.Standard]string{
	cv.Deviance: "Deviance", cv.MSE: "Mean squared error", cv.MAE: "Mean absolute error",
	cv.Misclassification: "Error rate", cv.AUC: "AUC", cv.Concordance: "Concordance",
	cv.PRAUC: "Average precision", cv.Gini: "Gini", cv.Brier: "Integrated Brier score",
	cv.Pinball: "Pinball loss",
}
