package inference

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/infer"
)

// A Result holds what lariat.Inference documents, and the model that it is about.
type Result struct {
	*model.Spec
	Estimates  []Estimate
	Level      float64
	Sandwich   infer.Sandwich
	DF         float64
	Dispersion []float64
	Likelihood *infer.Likelihood
	Warnings   []string

	Parameters []float64 // the family's own
	Pilot      []int     // the columns from which the debiased lasso starts
	Cluster    string    // the column that a sandwich is clustered by
}

// An Estimate has the fields of lariat.Estimate, which documents them and converts to it.
type Estimate struct {
	Term, Output       string
	Value, SE          float64
	Statistic, P       float64
	Lower, Upper       float64
	Holm, BH           float64
	Aliased, Separated bool
	DF                 float64
	Untested           string
}

// untested says, for each status, why an estimate has no test.
var untested = map[infer.Status]string{
	infer.Estimated: "it and its standard error are both 0",
	infer.Aliased:   "it is constant or a combination of other columns",
	infer.Separated: "some outcomes are predicted perfectly",
	infer.FewEvents: "it rests on too few events or rows, so Wald's test would overstate the evidence",
	infer.FewRows:   "it rests on too few rows or groups, so the sandwich cannot see its noise",
}

// FromTable names a table's estimates, and adds their tests and intervals. The result
// shares nothing that its reader may change with the table.
func FromTable(s *model.Spec, table *infer.Table, level float64) *Result {
	inf := &Result{
		Level: level, Sandwich: table.Sandwich, DF: table.DF, Dispersion: slices.Clone(table.Dispersion),
		Warnings: slices.Clone(table.Warnings), Spec: s, Pilot: table.Pilot, Parameters: table.Parameters,
	}
	if table.Likelihood != nil {
		inf.Likelihood = new(*table.Likelihood)
	}
	count := 1
	for _, e := range table.Estimates {
		count = max(count, e.Output+1)
	}
	outputs := s.OutputNames(count)
	for _, e := range table.Estimates {
		test := table.Test(e, level)
		named := Estimate{
			Term: model.InterceptName, Output: outputs[e.Output], Value: e.Value, SE: e.SE,
			Statistic: test.Statistic, DF: test.DF, P: test.P, Lower: test.Lower, Upper: test.Upper,
			Aliased: e.Status == infer.Aliased, Separated: e.Status == infer.Separated,
		}
		if e.Column != infer.Intercept {
			named.Term = s.Names[e.Column]
		}
		if math.IsNaN(test.P) {
			named.Untested = untested[e.Status]
		}
		inf.Estimates = append(inf.Estimates, named)
	}
	holm, bh := table.Adjust(model.Map(inf.Estimates, func(e Estimate) float64 { return e.P }))
	for i := range inf.Estimates {
		inf.Estimates[i].Holm, inf.Estimates[i].BH = holm[i], bh[i]
	}
	inf.warnOfTerms()
	return inf
}

// warnOfTerms names the terms whose estimates or tests are missing or rough.
func (inf *Result) warnOfTerms() {
	const leastDF = 4 - 1e-6 // below which a sandwich's χ² is a poor guide to its spread
	warn := func(meets func(Estimate) bool, before, after string) {
		terms := inf.TermsWhere(meets)
		if terms != nil {
			inf.Warnings = append(inf.Warnings, before+model.Listed(terms)+after)
		}
	}
	remedy := "; merge rare levels, drop the columns or use a penalty"
	if inf.Likelihood == nil {
		remedy = "; go by any one-sided interval, or merge rare levels"
	}
	warn(IsSeparated, "separation: some outcomes are predicted perfectly, which leaves no finite estimate for ", remedy)

	warn(func(e Estimate) bool { return e.Untested == untested[infer.FewEvents] }, "there is no p-value for ",
		": with so few events or rows, Wald's test would overstate the evidence; merge rare levels, "+
			"or for a binomial or Poisson model use the debiased lasso, which tests by the likelihood")
	warn(func(e Estimate) bool { return e.Untested == untested[infer.FewRows] }, "there is no p-value for ",
		": with so few rows or groups, the sandwich cannot see the noise, and its standard error may be "+
			"far too small; merge rare levels")
	warn(func(e Estimate) bool { return inf.Sandwich != infer.None && e.DF < leastDF },
		"the sandwich rests on few rows or groups for ",
		", so the standard error is rough, and the test has under 4 degrees of freedom")
}

// IsAliased is a condition for [Result.TermsWhere].
func IsAliased(e Estimate) bool { return e.Aliased }

// IsSeparated is a condition for [Result.TermsWhere].
func IsSeparated(e Estimate) bool { return e.Separated }

// TermsWhere lists the terms with an estimate that meets a condition, each once.
func (inf *Result) TermsWhere(meets func(Estimate) bool) (terms []string) {
	seen := make(map[string]bool)
	for _, e := range inf.Estimates {
		if meets(e) && !seen[e.Term] {
			terms, seen[e.Term] = append(terms, e.Term), true
		}
	}
	return terms
}
