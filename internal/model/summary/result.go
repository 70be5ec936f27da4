// Package summary lays out results, inferences and stability selections for a reader:
// as a document, which package document renders, as a frame, and as JSON.
//
// It fits nothing, and reads only what a saved model keeps, so that a loaded result
// has the summary of the one that was saved.
package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/inference"
	"github.com/lariat-stats/lariat/internal/stats/score"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// A Result is a fitted result with the choices that lariat.Summary documents.
type Result struct {
	*fitted.Result
	Ratios, All bool
}

// Document returns the facts, then a table of the rules or of the path, then the coefficients.
func (r Result) Document() document.Document {
	if inf := r.inference(); inf != nil {
		return r.unpenalisedDocument(inf)
	}
	d := document.Document{Title: r.title(), Notes: r.notes(), Warnings: r.AllWarnings()}
	describeData(&d, r.Spec)
	r.describeTuning(&d)
	r.describeFit(&d)
	r.describeThreshold(&d)
	switch {
	case r.Validated != nil:
		d.Tables = append(d.Tables, r.choiceTable())
	case len(r.Path.Solutions) > 1:
		d.Tables = append(d.Tables, r.pathTable())
	}
	r.describeSmooths(&d)
	r.describeSteps(&d)
	r.describeShrunk(&d)
	if t := r.coefficientTable(); len(t.Rows) > 0 {
		d.Tables = append(d.Tables, t)
	}
	return d
}

// inference returns any table that takes the place of the summary's coefficients.
func (r Result) inference() *Inference {
	if inf := inference.OfFit(r.Result); inf != nil {
		return &Inference{Result: inf, Ratios: r.Ratios}
	}
	return nil
}

// unpenalisedDocument is the summary of a result that has a table.
func (r Result) unpenalisedDocument(inf *Inference) document.Document {
	d := inf.Document()
	d.Add("Converged", r.convergence())
	r.describeThreshold(&d)
	// The table's warning of separation names the columns, and so replaces the path's.
	// A warning that both have is given once.
	d.Warnings = append(slices.DeleteFunc(r.AllWarnings(), func(w string) bool {
		return slices.Contains(inf.Warnings, w) ||
			strings.HasPrefix(w, "separation") && slices.ContainsFunc(inf.Estimates, inference.IsSeparated)
	}), d.Warnings...)
	if slices.ContainsFunc(inf.Estimates, inference.IsAliased) {
		d.Notes = append(d.Notes, "the model's own coefficients may share an effect among aliased columns, "+
			"where this table gives it to the first")
	}
	return d
}

// title names the family, the penalty, and the variants that change the estimator.
func (r Result) title() string {
	title := familyTitle(r.Spec) + ", " + r.Penalty
	if slices.Contains(r.Settings, model.AdaptiveSetting) {
		title += ", " + model.AdaptiveSetting
	}
	if r.IsRelaxed() {
		title += ", relaxed"
	}
	return title
}

// describeTuning adds the facts about the path, and about how its point was chosen.
func (r Result) describeTuning(d *document.Document) {
	if grid := r.Path.Lambda(); len(grid) > 1 || r.Path.Stop != glmpath.Complete {
		path := fmt.Sprintf("%s of λ from %s to %s",
			document.Plural(len(grid), "value"), document.Number(grid[0]), document.Number(grid[len(grid)-1]))
		// A path that has gone flat has lost nothing by ending early.
		if r.Path.Stop != glmpath.Complete && r.Path.Stop != glmpath.Flat {
			path += ", where " + r.Path.Stop.String()
		}
		d.Add("Path", path)
	}
	switch {
	case r.Path.LambdaNonconvex > 0:
		d.Add("Locally convex", "only above λ = "+document.Number(r.Path.LambdaNonconvex))
	case r.Path.Concavity > 0 && r.Describe().Quantiles == nil: // for which it is not sought
		d.Add("Locally convex", "along the whole path")
	}
	if r.Validated != nil {
		d.Add("Cross-validation", r.Folds)
		r.describeTuned(d, "α", func(c cv.Curve) float64 { return c.Alpha })
		r.describeTuned(d, "concavity", func(c cv.Curve) float64 { return c.Concavity })
	}
	if r.IsRelaxed() {
		d.Add("Chosen γ", fmt.Sprintf("%g, where 1 is penalised and 0 is the plain refit", r.Chosen.Gamma))
	}
	d.Add("Chosen λ", document.Number(r.Chosen.Lambda)+r.whyChosen())
}

