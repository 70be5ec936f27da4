package summary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/internal/base/numeric"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/inference"
	"github.com/lariat-stats/lariat/internal/stats/infer"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// An Inference is a table of estimates with the choices that lariat.Inference documents.
type Inference struct {
	*inference.Result
	Ratios, All bool
}

// Document returns the facts about the fit, then a table for each output.
func (inf Inference) Document() document.Document {
	d := document.Document{Title: familyTitle(inf.Spec) + ", " + inf.method()}
	d.Tables, d.Notes, d.Warnings = inf.tables(), inf.notes(), inf.Warnings
	describeData(&d, inf.Spec)
	if reference := inf.reference(); reference != "" {
		d.Add("Reference class", reference)
	}
	if inf.Likelihood == nil {
		d.Add("Pilot", fmt.Sprintf("the relaxed lasso with %s of the %s, by extended BIC",
			document.Count(len(inf.Pilot)), document.Plural(len(inf.Names), "column")))
	} else {
		inf.describeLikelihood(&d)
	}
	describeParameters(&d, inf.Spec, inf.Parameters)
	if inf.Dispersion != nil {
		d.Add("Dispersion", inf.describeDispersion())
	}
	if inf.Sandwich != infer.None {
		errors := "sandwich (" + strings.ToUpper(inf.sandwichName()) + ")"
		if inf.Cluster != "" {
			errors += ", clustered by " + inf.Cluster
		}
		d.Add("Standard errors", errors)
	}
	return d
}

// describeLikelihood adds the deviances, or for a Cox model their difference. Under a
// quadratic loss R² = 1 − D/D₀, and its adjustment divides each by its degrees of freedom.
func (inf Inference) describeLikelihood(d *document.Document) {
	l := inf.Likelihood
	if inf.IsSurvival() {
		d.Add("Likelihood ratio", fmt.Sprintf("%s on %d df",
			document.Number(l.NullDeviance-l.Deviance), l.NullDF-l.ResidualDF))
	} else {
		d.Add("Deviance", document.Number(l.Deviance)+" on "+document.Count(l.ResidualDF)+" df")
		d.Add("Null deviance", document.Number(l.NullDeviance)+" on "+document.Count(l.NullDF)+" df")
	}
	if inf.Describe().Quadratic && l.NullDeviance > 0 {
		left := l.Deviance / l.NullDeviance
		d.Add("R²", fmt.Sprintf("%.4f, or %.4f adjusted", 1-left, 1-left*float64(l.NullDF)/float64(l.ResidualDF)))
	}
	if numeric.Finite(l.Log) {
		d.Add("Log-likelihood", fmt.Sprintf("%.2f", l.Log))
		d.Add("AIC", fmt.Sprintf("%.2f", l.AIC))
		d.Add("BIC", fmt.Sprintf("%.2f", l.BIC))
	}
}

// describeDispersion gives a fixed dispersion as 1, and says how any other was estimated.
func (inf Inference) describeDispersion() string {
	if !inf.Describe().FreeDispersion && !slices.ContainsFunc(inf.Dispersion, func(v float64) bool { return v != 1 }) {
		return "1"
	}
	values := model.Map(inf.Dispersion, document.Number)
	if inf.Describe().Quadratic && len(values) == 1 {
		return values[0] + ", so the residual standard error is " + document.Number(math.Sqrt(inf.Dispersion[0]))
	}
	return model.Listed(values) + ", from the Pearson residuals"
}

// notes names the aliased columns, and states what the debiased lasso assumes.
func (inf Inference) notes() []string {
	notes := slices.Clone(inf.Spec.Notes)
	if aliased := inf.TermsWhere(inference.IsAliased); aliased != nil {
		notes = append(notes, "aliased, being constant or a combination of other columns: "+model.Listed(aliased))
	}
	if inf.Likelihood == nil {
		notes = append(notes, "the intervals assume that few coefficients are far from 0, and each holds singly; "+
			"judge columns picked from this table by Holm or BH")
	}
	if inf.Likelihood == nil && !inf.Describe().Quadratic {
		notes = append(notes, "tests and intervals come from the likelihood, so "+inf.statisticName()+
			" is near Estimate/SE only where events are many")
	}
	if inf.Ratios {
		notes = append(notes, ratioNotes(inf.Spec, inf.ratioName())...)
	}
	return notes
}

// ratioName heads the ratios, or is empty if none are shown. Against a reference class,
// exp(β) is a ratio of odds.
func (inf Inference) ratioName() string {
	switch {
	case !inf.Ratios:
		return ""
	case inf.reference() != "":
		return "Odds ratio"
	}
	return inf.Describe().Ratio
}

// reference names the class that the others are compared with, if only their
// differences are determined.
func (inf Inference) reference() string {
	if inf.Describe().Symmetric && len(inf.Classes) > 0 {
		return inf.OutputNames(len(inf.Classes))[0]
	}
	return ""
}

// hasOutputs reports whether an estimate must say which output it is for.
func (inf Inference) hasOutputs() bool {
	other := func(e inference.Estimate) bool { return e.Output != inf.Estimates[0].Output }
	return len(inf.Dispersion) > 1 || inf.reference() != "" || slices.ContainsFunc(inf.Estimates, other)
}

// isNormal reports whether the statistics are normal, which is t with infinite degrees of
// freedom.
func (inf Inference) isNormal() bool { return math.IsInf(inf.DF, 1) }

func (inf Inference) statisticName() string {
	if inf.isNormal() {
		return "z"
	}
	return "t"
}

func (inf Inference) sandwichName() string {
	return model.NameAmong(inf.Sandwich, inference.SandwichNames...)
}

// method tells the two apart by the likelihood, which a debiased estimate does not
// maximise.
func (inf Inference) method() string {
	if inf.Likelihood == nil {
		return "debiased lasso"
	}
	return "unpenalised"
}
