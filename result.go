package lariat

import (
	"slices"

	"github.com/lariat-stats/lariat/cv"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/family"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glmpath"
	"github.com/lariat-stats/lariat/internal/model/fitted"
	"github.com/lariat-stats/lariat/internal/model/summary"
)

// A Result is a fitted path, with any cross-validation, standing at one chosen
// λ. Its coefficients, summary and predictions are those of that λ. [Result.At],
// [Result.Solve], [Result.Select] and [Result.Blend] return one that stands
// elsewhere.
//
// A Result never changes, and is safe for concurrent use. What its methods
// return by pointer or in a [glmpath.Solution] is shared, and must not be
// modified. One that was fitted, not loaded, keeps its training data in memory.
type Result struct {
	fit fitted.Result
}

// newResult wraps a result, which may be nil, and its error. A cancelled fit has both.
func newResult(fit *fitted.Result, err error) (*Result, error) {
	if fit == nil {
		return nil, public(err)
	}
	return &Result{*fit}, public(err)
}

// Path returns the solutions on all rows, at the best α if several were tried.
func (r *Result) Path() *glmpath.Path { return r.fit.Path }

// CV returns the cross-validated curves, or nil after [Model.Fit]. Its rows are
// those that were not dropped. In a loaded result it has no Penalty, FoldOf or
// out-of-fold predictions.
func (r *Result) CV() *cv.Result { return r.fit.Validated }

// FoldOf returns the fold of each row of the training frame, in the first repeat, to give
// another model the same folds through [cv.Options.FoldOf]. A row that was dropped or never
// held out has −1. It is nil unless the result came from [Model.CV] or [Job.Assemble].
func (r *Result) FoldOf() []int { return r.fit.FoldOf() }

// Selection returns the criterion that [Result.Select] computed, or nil.
func (r *Result) Selection() *cv.Selection { return r.fit.Selection }

// Assessment returns the errors that [Result.Nested] estimated, or nil.
func (r *Result) Assessment() *cv.Assessment { return r.fit.Assessment }

// Solution returns the model at the chosen λ, blended if it is relaxed.
func (r *Result) Solution() glmpath.Solution { return r.fit.Chosen.Solution }

// Schema returns the formula with what it learned from the training data.
func (r *Result) Schema() *formula.Schema { return r.fit.Schema }

// Family returns the model's family, as given or as inferred.
func (r *Result) Family() family.Family { return r.fit.Given }

// Names returns the names of the design's columns, which solutions index.
func (r *Result) Names() []string { return slices.Clone(r.fit.Names) }

// Outputs names each linear predictor: the classes of a multinomial, the
// responses if there are several, or else the one response.
func (r *Result) Outputs() []string { return r.fit.Outputs() }

// Classes returns the classes of a binomial model, with the event last, or of
// a multinomial one. For other models it returns nil.
func (r *Result) Classes() []string { return r.fit.ClassNames() }

// Warnings returns what a reader of the result should know about the data, the
// fit and the cross-validation.
func (r *Result) Warnings() []string { return r.fit.AllWarnings() }

// Coef returns the coefficient of the named column of the design, such as
// "age", "race[b]" or "(Intercept)", with a value for each of [Result.Outputs].
func (r *Result) Coef(name string) ([]float64, error) { return withPublic(r.fit.Coef(name)) }

// Coefficients returns a row for any intercept and for each column of the
// design, zero or not. The column "term" has the names. The values are in
// "coefficient", or for several outputs in "coefficient[a]" and so on.
func (r *Result) Coefficients() *dataframe.Frame { return r.Summary().layout().Coefficients() }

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

// layout returns the summary as the package that lays it out takes it.
func (s Summary) layout() summary.Result {
	return summary.Result{Result: &s.result.fit, Ratios: s.Ratios, All: s.All}
}

// String returns the summary as text for a terminal.
func (s Summary) String() string { return s.layout().Document().Text() }

// Markdown returns the summary with tables in GitHub's dialect.
func (s Summary) Markdown() string { return s.layout().Document().Markdown() }

// HTML returns the summary as a fragment of a page.
func (s Summary) HTML() string { return s.layout().Document().HTML() }

// Frame returns the summary's table of coefficients, in full. It has the columns
// of [Result.Coefficients], then "standardised", which is each coefficient times
// its column's standard deviation, and any "ratio".
func (s Summary) Frame() *dataframe.Frame { return s.layout().Frame() }

// MarshalJSON returns the summary with the whole path and every curve, as the
// command prints it under --json. A number that is not finite is null.
func (s Summary) MarshalJSON() ([]byte, error) { return s.layout().MarshalJSON() }
