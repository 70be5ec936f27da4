package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
)

// inferCommand takes all the flags of a fit, but hides those that cannot change the inference,
// and warns if one is given.
func inferCommand() *cobra.Command {
	var (
		model  modelFlags
		opts   lariat.InferOptions
		output tableFlags
	)
	cmd := &cobra.Command{
		Use:   "infer DATA FORMULA",
		Short: "Give standard errors, p-values and confidence intervals",
		Long: `Test each coefficient and give its confidence interval. With --lambda 0 this is
the classical table, for any family. Otherwise it is the debiased lasso, for a
Gaussian, binomial or Poisson model, which may have more columns than rows.`,
		Example: `  lariat infer births.csv 'low ~ age + C(race) + smoke' --lambda 0 --ratios
  lariat infer visits.csv 'cost ~ age + region' --lambda 0 --sandwich hc1 --group-column patient
  lariat infer genes.csv 'response ~ .' --penalty-factor dose=0`,
		Args: arguments,
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		penalised := slices.ContainsFunc(model.model.Path.Lambda, func(lambda float64) bool { return lambda > 0 })
		if penalised || slices.ContainsFunc(tuningFlags, cmd.Flags().Changed) {
			warn(cmd,
				"the debiased lasso tunes itself and the classical table has no penalty, "+
					"so of the penalty and path only --lambda 0 and --penalty-factor have any effect")
		}
		return model.withData(cmd, args, false, func(m lariat.Model, df *dataframe.Frame) error {
			inf, err := m.Infer(cmd.Context(), df, opts)
			if err != nil {
				return err
			}
			inf.Ratios, inf.All = output.ratios, output.all
			return output.print(cmd, inf, inf.Warnings)
		})
	}
	model.add(cmd)
	for _, name := range tuningFlags {
		cmd.Flags().Lookup(name).Hidden = true
	}
	cmd.Flags().Lookup("lambda").Usage = "`0` gives the classical table, in place of the debiased lasso"
	section(cmd, "Inference", func(set *pflag.FlagSet) { addInferFlags(set, &opts, &model.model) })
	output.add(cmd, "print JSON", tableAsCSV, func(set *pflag.FlagSet) {
		set.BoolVar(&output.all, "all", false,
			"list every debiased estimate, not just the 30 with the smallest p-values")
		set.BoolVar(&output.ratios, "ratios", false, "add odds, rate or hazard ratios, with their intervals")
	})
	model.read.add(cmd)
	return cmd
}

// addInferFlags defines the flags that infer and plot intervals share.
func addInferFlags(set *pflag.FlagSet, opts *lariat.InferOptions, m *lariat.Model) {
	set.Float64Var(&opts.Level, "level", 0, "the confidence `LEVEL` of the intervals (default 0.95)")
	parsedVar(set, &opts.Sandwich, "sandwich",
		"robust standard errors of this `KIND`: hc0, hc1, hc2 or hc3",
		oneOf(lariat.HC0, lariat.HC1, lariat.HC2, lariat.HC3))
	set.BoolVar(&opts.Quasi, "quasi", false, "estimate the dispersion of counts: quasi-Poisson or quasi-binomial")
	set.StringVar(&m.GroupColumn, "group-column", "", "cluster the sandwich by this `COLUMN`")
	set.StringArrayVar(&opts.Terms, "term", nil, "test only this `TERM` (repeatable)")
}

// tuningFlags change a penalised fit but not the inference. They are accepted so
// that the command line of a fit can be used again.
var tuningFlags = []string{
	"penalty", "alpha", "sparsity", "adaptive", "relax", "group-responses", "no-standardize",
	"no-scale-response", "group-sizes", "no-orthonormalize",
	"num-lambda", "min-ratio", "max-nonzero", "tol", "gap-tol", "max-iter", "screen", "bound-hessian",
}
