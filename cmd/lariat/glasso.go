package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/glasso"
	"github.com/lariat-stats/lariat/internal/model"
)

var parseGlassoRule = byName([]string{"auto", "safe", "strong", "elementwise", "none"},
	glasso.Auto, glasso.Safe, glasso.Strong, glasso.Elementwise, glasso.None)

// glassoFlags hold the problem, and say how to choose its λ.
type glassoFlags struct {
	problem    glasso.Problem
	options    glasso.CVOptions
	covariance bool
	rule       lariat.Rule
	criterion  word
	ebicGamma  float64
	output     tableFlags
	read       readFlags
}

// glassoCommand shares no flags of the model with the regressions: it has no response, and its
// solver has options and defaults of its own.
func glassoCommand() *cobra.Command {
	f := glassoFlags{ebicGamma: 0.5}
	cmd := &cobra.Command{
		Use:   "glasso DATA [FORMULA]",
		Short: "Find which variables depend on each other, by the graphical lasso",
		Long: `Estimate a sparse inverse covariance matrix, and list the pairs of variables that
stay dependent given all the others. The variables are the numeric columns of DATA,
or the terms of a FORMULA such as '~ . - id'. Incomplete rows are dropped.

Cross-validation chooses λ, unless --lambda gives one value or --criterion is set.
A covariance matrix needs one of those two.`,
		Example: `  lariat glasso proteins.csv
  lariat glasso proteins.csv '~ . - batch' --criterion ebic --csv > edges.csv
  lariat glasso correlations.csv --covariance --rows 200 --criterion ebic`,
		Args: arguments,
		RunE: f.run,
	}
	section(cmd, "Model", func(set *pflag.FlagSet) {
		set.BoolVar(&f.covariance, "covariance", false, "DATA is a covariance or correlation matrix, with a header")
		set.IntVar(&f.problem.Rows, "rows", 0, "the number `N` of observations behind that matrix")
		set.BoolVar(&f.problem.NoStandardize, "no-standardize", false, "penalise in the data's own units")
		set.BoolVar(&f.problem.PenalizeDiagonal, "penalize-diagonal", false, "penalise the diagonal too")
	})
	section(cmd, "Path and solver", func(set *pflag.FlagSet) {
		p := &f.options.Path
		listVar(set, &p.Lambda, "lambda",
			"the values of λ to solve: `L[,L...]` (default: a grid down from the largest that matters)", parseNumber)
		set.IntVar(&p.NumLambda, "num-lambda", 0, "the length `N` of that grid (default 50)")
		set.Float64Var(&p.MinRatio, "min-ratio", 0,
			"the `RATIO` of its last value to its first (default 0.001; 0.05 for wide data)")
		set.Float64Var(&p.Tol, "tol", 0, "the largest KKT residual `T` that counts as converged (default 1e-4)")
		set.IntVar(&p.MaxIter, "max-iter", 0, "at most `N` sweeps at each λ (default 10000)")
		parsedVar(set, &p.Screen, "screen",
			"the screening `RULE`: auto (default), safe, strong, elementwise or none", parseGlassoRule)
		set.IntVar(&p.Threads, "threads", 0, "use at most `N` cores (default: all)")
	})
	section(cmd, choiceHeading, func(set *pflag.FlagSet) {
		set.IntVar(&f.options.Folds, "folds", 0, "the number `K` of random folds (default 10)")
		set.Uint64Var(&f.options.Seed, "seed", 0, "the seed `S` of the random folds")
		parsedVar(set, &f.rule, "at",
			"the `RULE` of cross-validation: 1se (default) or min", oneOf(lariat.OneSE, lariat.Min))
		parsedVar(set, &f.criterion, "criterion",
			"choose λ instead by this `NAME`: bic or ebic", oneOf[word]("bic", "ebic"))
		parsedVar(set, &f.ebicGamma, "ebic-gamma",
			"the extended BIC's `G`; more gives fewer edges (default 0.5)", parseShare)
	})
	f.output.add(cmd, pathAsJSON, "print only the edges, as CSV", func(set *pflag.FlagSet) {
		set.BoolVar(&f.output.all, "all", false, "list every edge, not just the 30 strongest")
	})
	for _, flag := range []string{"at", "folds", "seed"} {
		cmd.MarkFlagsMutuallyExclusive("criterion", flag)
	}
	f.read.add(cmd)
	return cmd
}

