package lariat

import (
	"math"
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
)

// A Summary describes a result for a reader: the model, its rows, the choice of
// λ, how well it fits, and its coefficients. It gives standard errors and p-values
// only for a fit whose only λ is 0, since they would be wrong for columns chosen
// on the same data; see [Model.Infer].
//
// Names from the data stay text in every form. Set the fields before asking for
// one.
type Summary struct {
	// Ratios adds the exponential of each coefficient where that has a meaning:
	// an odds ratio, a rate ratio, a ratio of means or a hazard ratio.
	Ratios bool
	// All lists every coefficient that is not zero. Otherwise the text, Markdown
	// and HTML stop at the 30 with the largest standardised values.
	All bool

	result *Result
}

// Summary returns the result's summary, which prints as text.
func (r *Result) Summary() Summary { return Summary{result: r} }

// String returns the summary as text for a terminal.
func (s Summary) String() string { return s.document().Text() }

// Markdown returns the summary with tables in GitHub's dialect.
func (s Summary) Markdown() string { return s.document().Markdown() }

// HTML returns the summary as a fragment of a page.
func (s Summary) HTML() string { return s.document().HTML() }

// Frame returns the summary's table of coefficients, in full. It has the columns
// of [Result.Coefficients], then "standardised", which is each coefficient times
// its column's standard deviation, and any "ratio".
func (s Summary) Frame() *dataframe.Frame {
	r := s.result
	var terms []string
	var columns []int
	if r.schema.Intercept() {
		terms, columns = []string{interceptName}, []int{interceptColumn}
	}
	terms, columns = append(terms, r.names...), append(columns, indices(len(r.names))...)
	frame := []dataframe.Column{dataframe.Strings("term", terms)}
	for _, q := range s.quantities() {
		values := make([]float64, len(columns)*len(r.chosen.Slopes))
		for i, j := range columns {
			for k, v := range q.of(j) {
				values[k*len(columns)+i] = v
			}
		}
		frame = append(frame, r.byOutput(q.key, values)...)
	}
	return frameOf(frame)
}

// interceptColumn stands for the intercept among the indices of columns.
const interceptColumn = -1

// A quantity is one thing that the summary says of each coefficient.
type quantity struct {
	key, heading string
	of           func(column int) []float64 // for each output; NaN where it has no meaning
}

func (s Summary) quantities() []quantity {
	r := s.result
	derive := func(f func(coef float64, column int) float64) func(int) []float64 {
		return func(j int) []float64 {
			if j == interceptColumn {
				return missing(len(r.chosen.Intercept))
			}
			values := coefficientsOf(r.chosen.Solution, j)
			for k, coef := range values {
				values[k] = f(coef, j)
			}
			return values
		}
	}
	all := []quantity{
		{"coefficient", "Coefficient", func(j int) []float64 {
			if j == interceptColumn {
				return r.chosen.Intercept
			}
			return coefficientsOf(r.chosen.Solution, j)
		}},
		{"standardised", "Standardised", derive(func(coef float64, j int) float64 { return coef * r.path.Scale[j] })},
	}
	if name := ratioName(r.family); s.Ratios && name != "" {
		all = append(all, quantity{"ratio", name, derive(func(coef float64, _ int) float64 { return math.Exp(coef) })})
	}
	return all
}

// ratioName says what the exponential of a coefficient is, if it is anything.
func ratioName(f family.Family) string {
	switch f := f.(type) {
	case family.Binomial:
		return map[family.Link]string{family.Logit: "Odds ratio", family.CLogLog: "Hazard ratio"}[f.Link]
	case family.Poisson, family.NegativeBinomial:
		return "Rate ratio"
	case family.Gamma, family.Tweedie:
		return "Mean ratio"
	case family.Cox:
		return "Hazard ratio"
	}
	return ""
}

// placeOnCurve returns the cross-validated curve that passes through the chosen
// point, if there is one, and the point's index along it.
func (r *Result) placeOnCurve() (*cv.Curve, int) {
	if r.validated == nil {
		return nil, 0
	}
	for c := range r.validated.Curves {
		curve := &r.validated.Curves[c]
		k := slices.Index(curve.Lambda, r.chosen.Lambda)
		if curve.Alpha == r.validated.Min.Alpha && curve.Gamma == r.chosen.gamma && k >= 0 {
			return curve, k
		}
	}
	return nil, 0
}

// atEdge reports whether a rule chose a λ beyond which a better one may lie.
func (r *Result) atEdge() bool {
	switch r.chosen.rule {
	case byOneSE:
		return r.validated.OneSE.AtEdge
	case byMin:
		return r.validated.Min.AtEdge
	case byCriterion:
		return r.selection.AtEdge
	}
	return false
}

// unconverged counts the solutions that missed the tolerance, on all rows and in the folds.
func (r *Result) unconverged() (onPath, inFolds int) {
	for _, s := range r.path.Solutions {
		if !s.Converged || s.Relaxed != nil && !s.Relaxed.Converged {
			onPath++
		}
	}
	if r.validated == nil {
		return onPath, 0
	}
	for _, curve := range r.validated.Curves {
		for _, converged := range slices.Concat(curve.Converged...) {
			if !converged {
				inFolds++
			}
		}
	}
	return onPath, inFolds
}
