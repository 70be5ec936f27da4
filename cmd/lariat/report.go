package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat/plot"
)

// reportCommand takes its rows as a flag and not an argument, since a page is useful without
// them. It refuses to fill a terminal with HTML.
func reportCommand() *cobra.Command {
	var (
		report       plot.Report
		held         heldOutFlags
		output, rows string
	)
	cmd := &cobra.Command{
		Use:   "report MODEL",
		Short: "Write one HTML page on how good a saved model is and what drives it",
		Long: `Write one HTML page, which needs no script, other file or network. It opens in plain
words, and goes on to each variable's effect, the summary and every plot that applies.
With --data it validates the model on those rows. For out-of-fold rows, see
lariat cv --report.`,
		Example: `  lariat report births.json -o births.html
  lariat report births.json --data test.csv --ratios > births.html`,
		Args: arguments,
	}
	write := func() error {
		if output == "" {
			return report.Encode(cmd.OutOrStdout())
		}
		return report.Save(output)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if output == "" && isTerminal(cmd.OutOrStdout()) {
			return misuse("the page needs a file; add -o FILE, or redirect the output")
		}
		if rows != "" {
			return held.with(cmd, []string{args[0], rows}, "", func(d newData) error {
				report.Result, report.Data, report.Options = d.res, d.df, d.options
				return write()
			})
		}
		for _, name := range []string{"matrix", "weights", "unweighted", "times"} {
			if cmd.Flags().Changed(name) {
				return misuse("--%s needs --data, which holds the response", name)
			}
		}
		report.Result, err = held.data.saved.load(args[0])
		if err != nil {
			return err
		}
		return write()
	}
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		set.StringVarP(&output, "output", "o", "", "write to this `FILE` (default: standard output)")
	})
	section(cmd, "Report", func(set *pflag.FlagSet) {
		set.StringVar(&rows, "data", "", "score and plot the rows of this `FILE`, which has the response")
		set.StringVar(&report.Title, "title", "", "the `TEXT` that heads the page (default: the formula)")
		listVar(set, &report.Times, "times", "validate a Cox model at these times: `T[,T...]`", parseNumber)
		addSummaryFlags(set, &report.Ratios, &report.All)
	})
	held.add(cmd)
	return cmd
}