// run refuses the flags that contradict each other before it reads the data.
func (f *glassoFlags) run(cmd *cobra.Command, args []string) error {
	switch {
	case f.covariance && len(args) > 1:
		return misuse("--covariance takes no formula")
	case f.covariance && f.criterion == "" && len(f.options.Path.Lambda) != 1:
		return misuse("a covariance matrix has no rows to cross-validate; " +
			"give one --lambda, or --rows with --criterion ebic")
	case f.covariance && f.criterion != "" && f.problem.Rows == 0:
		return misuse("--criterion needs --rows, the number of observations behind the matrix")
	case !f.covariance && f.problem.Rows != 0:
		return misuse("--rows applies only to --covariance")
	}
	df, err := f.read.read(args[0], nil)
	if err != nil {
		return err
	}
	var g graph
	if err := f.setData(&g, df, args[1:]); err != nil {
		return err
	}
	f.options.Path.Progress = newProgress(cmd).update
	if err := f.solve(cmd, &g); err != nil {
		return errors.New(spellFlags(cmd, err.Error()))
	}
	return f.print(cmd, &g)
}

// setData gives the problem the formula's terms, or else df's numeric columns.
func (f *glassoFlags) setData(g *graph, df *dataframe.Frame, formulaText []string) (err error) {
	if len(formulaText) == 0 {
		df, err = g.numericColumns(df, f.covariance)
		if err != nil {
			return err
		}
		formulaText = []string{"~ ."}
	}
	parsed, err := formula.Parse(formulaText[0])
	if err != nil {
		return usageError{err}
	}
	if parsed.Form() != formula.NoResponse {
		return misuse("the graphical lasso has no response; write a formula such as '~ a + b + c'")
	}
	var opts formula.Options
	if f.covariance {
		opts.Missing = formula.Refuse
	}
	schema, err := parsed.Learn(df, opts)
	if err != nil {
		return err
	}
	d, err := schema.Build(df, formula.BuildOptions{})
	if err != nil {
		return err
	}
	f.problem.Names = schema.Names()
	if d.X == nil || len(f.problem.Names) < 2 {
		return errors.New("a graph needs complete rows of at least two numeric columns")
	}
	g.warnings = append(g.warnings, model.ReadingWarnings(schema, df.Warnings())...)
	g.dropped, g.warnings = d.Dropped, append(g.warnings, d.Warnings...)
	g.warnings = append(g.warnings, model.Lacking(d.Lacking).Dropped(schema, d.Dropped, len(d.Rows))...)
	if f.covariance {
		f.problem.Covariance = d.X
	} else {
		f.problem.X = d.X
	}
	return nil
}

// numericColumns leaves out the others, with a warning unless they name a matrix's rows.
func (g *graph) numericColumns(df *dataframe.Frame, square bool) (*dataframe.Frame, error) {
	isPresent := func(v float64) bool { return !math.IsNaN(v) }
	var numeric []string
	for at, name := range df.Names() {
		c, err := df.Column(name)
		switch {
		case err != nil:
			return nil, err
		case c.Kind() == dataframe.Number && slices.ContainsFunc(c.Floats(), isPresent):
			numeric = append(numeric, name)
		case !square || at > 0:
			g.warnings = append(g.warnings, fmt.Sprintf("the column %s does not hold numbers, and was left out", name))
		}
	}
	if len(numeric) < 2 {
		return nil, fmt.Errorf("a graph needs at least two numeric columns, and the data have %d", len(numeric))
	}
	return df.Select(numeric...)
}

// solve fits the path and chooses a λ on it: by the criterion, as given, or else by
// cross-validation.
func (f *glassoFlags) solve(cmd *cobra.Command, g *graph) (err error) {
	if f.criterion == "" && len(f.options.Path.Lambda) != 1 {
		g.validated, err = glasso.CV(cmd.Context(), f.problem, f.options)
		if err != nil {
			return err
		}
		g.path, g.chosen, g.why = g.validated.Path, g.validated.OneSE, "by the one-standard-error rule"
		if f.rule == lariat.Min {
			g.chosen, g.why = g.validated.Min, "with the best cross-validated score"
		}
		return nil
	}
	g.path, err = glasso.Fit(cmd.Context(), f.problem, f.options.Path)
	g.why = "as given"
	if err != nil || f.criterion == "" {
		return err
	}
	gamma := map[word]float64{"bic": 0, "ebic": f.ebicGamma}[f.criterion]
	g.criterion, g.chosen, err = g.path.EBIC(gamma)
	g.why = "with the least " + strings.ToUpper(f.criterion.String())
	return err
}
