package lariat

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/internal/document"
)

// String returns the inference as text for a terminal.
func (inf *Inference) String() string { return inf.document().Text() }

// Markdown returns the inference with tables in GitHub's dialect.
func (inf *Inference) Markdown() string { return inf.document().Markdown() }

// HTML returns the inference as a fragment of a page.
func (inf *Inference) HTML() string { return inf.document().HTML() }

// Frame returns a row for each estimate, with the columns "term", "output" if
// there are several, "estimate", "se", "statistic", "p", "lower", "upper",
// "p_holm" and "p_bh", and any "ratio", "ratio_lower" and "ratio_upper".
func (inf *Inference) Frame() *dataframe.Frame {
	n := len(inf.Estimates)
	terms, outputs := make([]string, n), make([]string, n)
	for i, e := range inf.Estimates {
		terms[i], outputs[i] = e.Term, e.Output
	}
	columns := []dataframe.Column{dataframe.Strings("term", terms)}
	if inf.hasOutputs() {
		columns = append(columns, dataframe.Strings("output", outputs))
	}
	add := func(name string, of func(Estimate) float64) {
		values := make([]float64, n)
		for i, e := range inf.Estimates {
			values[i] = of(e)
		}
		columns = append(columns, dataframe.Numbers(name, values))
	}
	add("estimate", func(e Estimate) float64 { return e.Value })
	add("se", func(e Estimate) float64 { return e.SE })
	add("statistic", func(e Estimate) float64 { return e.Statistic })
	add("p", func(e Estimate) float64 { return e.P })
	add("lower", func(e Estimate) float64 { return e.Lower })
	add("upper", func(e Estimate) float64 { return e.Upper })
	add("p_holm", func(e Estimate) float64 { return e.Holm })
	add("p_bh", func(e Estimate) float64 { return e.BH })
	if inf.ratioName() != "" {
		add("ratio", func(e Estimate) float64 { return e.ratio(e.Value) })
		add("ratio_lower", func(e Estimate) float64 { return e.ratio(e.Lower) })
		add("ratio_upper", func(e Estimate) float64 { return e.ratio(e.Upper) })
	}
	return frameOf(columns)
}

// ratio returns the exponential of one of e's values, or NaN if that is no ratio.
func (e Estimate) ratio(v float64) float64 {
	if e.Term == interceptName || e.Separated {
		return math.NaN()
	}
	return math.Exp(v)
}

// ratioName heads the ratios, or is empty if none are shown.
func (inf *Inference) ratioName() string {
	switch {
	case !inf.Ratios:
		return ""
	case inf.reference() != "":
		return "Odds ratio"
	}
	return ratioName(inf.spec.family)
}

// reference names the class that a multinomial's others are compared with.
func (inf *Inference) reference() string {
	if _, ok := inf.spec.family.(family.Multinomial); ok {
		return inf.spec.outputs(len(inf.spec.classes))[0]
	}
	return ""
}

func (inf *Inference) hasOutputs() bool { return len(inf.Dispersion) > 1 || inf.reference() != "" }

func (inf *Inference) statisticName() string {
	if inf.isNormal() {
		return "z"
	}
	return "t"
}

func (inf *Inference) method() string {
	if inf.Likelihood == nil {
		return "debiased lasso"
	}
	return "unpenalised"
}

func (inf *Inference) document() document.Document {
	d := document.Document{Title: familyTitle(inf.spec.family) + ", " + inf.method()}
	d.Tables, d.Notes, d.Warnings = inf.tables(), inf.notes(), inf.Warnings
	inf.spec.describeData(&d)
	if reference := inf.reference(); reference != "" {
		d.Add("Reference class", reference)
	}
	if inf.Likelihood == nil {
		d.Add("Pilot", fmt.Sprintf("the relaxed lasso with %s of the %s, by extended BIC", document.Count(len(inf.pilot)), document.Plural(len(inf.spec.names), "column")))
	} else {
		inf.Likelihood.describe(&d, inf.spec)
	}
	if inf.Dispersion != nil {
		d.Add("Dispersion", inf.describeDispersion())
	}
	if inf.Sandwich != NoSandwich {
		errors := "sandwich (" + strings.ToUpper(inf.Sandwich.String()) + ")"
		if inf.cluster != "" {
			errors += ", clustered by " + inf.cluster
		}
		d.Add("Standard errors", errors)
	}
	return d
}

