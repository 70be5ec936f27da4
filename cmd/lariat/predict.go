package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
)

// predictCommand writes exactly one line for each row of DATA, empty rows included, so that
// the output can be pasted beside it.
func predictCommand() *cobra.Command {
	var (
		level     *float64
		data      newDataFlags
		kind      lariat.Prediction
		times     []float64
		given     givenFlag
		threshold thresholdFlag
	)
	cmd := &cobra.Command{
		Use:   "predict MODEL [DATA]",
		Short: "Predict new rows from a saved model",
		Long: `Predict each row of DATA, whose columns are found by name. The output is CSV with
a header and one line for each row, which holds NA where a predictor is missing.
DATA may be left out if --matrix supplies all that the model needs.`,
		Example: `  lariat predict births.json new.csv > predictions.csv
  lariat predict wine.json new.csv --type class --at min
  lariat predict prices.json new.csv --type original --interval 0.9
  lariat predict trial.json patients.csv --times 365,730
  lariat predict churn.json customers.csv --type median --given tenure`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case given != "" && times == nil && kind != lariat.MedianSurvival:
				return misuse("--given applies to --times, and to --type median")
			case threshold.given != nil && kind != lariat.Class:
				return misuse("--threshold applies to --type class")
			}
			data.also = []string{given.column()}
			return data.with(cmd, args, false, func(d newData) (err error) {
				d.res, err = threshold.apply(cmd, d.res, nil)
				if err != nil {
					return err
				}
				return d.writeEach(cmd, func(df *dataframe.Frame) (*dataframe.Frame, error) {
					options, err := given.options(df, d.options)
					if err != nil {
						return nil, err
					}
					if times != nil && hasCompetingRisks(d.res) {
						return d.res.Incidence(df, times, options...)
					}
					if times != nil {
						return d.res.Survival(df, times, options...)
					}
					if level != nil {
						return d.res.PredictInterval(df, kind, *level, options...)
					}
					return d.res.PredictFrame(df, kind, options...)
				})
			})
		},
	}
	section(cmd, outputHeading, func(set *pflag.FlagSet) {
		parsedVar(set, &kind, "type",
			"the `KIND` of prediction: response (default), link, class, "+
				"original, which is the mean of y when the response is log(y) or sqrt(y), "+
				"or for a Cox model risk, relative to the mean training row, or median, its median survival",
			oneOf(lariat.Response, lariat.Link, lariat.Class, lariat.Risk, lariat.MedianSurvival, lariat.Original))
		parsedVar(set, &level, "interval",
			"add lower and upper bounds that hold this `SHARE` of new responses, such as 0.9; "+
				"the model must come from lariat cv", mapped(parseShare, pointer))
		listVar(set, &times, "times",
			"give instead a Cox model's chance of survival, or a Fine-Gray model's cumulative incidence, "+
				"at these times: `T[,T...]`", parseNumber)
		set.StringVar((*string)(&given), "given", "",
			"make --times and the median conditional on survival to this `TIME`, or to that in this column")
	})
	threshold.add(cmd, "")
	cmd.MarkFlagsMutuallyExclusive("type", "times")
	cmd.MarkFlagsMutuallyExclusive("interval", "times")
	data.add(cmd)
	section(cmd, "New rows", func(set *pflag.FlagSet) {
		set.BoolVar(&data.stream, "stream", false,
			"predict DATA a chunk at a time, in memory that does not grow with the rows")
	})
	cmd.MarkFlagsMutuallyExclusive("stream", "matrix")
	return cmd
}
