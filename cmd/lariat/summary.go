package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func init() { commands = append(commands, summaryCommand) }

func summaryCommand() *cobra.Command {
	var (
		saved    savedFlags
		summary  summaryFlags
		baseline bool
	)
	cmd := &cobra.Command{
		Use:   "summary MODEL",
		Short: "Print the summary of a saved model",
		Example: `  lariat summary births.json --at min --ratios
  lariat summary births.json --csv > coefficients.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			res, err := saved.load(args[0])
			if err != nil {
				return err
			}
			if !baseline {
				return summary.print(cmd, res)
			}
			hazard, err := res.Baseline()
			if err != nil {
				return err
			}
			return hazard.WriteCSV(cmd.OutOrStdout())
		},
	}
	saved.add(cmd)
	summary.add(cmd)
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.BoolVar(&baseline, "baseline", false, "print instead a Cox model's baseline cumulative hazard, as CSV")
	})
	cmd.MarkFlagsMutuallyExclusive("json", "markdown", "csv", "baseline")
	return cmd
}
