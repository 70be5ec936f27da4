package lariat

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/document"
)

// longFormula is how many characters of a formula a summary shows.
const longFormula = 240

func (s Summary) document() document.Document {
	if inf := s.inference(); inf != nil {
		return s.unpenalisedDocument(inf)
	}
	r := s.result
	d := document.Document{Title: r.title(), Notes: s.notes(), Warnings: r.Warnings()}
	r.describeData(&d)
	r.describeTuning(&d)
	r.describeFit(&d)
	switch {
	case r.validated != nil:
		d.Tables = append(d.Tables, r.choiceTable())
	case len(r.path.Solutions) > 1:
		d.Tables = append(d.Tables, r.pathTable())
	}
	if t := s.coefficientTable(); len(t.Rows) > 0 {
		d.Tables = append(d.Tables, t)
	}
	return d
}

func (r *Result) title() string {
	title := familyTitle(r.family) + ", " + r.penalty
	if slices.Contains(r.settings, adaptiveSetting) {
		title += ", " + adaptiveSetting
	}
	if r.isRelaxed() {
		title += ", relaxed"
	}
	return title
}

func (r *Result) isRelaxed() bool { return r.chosen.base.Relaxed != nil }

func familyTitle(f family.Family) string {
	switch f := f.(type) {
	case family.Gaussian:
		return "Gaussian regression"
	case family.Binomial:
		return fmt.Sprintf("Binomial regression (%v link)", f.Link)
	case family.Multinomial:
		return "Multinomial regression"
	case family.Poisson:
		return "Poisson regression"
	case family.Gamma:
		return "Gamma regression (log link)"
	case family.NegativeBinomial:
		return fmt.Sprintf("Negative binomial regression (θ = %g)", f.Theta)
	case family.Tweedie:
		return fmt.Sprintf("Tweedie regression (power %g)", f.Power)
	case family.Cox:
		if f.Ties == family.Efron {
			return "Cox regression (Efron ties)"
		}
		return "Cox regression (Breslow ties)"
	}
	return "Regression with the family " + nameOf(f)
}

// describeData adds the facts that do not depend on the fit.
func (s *spec) describeData(d *document.Document) {
	text := []rune(strings.Join(strings.Fields(s.schema.Formula().String()), " "))
	if len(text) > longFormula {
		text = append(text[:longFormula], '…')
	}
	d.Add("Formula", string(text))

	c := s.counts
	rows := document.Count(c.used) + " used"
	if c.dropped > 0 {
		rows += ", " + document.Count(c.dropped) + " dropped for missing values"
	}
	if c.weightless > 0 {
		rows += ", " + document.Count(c.weightless) + " of weight 0"
	}
	if c.imputed > 0 {
		rows += "; " + document.Plural(c.imputed, "value") + " imputed"
	}
	d.Add("Rows", rows)
	if s.weights != "" {
		d.Add("Weights", s.weights)
	}
	switch last := s.responses[len(s.responses)-1]; {
	case s.hasEvent() && s.labelled:
		d.Add("Event", fmt.Sprintf("%s is %s, in %s (%s)", last, s.classes[1],
			document.Plural(c.events, "row"), document.Percent(float64(c.events)/float64(c.used))))
	case s.hasEvent() && len(s.responses) > 1:
		d.Add("Event", s.classes[1]+", against "+s.classes[0])
	case !s.hasEvent() && s.classes != nil:
		d.Add("Classes", listed(s.classes))
	}
	if strata := s.schema.Strata(); strata != nil {
		d.Add("Strata", listed(strata))
	}
	if settings := slices.DeleteFunc(slices.Clone(s.settings), func(s string) bool { return s == adaptiveSetting }); len(settings) > 0 {
		d.Add("Settings", strings.Join(settings, ", "))
	}
}

// listed joins the first few names, and counts the rest.
func listed(names []string) string {
	const most = 8
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return strings.Join(names[:most], ", ") + " and " + document.Count(len(names)-most) + " more"
}

func (r *Result) describeTuning(d *document.Document) {
	if grid := r.path.Lambda(); len(grid) > 1 || r.path.Stop != glmpath.Complete {
		path := fmt.Sprintf("%s of λ from %s to %s", document.Plural(len(grid), "value"), document.Number(grid[0]), document.Number(grid[len(grid)-1]))
		if r.path.Stop != glmpath.Complete && r.path.Stop != glmpath.Flat {
			path += ", where " + r.path.Stop.String()
		}
		d.Add("Path", path)
	}
	if r.validated != nil {
		d.Add("Cross-validation", r.folds)
		if alphas := r.tried(func(c cv.Curve) float64 { return c.Alpha }); len(alphas) > 1 {
			d.Add("Chosen α", fmt.Sprintf("%g, the best of %s", r.validated.Min.Alpha, listed(labelsOf(alphas))))
		}
	}
	if r.isRelaxed() {
		d.Add("Chosen γ", fmt.Sprintf("%g, where 1 is penalised and 0 is the plain refit", r.chosen.gamma))
	}
	d.Add("Chosen λ", document.Number(r.chosen.Lambda)+r.whyChosen())
}

