package main

import (
	"cmp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
)

// warnings has the library's warnings about some rows printed.
func warnings(cmd *cobra.Command) lariat.Option {
	return lariat.OnWarning(func(warning string) { warn(cmd, warning) })
}

// heldOutFlags apply a saved model to rows whose response is known.
type heldOutFlags struct {
	data       newDataFlags
	weights    string
	unweighted bool
	threshold  thresholdFlag
}

func (f *heldOutFlags) add(cmd *cobra.Command) {
	section(cmd, "New rows", func(set *pflag.FlagSet) {
		set.StringVar(&f.weights, "weights", "", "count the rows by this `COLUMN`, not by the model's weights")
		set.BoolVar(&f.unweighted, "unweighted", false, "count the rows alike, whatever the model's weights")
	})
	cmd.MarkFlagsMutuallyExclusive("weights", "unweighted")
	f.data.add(cmd)
}

// with is [newDataFlags.with] under the weights and any threshold. It also reads the column by, unless that is "".
func (f *heldOutFlags) with(cmd *cobra.Command, args []string, by string, use func(newData) error) error {
	f.data.also = []string{f.weights, by}
	return f.data.with(cmd, args, true, func(d newData) (err error) {
		if d.df == nil {
			return misuse("DATA is missing, and holds the response; give it after MODEL")
		}
		if f.weights != "" || f.unweighted {
			d.options = append(d.options, lariat.WithWeights(f.weights))
		}
		d.res, err = f.threshold.apply(cmd, d.res, d.df, d.options...)
		if err != nil {
			return err
		}
		return use(d)
	})
}

// scoreCommand reads the response as well as the predictors, which predictCommand does not.
func scoreCommand() *cobra.Command {
	var (
		rows      heldOutFlags
		tables    validationFlags
		format    tableFlags
		residuals lariat.Residual
		save      string
	)
	cmd := &cobra.Command{
		Use:   "score MODEL DATA",
		Short: "Measure how well a saved model predicts rows whose response is known",
		Long: `Score the complete rows of DATA by every measure that suits the model, or print one
of the tables behind the scores. If the model was fitted with weights, the scores use
them, or warn that DATA lacks them. For out-of-fold rows, see lariat cv --validate.`,
		Example: `  lariat score births.json test.csv
  lariat score loans.json test.csv --threshold cost:1,5 --save decided.json
  lariat score claims.json test.csv --by region
  lariat score trial.json test.csv --times 365,730
  lariat score births.json test.csv --residuals deviance > residuals.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := tables.check(format.csv); err != nil {
				return err
			}
			if save != "" && !cmd.Flags().Changed("threshold") {
				return misuse("--save keeps a threshold with the model; add --threshold")
			}
			return rows.with(cmd, args, tables.by, func(d newData) (err error) {
				if save != "" {
					err = d.res.Save(save)
				}
				if cmd.Flags().Changed("residuals") {
					return cmp.Or(csvPrinter(cmd)(d.res.Residuals(d.df, residuals, d.options...)), err)
				}
				return cmp.Or(tables.print(cmd, format, d.res, d.df, d.options...), err)
			})
		},
	}
	format.add(cmd, "print JSON", "print a validation's table as CSV", func(set *pflag.FlagSet) {
		parsedVar(set, &residuals, "residuals",
			"print instead each row's residual of this `KIND` as CSV: raw, deviance or pearson",
			oneOf(lariat.Raw, lariat.Deviance, lariat.Pearson))
		set.StringVar(&save, "save", "", "save the model with its new threshold to the file `MODEL`")
	})
	tables.add(cmd)
	for _, other := range []string{"json", "markdown", "table", "by", "interval", "times"} {
		cmd.MarkFlagsMutuallyExclusive("residuals", other)
	}
	rows.threshold.add(cmd, "these rows")
	rows.add(cmd)
	return cmd
}
