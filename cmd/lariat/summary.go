package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
)

// summaryCommand prints what fit or cv printed when it saved the model, unless --at or --gamma
// moves it.
func summaryCommand() *cobra.Command {
	var (
		saved    savedFlags
		summary  summaryFlags
		baseline bool
		kind     lariat.Prediction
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
			switch {
			case kind == lariat.Risk && !baseline:
				return misuse("--type applies only to --baseline")
			case kind == lariat.Risk:
				return csvPrinter(cmd)(res.RiskBaseline(lariat.OnWarning(func(w string) { warn(cmd, w) })))
			case baseline:
				return csvPrinter(cmd)(res.Baseline())
			}
			return summary.print(cmd, res)
		},
	}
	saved.add(cmd)
	summary.add(cmd)
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.BoolVar(&baseline, "baseline", false, "print instead a Cox model's baseline cumulative hazard, as CSV")
		parsedVar(set, &kind, "type", "the `KIND` of prediction that multiplies that hazard: "+
			"response (default), for a row of zeros, or risk, for the mean training row",
			oneOf(lariat.Response, lariat.Risk))
	})
	cmd.MarkFlagsMutuallyExclusive("json", "markdown", "csv", "baseline")
	return cmd
}
