package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/inference"
	"github.com/lariat-stats/lariat/internal/stats/infer"
	"github.com/lariat-stats/lariat/internal/text/document"
)

// Frame returns a row for each estimate, under the keys of the JSON.
func (inf Inference) Frame() *dataframe.Frame {
	terms := model.Map(inf.Estimates, func(e inference.Estimate) string { return e.Term })
	columns := []dataframe.Column{dataframe.Strings("term", terms)}
	if inf.hasOutputs() {
		outputs := model.Map(inf.Estimates, func(e inference.Estimate) string { return e.Output })
		columns = append(columns, dataframe.Strings("output", outputs))
	}
	add := func(name string, of func(inference.Estimate) float64) {
		columns = append(columns, dataframe.Numbers(name, model.Map(inf.Estimates, of)))
	}
	add("estimate", func(e inference.Estimate) float64 { return e.Value })
	add("se", func(e inference.Estimate) float64 { return e.SE })
	add("statistic", func(e inference.Estimate) float64 { return e.Statistic })
	add("p", func(e inference.Estimate) float64 { return e.P })
	add("lower", func(e inference.Estimate) float64 { return e.Lower })
	add("upper", func(e inference.Estimate) float64 { return e.Upper })
	add("p_holm", func(e inference.Estimate) float64 { return e.Holm })
	add("p_bh", func(e inference.Estimate) float64 { return e.BH })
	if inf.ratioName() != "" {
		ratio := inf.ratio()
		add("ratio", func(e inference.Estimate) float64 { return ratio(e, e.Value) })
		add("ratio_lower", func(e inference.Estimate) float64 { return ratio(e, e.Lower) })
		add("ratio_upper", func(e inference.Estimate) float64 { return ratio(e, e.Upper) })
	}
	if inf.Sandwich != infer.None {
		add("df", func(e inference.Estimate) float64 { return e.DF })
	}
	return frameOf(columns)
}

// ratio returns a function that gives the exponential of one of e's values, or NaN if that is no ratio.
func (inf Inference) ratio() func(e inference.Estimate, v float64) float64 {
	exp := ratioOf(inf.Spec)
	return func(e inference.Estimate, v float64) float64 {
		if e.Term == model.InterceptName || e.Separated && v == e.Value {
			return math.NaN()
		}
		return exp(e.Term, v)
	}
}

// tables returns one for each output. With ratios, the interval is that of the ratio.
func (inf Inference) tables() (tables []document.Table) {
	debiased, ratios := inf.Likelihood == nil, inf.ratioName()
	header := []string{"Term", "Estimate", "SE", inf.statisticName()}
	if inf.Sandwich != infer.None {
		header = append(header, "df")
	}
	header = append(header, "p")
	if debiased {
		header = append(header, "Holm p", "BH p")
	}
	if ratios != "" {
		header = append(header, ratios)
	}
	level := fmt.Sprintf("%.6g%%", 100*inf.Level)
	header = append(header, "Lower "+level, "Upper "+level)

	shown, footer := inf.shown()
	ratio := inf.ratio()
	for i, e := range shown {
		// The estimates come one output after another, so a new output starts a new table.
		if i == 0 || e.Output != shown[i-1].Output {
			tables = append(tables, document.Table{Header: slices.Clone(header), Footer: footer})
			if inf.hasOutputs() {
				tables[len(tables)-1].Header[0] = "Term, for " + e.Output
			}
		}
		row := []string{
			e.Term, cell(e.Value, document.Number), cell(e.SE, document.Number), cell(e.Statistic, twoDecimals),
		}
		if inf.Sandwich != infer.None {
			row = append(row, cell(e.DF, func(df float64) string { return fmt.Sprintf("%.1f", df) }))
		}
		row = append(row, cell(e.P, pValue))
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
		if ratios != "" {
			rest = []float64{ratio(e, e.Value), ratio(e, e.Lower), ratio(e, e.Upper)}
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
func (inf Inference) shown() (shown []inference.Estimate, footer string) {
	if inf.All || inf.Likelihood != nil || len(inf.Estimates) <= coefficientsShown {
		return inf.Estimates, ""
	}
	// Statistics still differ where p-values have underflowed, and NaN sorts last.
	shown = slices.SortedStableFunc(slices.Values(inf.Estimates), func(a, b inference.Estimate) int {
		return cmp.Or(cmp.Compare(-b.P, -a.P), cmp.Compare(math.Abs(b.Statistic), math.Abs(a.Statistic)))
	})
	omitted := document.Plural(len(shown)-coefficientsShown, "column")
	return shown[:coefficientsShown], "Not shown: " + omitted + " with larger p-values."
}

// cell spells v, or leaves a blank for NaN.
func cell(v float64, spell func(float64) string) string {
	if math.IsNaN(v) {
		return ""
	}
	return spell(v)
}

// twoDecimals spells a statistic, in scientific form if it would be too wide.
func twoDecimals(v float64) string {
	if math.Abs(v) >= 1e6 {
		return document.Number(v)
	}
	return fmt.Sprintf("%.2f", v)
}

// pValue gives a bound for a p-value near underflow, where its digits mean nothing.
func pValue(p float64) string {
	switch {
	case p < 1e-300:
		return "<1.0e-300"
	case p < 1e-3:
		return fmt.Sprintf("%.1e", p)
	}
	return fmt.Sprintf("%.4f", p)
}
