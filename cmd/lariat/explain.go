package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot"
)

// explainCommand needs no DATA, since a saved model has a profile of its training rows.
func explainCommand() *cobra.Command {
	var (
		data          newDataFlags
		format        tableFlags
		term          string
		contributions bool
	)
	cmd := &cobra.Command{
		Use:   "explain MODEL [DATA]",
		Short: "Show which terms of a saved model matter, and how",
		Long: `Rank the terms by importance, or with --term give one's effect: a curve over a
number's range, or every level with its rows and exposure. They are measured over
the training rows, which the model sums up, or over DATA if it is given.`,
		Example: `  lariat explain births.json
  lariat explain births.json --term age --at min
  lariat explain births.json new.csv --contributions > reasons.csv`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			if contributions {
				return data.with(cmd, args, false, func(d newData) error {
					return csvPrinter(cmd)(d.contributions(cmd))
				})
			}
			return data.explained(cmd, args, func(e *lariat.Explanation) error {
				if !cmd.Flags().Changed("term") {
					return format.print(cmd, importanceTable{e}, e.Warnings())
				}
				effect, err := e.Effect(term)
				if err != nil {
					return err
				}
				return format.print(cmd, effect, nil)
			})
		},
	}
	section(cmd, "What to explain", func(set *pflag.FlagSet) {
		set.StringVar(&term, "term", "", "give the effect of this `TERM` or variable, such as age or age:region")
		set.BoolVar(&contributions, "contributions", false,
			"print what each term adds to the linear predictor of each row of DATA, as CSV")
	})
	format.add(cmd, "print JSON", tableAsCSV, func(*pflag.FlagSet) {})
	for _, other := range []string{"term", "json", "markdown"} {
		cmd.MarkFlagsMutuallyExclusive("contributions", other)
	}
	data.add(cmd)
	return cmd
}

// An importanceTable is an explanation as a [tabular].
type importanceTable struct{ *lariat.Explanation }

func (t importanceTable) Frame() *dataframe.Frame { return t.Importance() }

// explained calls use with the explanation that the arguments MODEL [DATA] ask for.
func (f *newDataFlags) explained(cmd *cobra.Command, args []string, use func(*lariat.Explanation) error) error {
	explain := func(d newData) error {
		e, err := d.res.Explain(d.df, d.options...)
		if err != nil {
			return err
		}
		return use(e)
	}
	if len(args) > 1 || f.matrix.path != "" {
		return f.with(cmd, args, true, explain)
	}
	res, err := f.saved.load(args[0])
	if err != nil {
		return err
	}
	f.warnIfUnchosen(cmd, res)
	return explain(newData{res: res})
}

// contributions are relative to the training rows or, if the model has no profile of those,
// to the new rows themselves.
func (d newData) contributions(cmd *cobra.Command) (*dataframe.Frame, error) {
	e, err := d.res.Explain(nil)
	if err != nil {
		return nil, err
	}
	table, err := e.Contributions(d.df, d.options...)
	if !errors.Is(err, lariat.ErrNoData) {
		return table, err
	}
	warn(cmd, "the model has no profile of its training rows, so the baseline is the mean of DATA")
	e, err = d.res.Explain(d.df, d.options...)
	if err != nil {
		return nil, err
	}
	return e.Contributions(d.df, d.options...)
}

func importancePlot() plotKind {
	var data newDataFlags
	return plotKind{
		use: "importance MODEL [DATA]", short: "The terms, by importance",
		example: "importance births.json -o terms.pdf",
		flags:   data.add,
		draw: func(cmd *cobra.Command, args []string, save saver) error {
			return data.explained(cmd, args, func(e *lariat.Explanation) error {
				warnBeside(cmd, e.Warnings(), false)
				return save(plot.Importance(e))
			})
		},
	}
}

func effectPlot() plotKind {
	var data newDataFlags
	var term string
	return plotKind{
		use: "effect MODEL [DATA]", short: "One term's effect, as a curve or by level",
		example: "effect births.json --term age -o age.png",
		flags: func(cmd *cobra.Command) {
			section(cmd, "What to draw", func(set *pflag.FlagSet) {
				set.StringVar(&term, "term", "", "the `TERM` or variable, such as age or age:region")
			})
			data.add(cmd)
		},
		draw: func(cmd *cobra.Command, args []string, save saver) error {
			if term == "" {
				return misuse("the plot needs a term; add --term TERM, one of those that lariat explain lists")
			}
			return data.explained(cmd, args, func(e *lariat.Explanation) error {
				effect, err := e.Effect(term)
				if err != nil {
					return err
				}
				return save(plot.Effect(effect))
			})
		},
	}
}

func contributionsPlot() plotKind {
	var data newDataFlags
	var row int
	return plotKind{
		use: "contributions MODEL [DATA]", short: "What each term adds to one row's prediction",
		example: "contributions births.json new.csv --row 3 -o why.png",
		flags: func(cmd *cobra.Command) {
			section(cmd, "What to draw", func(set *pflag.FlagSet) {
				set.IntVar(&row, "row", 1, "the row `N` of DATA, counted from 1")
			})
			data.add(cmd)
		},
		draw: func(cmd *cobra.Command, args []string, save saver) error {
			return data.with(cmd, args, false, func(d newData) error {
				table, err := d.contributions(cmd)
				if err != nil {
					return err
				}
				if row < 1 || row > table.Len() {
					return fmt.Errorf("--row is %d, but DATA has the rows 1 to %d", row, table.Len())
				}
				return save(plot.Contributions(table, row-1))
			})
		},
	}
}
