package lariat

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/infer"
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
	// HC2 divides each squared residual by 1 − leverage.
	HC2
	// HC3 divides it by the square of that, and is the safest with few rows.
	HC3
)

var sandwichNames = []string{"none", "hc0", "hc1", "hc2", "hc3"}

// String returns the name that [ParseSandwich] reads.
func (s Sandwich) String() string { return nameAmong(s, sandwichNames...) }

// ParseSandwich reads "none", "hc0", "hc1", "hc2" or "hc3", ignoring case.
func ParseSandwich(name string) (Sandwich, error) {
	at := slices.Index(sandwichNames, strings.ToLower(name))
	if at < 0 {
		return 0, badOption("Sandwich", "%q is unknown; give one of %s", name, strings.Join(sandwichNames, ", "))
	}
	return Sandwich(at), nil
}

// InferOptions say what [Model.Infer] computes. The zero value is ready to use.
type InferOptions struct {
	// Level is that of the confidence intervals: 0.95 by default.
	Level float64
	// Sandwich asks for robust errors. They are clustered by any [Model.GroupColumn].
	Sandwich Sandwich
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
	DF float64
	// Dispersion has a value for each output with estimates. For a Gaussian model
	// it is the variance of the noise. It is nil for a Cox model.
	Dispersion []float64
	// Likelihood describes an unpenalised fit, and is nil for the debiased lasso.
	Likelihood *Likelihood
	Warnings   []string

	// Ratios adds odds, rate, mean or hazard ratios to every form, with their intervals.
	Ratios bool
	// All lists every debiased estimate in the text, Markdown and HTML. Otherwise
	// they stop at the 30 with the smallest p-values.
	All bool

	spec    *spec
	pilot   []int  // the columns from which the debiased lasso starts
	cluster string // the column that a sandwich is clustered by
}

// An Estimate is one coefficient, on the original scale. What could not be
// computed is NaN.
type Estimate struct {
	// Term is a column of the design, or "(Intercept)". Output is one of [Result.Outputs].
	Term, Output string
	Value, SE    float64
	// Statistic is Value/SE, and P its two-sided p-value.
	Statistic, P float64
	// Lower and Upper are the ends of the confidence interval.
	Lower, Upper float64
	// Holm and BH adjust P for testing all the slopes. Holm's method limits the
	// chance of any false discovery, and Benjamini and Hochberg's their expected share.
	Holm, BH float64

	// Aliased marks a column that is constant or a combination of others, and so has no Value.
	Aliased bool
	// Separated marks a coefficient that has no finite estimate, because some outcomes
	// are predicted perfectly. Its Value is merely where the search stopped.
	Separated bool
}

// Likelihood describes the whole of an unpenalised fit, under the weights as given.
type Likelihood struct {
	Deviance, NullDeviance float64
	ResidualDF, NullDF     int
	// Log is the log-likelihood, which is partial for a Cox model. With AIC and
	// BIC it is NaN for a Tweedie model, or a family from outside the module.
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
	t, err := m.prepare(df)
	if err != nil {
		return nil, err
	}
	return t.infer(ctx, opts)
}

const usualLevel = 0.95

func (m Model) isUnpenalised() bool {
	return len(m.Path.Lambda) > 0 && !slices.ContainsFunc(m.Path.Lambda, func(lambda float64) bool { return lambda != 0 })
}

func (t *training) infer(ctx context.Context, opts InferOptions) (_ *Inference, err error) {
	if opts.Level == 0 {
		opts.Level = usualLevel
	}
	if !(opts.Level > 0 && opts.Level < 1) {
		return nil, badOption("Level", "it is %g; give a share between 0 and 1, such as 0.95", opts.Level)
	}
	for _, lambda := range t.model.Path.Lambda {
		if err := checkLambda(lambda); err != nil {
			return nil, err
		}
	}
	inner := infer.Options{Sandwich: infer.Sandwich(opts.Sandwich), Threads: t.model.Path.Threads, Progress: t.model.Path.Progress}
	if inner.Columns, err = t.columnsOf(opts.Terms); err != nil {
		return nil, err
	}
	if inner.Cluster, err = t.clusters(); err != nil {
		return nil, err
	}
	method := infer.Debiased
	if t.model.isUnpenalised() {
		method = infer.Classical
	}
	table, err := method(ctx, t.problem, inner)
	if err != nil {
		return nil, t.explain(err)
	}
	table.Warnings = append(table.Warnings, t.cautions(opts.Sandwich)...)
	inf := t.newInference(table, opts)
	if inf.Warnings = slices.Concat(t.warnings, inf.Warnings); opts.Sandwich != NoSandwich {
		inf.cluster = t.model.GroupColumn
	}
	return inf, nil
}

