package lariat

import (
	"context"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/model/inference"
	"github.com/lariat-stats/lariat/internal/model/summary"
	"github.com/lariat-stats/lariat/internal/stats/infer"
)

// A Sandwich is a kind of standard error that stays valid when the model has the
// variance wrong. The kinds are those of R's vcovHC.
type Sandwich uint8

const (
	// NoSandwich gives the errors that the model implies.
	NoSandwich Sandwich = iota
	// HC0 is White's estimate, which for a Cox model is Lin and Wei's.
	HC0
	// HC1 scales HC0 for the degrees of freedom.
	HC1
	// HC2 divides each squared residual by 1 − leverage. With groups it is Bell and
	// McCaffrey's CR2, which is the best with few of them.
	HC2
	// HC3 divides it by the square of that, and is the safest with few rows.
	HC3
)

// String returns the name that [ParseSandwich] reads.
func (s Sandwich) String() string { return model.NameAmong(s, inference.SandwichNames...) }

// ParseSandwich reads "none", "hc0", "hc1", "hc2" or "hc3", ignoring case.
func ParseSandwich(name string) (Sandwich, error) {
	at := slices.Index(inference.SandwichNames, strings.ToLower(name))
	if at < 0 {
		known := strings.Join(inference.SandwichNames, ", ")
		return 0, public(model.BadOption("Sandwich", "%q is unknown; give one of %s", name, known))
	}
	return Sandwich(at), nil
}

// InferOptions say what [Model.Infer] computes. The zero value is ready to use.
type InferOptions struct {
	// Level is that of the confidence intervals: 0.95 by default.
	Level float64
	// Sandwich asks for robust errors. They are clustered by any [Model.GroupColumn].
	Sandwich Sandwich
	// Quasi estimates the dispersion of a family that takes it as 1, as R's
	// quasipoisson and quasibinomial do. It is a remedy for overdispersion.
	Quasi bool
	// Terms names the terms or columns to test; nil means all. The others stay in
	// the model, but take no time and do not count in the adjusted p-values.
	Terms []string
}

// An Inference holds standard errors, tests and intervals for a model's
// coefficients. It prints as text. Names from the data stay text in every form.
type Inference struct {
	// Estimates are in the design's order, for one output after another.
	Estimates []Estimate
	Level     float64
	Sandwich  Sandwich
	// DF is that of the statistics' t distribution, or +Inf if they are normal.
	// Under a sandwich each estimate has its own, which is at most this.
	DF float64
	// Dispersion has a value for each output with estimates. For a Gaussian model
	// it is the variance of the noise. It is nil for a Cox model, and for a family
	// that does not state its variance.
	Dispersion []float64
	// Likelihood describes an unpenalised fit, and is nil for the debiased lasso.
	Likelihood *Likelihood
	Warnings   []string

	// Ratios adds odds, rate, mean or hazard ratios to every form, with their intervals.
	Ratios bool
	// All lists every debiased estimate in the text, Markdown and HTML. Otherwise
	// they stop at the 30 with the smallest p-values.
	All bool

	origin inference.Result // for what the fields above do not hold
}

// An Estimate is one coefficient, on the original scale. What could not be
// computed is NaN.
type Estimate struct {
	// Term is a column of the design, or "(Intercept)". Output is one of [Result.Outputs].
	Term, Output string
	Value, SE    float64
	// Statistic is Value/SE, and P its two-sided p-value. For a debiased binomial or
	// Poisson model they and the interval come from the likelihood, which agrees with
	// that only where events are many.
	Statistic, P float64
	// Lower and Upper are the ends of the confidence interval.
	Lower, Upper float64
	// Holm and BH adjust P for testing all the slopes. Holm's method limits the
	// chance of any false discovery, and Benjamini and Hochberg's their expected share.
	Holm, BH float64

	// Aliased marks a column that is constant or a combination of others, and so has no Value.
	Aliased bool
	// Separated marks a coefficient that has no finite estimate, because some outcomes
	// are predicted perfectly. Its Value is merely where the search stopped. The debiased
	// lasso may still test it, and give an interval with one infinite end.
	Separated bool

	// DF is that of the statistic's t distribution, or +Inf if it is normal.
	DF float64
	// Untested says why there is no p-value or interval. It is empty if there are.
	Untested string
}

