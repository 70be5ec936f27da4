package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot"
)

// heldOutPlotFlags are those of any kind that sets a saved model's predictions beside observed
// rows. Each kind defines only the ones that it uses.
type heldOutPlotFlags struct {
	heldOutFlags
	validationFlags
}

// A heldOutDrawer draws a model's predictions of some rows.
type heldOutDrawer func(*cobra.Command, *heldOutPlotFlags, newData) (*plot.Figure, error)

// heldOutPlots lists those kinds, in the order of the help.
func heldOutPlots() []plotKind {
	lift := func(v *lariat.Validation, f *heldOutPlotFlags) (*plot.Figure, error) { return plot.Lift(v, f.groups) }
	by := func(v *lariat.Validation, f *heldOutPlotFlags) (*plot.Figure, error) {
		return plot.ActualExpected(v, f.by, f.groups)
	}
	curves := func(v *lariat.Validation, f *heldOutPlotFlags) (*plot.Figure, error) {
		return plot.KaplanMeier(v, f.groups)
	}
	return []plotKind{
		heldOutPlot("roc", "The ROC curve", "births.json test.csv", ofRows(plot.ROC), addThreshold),
		heldOutPlot("precision-recall", "Precision against recall", "loans.json test.csv",
			ofValidation(plot.PrecisionRecall), addThreshold),
		heldOutPlot("calibration", "Observed against predicted means, or chances by a time", "births.json test.csv",
			drawCalibration, addHorizons),
		heldOutPlot("residuals", "Residuals against predictions", "births.json test.csv", ofRows(plot.Residuals)),
		heldOutPlot("lift", "Actual and expected by decile", "claims.json test.csv", validated(lift), addBins),
		heldOutPlot("actual", "Actual and expected by any column", "claims.json test.csv --by region",
			validated(by), addBy, addBins),
		heldOutPlot("lorenz", "The Lorenz curve, with its Gini", "claims.json test.csv", ofValidation(plot.Lorenz)),
		heldOutPlot("kaplan-meier", "Observed survival by risk group", "trial.json test.csv",
			validated(curves), addBins),
		heldOutPlot("brier", "A Cox model's Brier score and AUC over time", "trial.json test.csv",
			ofValidation(plot.AtTimes)),
	}
}

// heldOutPlot is one such kind, with the flags that each of more defines.
func heldOutPlot(
	name, short, example string, draw heldOutDrawer, more ...func(*cobra.Command, *heldOutPlotFlags),
) plotKind {
	var f heldOutPlotFlags
	return plotKind{
		use: name + " MODEL DATA", short: short, example: name + " " + example + " -o " + name + ".png",
		flags: func(cmd *cobra.Command) {
			for _, add := range more {
				add(cmd, &f)
			}
			f.heldOutFlags.add(cmd)
		},
		draw: func(cmd *cobra.Command, args []string, save saver) error {
			if cmd.Flag("by") != nil && f.by == "" {
				return misuse("the column is missing; add --by COLUMN")
			}
			return f.with(cmd, args, f.by, func(d newData) error { return save(draw(cmd, &f, d)) })
		},
	}
}

func ofRows(draw func(*lariat.Result, *dataframe.Frame, ...lariat.Option) (*plot.Figure, error)) heldOutDrawer {
	return func(_ *cobra.Command, _ *heldOutPlotFlags, d newData) (*plot.Figure, error) {
		return draw(d.res, d.df, d.options...)
	}
}

func ofValidation(draw func(*lariat.Validation) (*plot.Figure, error)) heldOutDrawer {
	return validated(func(v *lariat.Validation, _ *heldOutPlotFlags) (*plot.Figure, error) { return draw(v) })
}

func validated(draw func(*lariat.Validation, *heldOutPlotFlags) (*plot.Figure, error)) heldOutDrawer {
	return func(cmd *cobra.Command, f *heldOutPlotFlags, d newData) (*plot.Figure, error) {
		v, err := d.res.Validate(cmd.Context(), d.df, d.options...)
		if err != nil {
			return nil, err
		}
		return draw(v, f)
	}
}

// drawCalibration calibrates a survival model at some times, and any other by its means.
func drawCalibration(cmd *cobra.Command, f *heldOutPlotFlags, d newData) (*plot.Figure, error) {
	if !isSurvival(d.res) && f.times == nil {
		if f.groups != 0 {
			return nil, misuse("--bins applies here only to a Cox model; for this one, use lariat plot lift")
		}
		return plot.Calibration(d.res, d.df, d.options...)
	}
	return validated(func(v *lariat.Validation, f *heldOutPlotFlags) (*plot.Figure, error) {
		return plot.CalibrationAt(v, f.groups, f.times...)
	})(cmd, f, d)
}

func addThreshold(cmd *cobra.Command, f *heldOutPlotFlags) { f.threshold.add(cmd, "these rows") }

func addBins(cmd *cobra.Command, f *heldOutPlotFlags) {
	section(cmd, figureHeading, func(set *pflag.FlagSet) { binsVar(set, &f.groups) })
}

func addBy(cmd *cobra.Command, f *heldOutPlotFlags) {
	section(cmd, figureHeading, func(set *pflag.FlagSet) {
		set.StringVar(&f.by, "by", "", "draw each value or range of this `COLUMN`")
	})
}

func addHorizons(cmd *cobra.Command, f *heldOutPlotFlags) {
	section(cmd, figureHeading, func(set *pflag.FlagSet) {
		listVar(set, &f.times, "times",
			"calibrate a Cox model at these times: `T[,T...]` (default: the median event time)", parseNumber)
		set.IntVar(&f.groups, "bins", 0, "cut a Cox model's rows into `N` groups of rising risk (default 5)")
	})
}