// tried lists the values of α or γ that cross-validation compared.
func (r *Result) tried(setting func(cv.Curve) float64) (values []float64) {
	for _, c := range r.validated.Curves {
		if !slices.Contains(values, setting(c)) {
			values = append(values, setting(c))
		}
	}
	return values
}

func (r *Result) whyChosen() string {
	switch r.chosen.rule {
	case byOneSE:
		return ", by the one-standard-error rule"
	case byMin:
		return ", with the best cross-validated score"
	case byCriterion:
		return ", with the least " + strings.ToUpper(r.selection.Criterion.String())
	case byInterpolation:
		return ", as given; interpolated along the path"
	case byDefault:
		if len(r.path.Solutions) > 1 || r.path.Stop != glmpath.Complete {
			return ", the smallest on the path"
		}
		return ""
	}
	return ", as given"
}

// measureName is how a heading spells the measure of cross-validation.
func (r *Result) measureName() string {
	m, ok := r.validated.Measure.(cv.Standard)
	switch {
	case !ok || m == cv.Deviance || m == cv.Concordance:
		return r.validated.Measure.String()
	case m == cv.Misclassification:
		return "error rate"
	}
	return strings.ToUpper(m.String())
}

func plusOrMinus(mean, se float64) string {
	return document.Number(mean) + " ± " + document.Number(se)
}

func (r *Result) describeFit(d *document.Document) {
	d.Add("Columns", document.Count(len(r.chosen.Support))+" of "+document.Count(len(r.names))+" in the model")
	if curve, k := r.placeOnCurve(); curve != nil {
		d.Add("CV "+r.measureName(), plusOrMinus(curve.Mean[k], curve.SE[k]))
	}
	if a := r.nested; a != nil {
		d.Add("Nested CV "+r.measureName(), plusOrMinus(a.OneSE.Mean, a.OneSE.SE)+" for the rule 1se; "+plusOrMinus(a.Min.Mean, a.Min.SE)+" for min")
	}
	explained := document.Percent(r.chosen.Explained)
	if r.chosen.rule == byInterpolation || r.chosen.gamma != 0 && r.chosen.gamma != 1 {
		explained = "at least " + explained // since the deviance is convex
	}
	d.Add("Deviance explained", explained)
	d.Add("Converged", r.convergence())
}

func (r *Result) convergence() string {
	residual := fmt.Sprintf("KKT residual %.2g", r.chosen.KKT)
	if r.chosen.rule == byInterpolation {
		residual = "this λ was not solved"
	}
	onPath, inFolds := r.unconverged()
	var failures []string
	if onPath > 0 {
		failures = append(failures, fmt.Sprintf("%d of the %d values of λ", onPath, len(r.path.Solutions)))
	}
	if inFolds > 0 {
		failures = append(failures, document.Plural(inFolds, "fit")+" in the folds")
	}
	verdict := "yes"
	switch {
	case !r.chosen.Converged && r.chosen.rule != byInterpolation:
		verdict = "NO"
	case failures != nil:
		verdict = "partly"
	}
	if verdict += " (" + residual + ")"; failures != nil {
		verdict += "; " + strings.Join(failures, " and ") + " did not converge"
	}
	return verdict
}

func (s Summary) notes() (notes []string) {
	r := s.result
	grid := r.path.Lambda()
	switch {
	case r.chosen.rule == byDefault && len(grid) > 1:
		notes = append(notes, "nothing has chosen this λ, and the model may overfit; choose one by cross-validation or by an information criterion")
	case r.atEdge() && r.chosen.rule != byCriterion && r.chosen.Lambda == r.validated.Min.Lambda:
		// Cross-validation has warned of this already.
	case r.atEdge() && r.chosen.Lambda < grid[0]:
		notes = append(notes, "the chosen λ is the smallest on the grid, at its edge; a smaller one may do better")
	case r.atEdge() && len(r.chosen.Support) == 0:
		notes = append(notes, "the chosen λ is the largest on the grid, at its edge, where no column has entered the model")
	case r.atEdge():
		notes = append(notes, "the chosen λ is the largest on the grid, at its edge; a larger one may do as well")
	}
	if s.Ratios && ratioName(r.family) == "" {
		notes = append(notes, "the coefficients of a "+nameOf(r.family)+" model are not logarithms of ratios, so none are shown")
	}
	return notes
}