// Likelihood describes the whole of an unpenalised fit, under the weights as given.
type Likelihood struct {
	Deviance, NullDeviance float64
	ResidualDF, NullDF     int
	// Log is the log-likelihood, which is partial for a Cox model. With AIC and BIC it
	// is NaN for a Tweedie or quasi model, or any family whose description gives none.
	Log, AIC, BIC float64
}

// Infer tests the model's coefficients and gives their confidence intervals.
//
// If the only λ in m.Path is 0, the result is the table of R's lm, glm, coxph or
// multinom, for any family. Otherwise it is that of the debiased lasso, for a
// Gaussian, binomial or Poisson model. That tests every column, selected or not,
// and tunes itself: of the penalty, only the penalty factors matter to it.
// docs/inference.md gives the assumptions.
func (m Model) Infer(ctx context.Context, df *dataframe.Frame, opts InferOptions) (*Inference, error) {
	asked := inference.Options{
		Level: opts.Level, Sandwich: infer.Sandwich(opts.Sandwich), Quasi: opts.Quasi, Terms: opts.Terms,
	}
	res, err := inference.Run(ctx, model.Definition(m), df, asked)
	return newInference(res), public(err)
}

// Inference returns the table of a result that [Model.Fit] solved only at λ = 0,
// as [Model.Infer] gives it by default. For any other result it returns nil,
// since the usual p-values are wrong for a model chosen on the same data.
func (r *Result) Inference() *Inference { return newInference(inference.OfFit(&r.fit)) }

// newInference gives res its public type. Nil stays nil.
func newInference(res *inference.Result) *Inference {
	if res == nil {
		return nil
	}
	return &Inference{
		Estimates: model.Map(res.Estimates, func(e inference.Estimate) Estimate { return Estimate(e) }),
		Level:     res.Level, Sandwich: Sandwich(res.Sandwich), DF: res.DF, Dispersion: res.Dispersion,
		Likelihood: (*Likelihood)(res.Likelihood), Warnings: res.Warnings, origin: *res,
	}
}

// layout is the inverse of newInference. It reads the exported fields again, since
// the caller may have filtered or sorted the estimates.
func (inf *Inference) layout() summary.Inference {
	return summary.Inference{Ratios: inf.Ratios, All: inf.All, Result: &inference.Result{
		Estimates: model.Map(inf.Estimates, func(e Estimate) inference.Estimate { return inference.Estimate(e) }),
		Level:     inf.Level, Sandwich: infer.Sandwich(inf.Sandwich), DF: inf.DF, Dispersion: inf.Dispersion,
		Likelihood: (*infer.Likelihood)(inf.Likelihood), Warnings: inf.Warnings,
		Spec: inf.origin.Spec, Pilot: inf.origin.Pilot, Cluster: inf.origin.Cluster,
	}}
}

// String returns the inference as text for a terminal.
func (inf *Inference) String() string { return inf.layout().Document().Text() }

// Markdown returns the inference with tables in GitHub's dialect.
func (inf *Inference) Markdown() string { return inf.layout().Document().Markdown() }

// HTML returns the inference as a fragment of a page.
func (inf *Inference) HTML() string { return inf.layout().Document().HTML() }

// Frame returns a row for each estimate, with the columns "term", "output" if
// there are several, "estimate", "se", "statistic", "p", "lower", "upper",
// "p_holm" and "p_bh", any "ratio", "ratio_lower" and "ratio_upper", and under a
// sandwich "df".
func (inf *Inference) Frame() *dataframe.Frame { return inf.layout().Frame() }

// MarshalJSON returns every estimate, under the names of [Inference.Frame], with
// the facts about the fit. A number that is not finite is null.
func (inf *Inference) MarshalJSON() ([]byte, error) { return inf.layout().MarshalJSON() }
