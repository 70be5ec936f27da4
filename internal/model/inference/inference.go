// Package inference asks package infer about a model bound to a frame, and gives
// the answers in the frame's terms: standard errors, tests and stability selection.
package inference

import (
	"cmp"
	"context"
	"slices"

	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/model"
	"github.com/lariat-stats/lariat/internal/stats/infer"
)

// UsualLevel is that of a confidence interval, unless another is asked for.
const UsualLevel = 0.95

// SandwichNames spells each [infer.Sandwich].
var SandwichNames = []string{"none", "hc0", "hc1", "hc2", "hc3"}

// Options are those of lariat.InferOptions.
type Options struct {
	Level    float64
	Sandwich infer.Sandwich
	Quasi    bool
	Terms    []string
}

// bind is [model.Definition.Bind] for what studies the terms, and so needs some.
func bind(m model.Definition, df *dataframe.Frame) (*model.Training, error) {
	t, err := m.Bind(df)
	if err == nil && len(t.Names) == 0 {
		return nil, model.BadOption("Formula",
			"it has no predictors; add one after the ~, or a dot for all the other columns")
	}
	if err == nil {
		err = t.RefuseSearch("inference", "it needs every column at hand")
	}
	return t, err
}

// Run tests the coefficients: classically if the only λ is 0, and otherwise by the debiased lasso.
func Run(ctx context.Context, m model.Definition, df *dataframe.Frame, opts Options) (*Result, error) {
	t, err := bind(m, df)
	if err != nil {
		return nil, err
	}
	if smooths := t.SmoothTerms(); smooths != nil {
		return nil, model.BadOption("Formula", "the coefficients of %s mean nothing singly, and its shape is chosen "+
			"by the penalty; for standard errors and tests, write it as ns(x, df)", smooths[0].Name)
	}
	opts.Level = cmp.Or(opts.Level, UsualLevel)
	if !(opts.Level > 0 && opts.Level < 1) {
		return nil, model.BadOption("Level", "it is %g; give a share between 0 and 1, such as 0.95", opts.Level)
	}
	if err := cmp.Or(model.Map(m.Path.Lambda, model.CheckLambda)...); err != nil {
		return nil, err
	}
	inner := infer.Options{
		Level: opts.Level, Quasi: opts.Quasi, Sandwich: opts.Sandwich, Cluster: t.Clusters(),
		Threads: m.Path.Threads, Progress: m.Path.Progress,
	}
	inner.Columns, err = columnsOf(t.Spec, opts.Terms)
	if err != nil {
		return nil, err
	}
	method := infer.Debiased
	if m.IsUnpenalised() {
		method = infer.Classical
	}
	table, err := method(ctx, t.Problem, inner)
	if err != nil {
		return nil, t.Explain(err)
	}
	table.Warnings = append(table.Warnings, cautions(t, table.Sandwich)...)
	inf := FromTable(t.WithScaled(table.Family), table, opts.Level)
	inf.Warnings = slices.Concat(t.Warnings, t.ParameterRemarks(inf.Parameters), inf.Warnings)
	if table.Sandwich != infer.None {
		inf.Cluster = m.GroupColumn
	}
	return inf, nil
}

// columnsOf returns the columns of the named terms, in the design's order.
func columnsOf(s *model.Spec, terms []string) (columns []int, err error) {
	find := s.Finder()
	for _, name := range terms {
		found, err := find(name)
		if err != nil {
			return nil, model.BadOption("Terms", "%s", model.Unprefixed(err))
		}
		columns = append(columns, found...)
	}
	slices.Sort(columns)
	return slices.Compact(columns), nil
}

// cautions lists what the standard errors take no account of.
func cautions(t *model.Training, sandwich infer.Sandwich) (warnings []string) {
	// Only a response of intervals has starts, and only then may a subject have several rows.
	start, _ := t.Problem.Y.Times()
	switch group := t.Definition.GroupColumn; {
	case group != "" && sandwich == infer.None:
		warnings = append(warnings, "the standard errors take the rows within each "+group+" as independent; "+
			"ask for a sandwich to cluster them")
	case group == "" && sandwich != infer.None && start != nil:
		warnings = append(warnings, "the sandwich takes each interval as a different subject; "+
			"if subjects have several, name the column that groups them")
	}
	if t.ClassWeightsNote() != "" && sandwich == infer.None {
		warnings = append(warnings, "the standard errors take the class weights as counts of rows, and so are wrong; "+
			"ask for a sandwich, or leave the class weights out")
	}
	if t.Counts.Imputed > 0 {
		warnings = append(warnings, "the standard errors take the imputed values as observed, and so may be too small")
	}
	return warnings
}