// columnsOf returns the columns of the named terms, in the design's order.
func (s *spec) columnsOf(terms []string) (columns []int, err error) {
	find := s.finder()
	for _, name := range terms {
		found, err := find(name)
		if err != nil {
			return nil, badOption("Terms", "%s", unprefixed(err))
		}
		columns = append(columns, found...)
	}
	slices.Sort(columns)
	return slices.Compact(columns), nil
}

// clusters returns each row's group, or nil if the model names none.
func (t *training) clusters() ([]int, error) {
	return t.labels("GroupOf", nil, "GroupColumn", t.model.GroupColumn)
}

// cautions lists what the standard errors take no account of.
func (t *training) cautions(sandwich Sandwich) (warnings []string) {
	start, _ := t.problem.Y.Times()
	switch group := t.model.GroupColumn; {
	case group != "" && sandwich == NoSandwich:
		warnings = append(warnings, "the standard errors take the rows within each "+group+" as independent; ask for a sandwich to cluster them")
	case group == "" && sandwich != NoSandwich && start != nil:
		warnings = append(warnings, "the sandwich takes each interval as a different subject; if subjects have several, name the column that groups them")
	}
	if t.counts.imputed > 0 {
		warnings = append(warnings, "the standard errors take the imputed values as observed, and so may be too small")
	}
	return warnings
}

// newInference names a table's estimates, and adds their tests and intervals.
func (s *spec) newInference(table *infer.Table, opts InferOptions) *Inference {
	inf := &Inference{
		Level: opts.Level, Sandwich: opts.Sandwich, DF: table.DF, Dispersion: slices.Clone(table.Dispersion),
		Warnings: slices.Clone(table.Warnings), spec: s, pilot: table.Pilot,
	}
	if table.Likelihood != nil {
		inf.Likelihood = new(Likelihood(*table.Likelihood))
	}
	count := 1
	for _, e := range table.Estimates {
		count = max(count, e.Output+1)
	}
	outputs, reach, slopes := s.outputs(count), infer.Reach(opts.Level, table.DF), missing(len(table.Estimates))
	for i, e := range table.Estimates {
		named := Estimate{
			Term: interceptName, Output: outputs[e.Output], Value: e.Value, SE: e.SE, Statistic: e.Value / e.SE,
			Lower: e.Value - reach*e.SE, Upper: e.Value + reach*e.SE, Aliased: e.Status == infer.Aliased, Separated: e.Status == infer.Separated,
		}
		if named.P = infer.PValue(named.Statistic, table.DF); e.Column != infer.Intercept {
			named.Term, slopes[i] = s.names[e.Column], named.P
		}
		inf.Estimates = append(inf.Estimates, named)
	}
	holm, bh := infer.Adjust(slopes)
	for i := range inf.Estimates {
		inf.Estimates[i].Holm, inf.Estimates[i].BH = holm[i], bh[i]
	}
	if terms := inf.termsWhere(isSeparated); terms != nil {
		inf.Warnings = append(inf.Warnings, "separation: some outcomes are predicted perfectly, which leaves no finite estimate for "+listed(terms)+"; merge rare levels, drop the columns or use a penalty")
	}
	return inf
}

func isAliased(e Estimate) bool   { return e.Aliased }
func isSeparated(e Estimate) bool { return e.Separated }

// termsWhere lists the terms with an estimate that meets a condition, each once.
func (inf *Inference) termsWhere(meets func(Estimate) bool) (terms []string) {
	seen := make(map[string]bool)
	for _, e := range inf.Estimates {
		if meets(e) && !seen[e.Term] {
			terms, seen[e.Term] = append(terms, e.Term), true
		}
	}
	return terms
}

func (inf *Inference) isNormal() bool { return math.IsInf(inf.DF, 1) }
