package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
)

// stabilityCommand takes the flags of a fit for the path that it follows on each half of the
// rows.
func stabilityCommand() *cobra.Command {
	var (
		model  modelFlags
		opts   lariat.StabilityOptions
		output tableFlags
	)
	cmd := &cobra.Command{
		Use:   "stability DATA FORMULA",
		Short: "Find the terms that are selected from most halves of the rows",
		Long: `Split the rows into halves many times, and count how often each term is among
the first to enter a half's path. The terms that reach the cutoff are stable, and
the expected number of false ones among them has a bound.`,
		Example: `  lariat stability genes.csv 'response ~ .'
  lariat stability trial.csv 'Surv(days, died) ~ .' --penalty group --size 5 --cutoff 0.9`,
		Args: arguments,
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return model.withData(cmd, args, false, func(m lariat.Model, df *dataframe.Frame) error {
			s, err := m.Stability(cmd.Context(), df, opts)
			if err != nil {
				return err
			}
			s.All = output.all
			return output.print(cmd, s, s.Warnings)
		})
	}
	model.add(cmd)
	section(cmd, "Stability selection", func(set *pflag.FlagSet) { addStabilityFlags(set, &opts, &model.model) })
	output.add(cmd, "print JSON", tableAsCSV, func(set *pflag.FlagSet) {
		set.BoolVar(&output.all, "all", false, "list every term that was ever selected, not just the first 30")
	})
	model.read.add(cmd)
	return cmd
}

// addStabilityFlags defines the flags that stability and plot stability share.
func addStabilityFlags(set *pflag.FlagSet, opts *lariat.StabilityOptions, m *lariat.Model) {
	set.IntVar(&opts.Pairs, "pairs", 0, "split the rows `N` times (default 50)")
	set.IntVar(&opts.Size, "size", 0,
		"each half selects `N` terms (default: the most that bounds false selections by 1)")
	set.Float64Var(&opts.Cutoff, "cutoff", 0, "the least `FREQUENCY` of a stable term (default 0.75)")
	set.Uint64Var(&opts.Seed, "seed", 0, "the seed `S` of the splits")
	set.StringVar(&m.GroupColumn, "group-column", "", "keep rows with the same value of this `COLUMN` in one half")
}