func (l *Likelihood) describe(d *document.Document, s *spec) {
	if s.isSurvival() {
		d.Add("Likelihood ratio", fmt.Sprintf("%s on %d df", document.Number(l.NullDeviance-l.Deviance), l.NullDF-l.ResidualDF))
	} else {
		d.Add("Deviance", document.Number(l.Deviance)+" on "+document.Count(l.ResidualDF)+" df")
		d.Add("Null deviance", document.Number(l.NullDeviance)+" on "+document.Count(l.NullDF)+" df")
	}
	if _, gaussian := s.family.(family.Gaussian); gaussian && l.NullDeviance > 0 {
		left := l.Deviance / l.NullDeviance
		d.Add("R²", fmt.Sprintf("%.4f, or %.4f adjusted", 1-left, 1-left*float64(l.NullDF)/float64(l.ResidualDF)))
	}
	if isFinite(l.Log) {
		d.Add("Log-likelihood", fmt.Sprintf("%.2f", l.Log))
		d.Add("AIC", fmt.Sprintf("%.2f", l.AIC))
		d.Add("BIC", fmt.Sprintf("%.2f", l.BIC))
	}
}

func (inf *Inference) describeDispersion() string {
	if inf.isNormal() && !slices.ContainsFunc(inf.Dispersion, func(v float64) bool { return v != 1 }) {
		return "1"
	}
	var values []string
	for _, v := range inf.Dispersion {
		values = append(values, document.Number(v))
	}
	if _, gaussian := inf.spec.family.(family.Gaussian); gaussian && len(values) == 1 {
		return values[0] + ", so the residual standard error is " + document.Number(math.Sqrt(inf.Dispersion[0]))
	}
	return listed(values) + ", from the Pearson residuals"
}

// tables returns one for each output.
func (inf *Inference) tables() (tables []document.Table) {
	debiased, ratio := inf.Likelihood == nil, inf.ratioName()
	header := []string{"Term", "Estimate", "SE", inf.statisticName(), "p"}
	if debiased {
		header = append(header, "Holm p", "BH p")
	}
	if ratio != "" {
		header = append(header, ratio)
	}
	level := fmt.Sprintf("%.6g%%", 100*inf.Level)
	header = append(header, "Lower "+level, "Upper "+level)

	shown, footer := inf.shown()
	for i, e := range shown {
		if i == 0 || e.Output != shown[i-1].Output {
			tables = append(tables, document.Table{Header: slices.Clone(header), Footer: footer})
			if inf.hasOutputs() {
				tables[len(tables)-1].Header[0] = "Term, for " + e.Output
			}
		}
		row := []string{e.Term, cell(e.Value, document.Number), cell(e.SE, document.Number), cell(e.Statistic, twoDecimals), cell(e.P, pValue)}
		switch {
		case e.Aliased:
			row[1] = "aliased"
		case e.Separated:
			row[1] = "separated"
		}
		if debiased {
			row = append(row, cell(e.Holm, pValue), cell(e.BH, pValue))
		}
		rest := []float64{e.Lower, e.Upper}
		if ratio != "" {
			rest = []float64{e.ratio(e.Value), e.ratio(e.Lower), e.ratio(e.Upper)}
		}
		for _, v := range rest {
			row = append(row, cell(v, document.Number))
		}
		last := &tables[len(tables)-1]
		last.Rows = append(last.Rows, row)
	}
	return tables
}

// shown picks the estimates to list, and says which are left out.
func (inf *Inference) shown() (shown []Estimate, footer string) {
	if inf.All || inf.Likelihood != nil || len(inf.Estimates) <= coefficientsShown {
		return inf.Estimates, ""
	}
	// Statistics still differ where p-values have underflowed, and NaN sorts last.
	shown = slices.SortedStableFunc(slices.Values(inf.Estimates), func(a, b Estimate) int {
		return cmp.Compare(math.Abs(b.Statistic), math.Abs(a.Statistic))
	})
	return shown[:coefficientsShown], "Not shown: " + document.Plural(len(shown)-coefficientsShown, "column") + " with larger p-values."
}

// cell spells v, or leaves a blank for NaN.
func cell(v float64, spell func(float64) string) string {
	if math.IsNaN(v) {
		return ""
	}
	return spell(v)
}

func twoDecimals(v float64) string {
	if math.Abs(v) >= 1e6 {
		return document.Number(v)
	}
	return fmt.Sprintf("%.2f", v)
}

func pValue(p float64) string {
	switch {
	case p < 1e-300:
		return "<1.0e-300"
	case p < 1e-3:
		return fmt.Sprintf("%.1e", p)
	}
	return fmt.Sprintf("%.4f", p)
}

func (inf *Inference) notes() (notes []string) {
	if aliased := inf.termsWhere(isAliased); aliased != nil {
		notes = append(notes, "aliased, being constant or a combination of other columns: "+listed(aliased))
	}
	if inf.Likelihood == nil {
		notes = append(notes, "the intervals assume that few coefficients are far from 0, and each holds singly; judge columns picked from this table by Holm or BH")
	}
	if inf.Ratios && inf.ratioName() == "" {
		notes = append(notes, "the coefficients of a "+nameOf(inf.spec.family)+" model are not logarithms of ratios, so none are shown")
	}
	return notes
}