// describeTuned adds the choice of a penalty's parameter, if cross-validation compared several values.
func (r Result) describeTuned(d *document.Document, name string, of func(cv.Curve) float64) {
	var values []float64
	for _, c := range r.Validated.Curves {
		if !slices.Contains(values, of(c)) {
			values = append(values, of(c))
		}
	}
	if best := of(r.Validated.Curves[r.Validated.Min.Curve]); len(values) > 1 {
		d.Add("Chosen "+name, fmt.Sprintf("%g, the best of %s", best, model.Listed(model.Labels(values))))
	}
}

// whyChosen is the clause that follows the chosen λ. A lone λ needs none.
func (r Result) whyChosen() string {
	switch r.Chosen.Rule {
	case fitted.ByOneSE:
		return ", by the one-standard-error rule"
	case fitted.ByMin:
		return ", with the best cross-validated score"
	case fitted.ByCriterion:
		return ", with the least " + strings.ToUpper(r.Selection.Criterion.String())
	case fitted.ByInterpolation:
		return ", as given; interpolated along the path"
	case fitted.ByDefault:
		if len(r.Path.Solutions) > 1 || r.Path.Stop != glmpath.Complete {
			return ", the smallest on the path"
		}
		return ""
	}
	return ", as given"
}

// describeThreshold adds any threshold of the probability.
func (r Result) describeThreshold(d *document.Document) {
	if r.Threshold.Probability != 0 {
		d.Add("Threshold", r.Threshold.String())
		r.WarnIfThresholdMoved(func(warning string) { d.Notes = append(d.Notes, warning) })
	}
}

// measureName is how a heading spells the measure of cross-validation.
func (r Result) measureName() string {
	m, ok := r.Validated.Measure.(cv.Standard)
	switch {
	case !ok || m == cv.Deviance || m == cv.Concordance:
		return r.Validated.Measure.String()
	case m == cv.Misclassification:
		return "error rate"
	case m == cv.PRAUC:
		return "average precision"
	case m == cv.Pinball:
		return "pinball loss"
	case m == cv.NLL:
		return "−log-likelihood"
	case m == cv.Gini:
		return "Gini"
	case m == cv.Brier:
		return "integrated Brier"
	}
	return strings.ToUpper(m.String())
}

func plusOrMinus(mean, se float64) string {
	return document.Number(mean) + " ± " + document.Number(se)
}

// describeFit adds the size, the scores and the convergence of the chosen model.
func (r Result) describeFit(d *document.Document) {
	d.Add("Columns", document.Count(len(r.Chosen.Support))+" of "+document.Count(len(r.Names))+" in the model")
	r.describePairs(d)
	if !r.IsOrdinal() { // whose thresholds stand among the coefficients
		describeParameters(d, r.Spec, r.Chosen.Parameters)
	}
	if curve, k := r.PlaceOnCurve(); curve != nil {
		d.Add("CV "+r.measureName(), plusOrMinus(curve.Mean[k], curve.SE[k]))
	}
	if a := r.Assessment; a != nil {
		d.Add("Nested CV "+r.measureName(), plusOrMinus(a.OneSE.Mean, a.OneSE.SE)+" for the rule 1se; "+
			plusOrMinus(a.Min.Mean, a.Min.SE)+" for min")
	}
	explained := document.Percent(r.Chosen.Explained)
	if r.Chosen.Rule == fitted.ByInterpolation || r.Chosen.Gamma != 0 && r.Chosen.Gamma != 1 {
		bound := "at least " // since the deviance is convex
		if score.EstimatesSpread(r.Spec.Describe()) {
			bound = "about "
		}
		explained = bound + explained
	}
	d.Add("Deviance explained", explained)
	d.Add("Converged", r.convergence())
}
