package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot"
	"github.com/lariat-stats/lariat/screen"
)

func plotKinds() (kinds []*cobra.Command) {
	for _, kind := range []plotKind{
		pathsPlot(),
		modelPlot("cv", "The cross-validated score against λ", plot.CV),
		modelPlot("grid", "The cross-validated score over α and λ", plot.Grid),
		modelPlot("criterion", "AIC or BIC against λ", plot.Criterion),
		rowsPlot("roc", "The ROC curve", plot.ROC),
		rowsPlot("calibration", "Observed against predicted means", plot.Calibration),
		rowsPlot("residuals", "Residuals against predictions", plot.Residuals),
		survivalPlot(),
		intervalsPlot(),
		stabilityPlot(),
		screeningPlot(),
	} {
		kinds = append(kinds, kind.command())
	}
	return kinds
}

// modelPlot is a kind that needs only a saved model.
func modelPlot(name, short string, draw func(*lariat.Result) (*plot.Figure, error)) plotKind {
	var saved savedFlags
	return plotKind{
		use: name + " MODEL", short: short, example: name + " births.json -o " + name + ".pdf",
		flags: saved.add,
		draw: func(_ *cobra.Command, args []string) (*plot.Figure, error) {
			res, err := saved.load(args[0])
			if err != nil {
				return nil, err
			}
			return draw(res)
		},
	}
}

func pathsPlot() plotKind {
	var opts plot.PathOptions
	kind := modelPlot("paths", "The coefficients against λ", func(res *lariat.Result) (*plot.Figure, error) { return plot.Paths(res, opts) })
	addSaved := kind.flags
	kind.flags = func(cmd *cobra.Command) {
		addSaved(cmd)
		section(cmd, figureHeading, func(set *pflag.FlagSet) {
			set.StringArrayVar(&opts.Label, "label", nil, "label this `TERM`, rather than the 12 largest (repeatable)")
			set.BoolVar(&opts.OriginalScale, "original-scale", false, "draw the coefficients in their own units, not standardised")
		})
	}
	return kind
}

// rowsPlot is a kind that compares a saved model with observed rows.
func rowsPlot(name, short string, draw func(*lariat.Result, *dataframe.Frame, ...lariat.Option) (*plot.Figure, error)) plotKind {
	var data newDataFlags
	return plotKind{
		use: name + " MODEL DATA", short: short, example: name + " births.json test.csv -o " + name + ".png",
		flags: data.add,
		draw: func(cmd *cobra.Command, args []string) (fig *plot.Figure, err error) {
			err = data.with(cmd, args, true, func(d newData) (err error) {
				fig, err = draw(d.res, d.df, d.options...)
				return err
			})
			return fig, err
		},
	}
}

func survivalPlot() plotKind {
	var data newDataFlags
	return plotKind{
		use: "survival MODEL [DATA]", short: "A Cox model's curves for some rows, or its baseline",
		example: "survival trial.json patients.csv -o survival.svg",
		flags:   data.add,
		draw: func(cmd *cobra.Command, args []string) (fig *plot.Figure, err error) {
			if len(args) == 1 && data.matrix.path == "" {
				res, err := data.saved.load(args[0])
				if err != nil {
					return nil, err
				}
				return plot.Survival(res, nil)
			}
			err = data.with(cmd, args, false, func(d newData) (err error) {
				fig, err = plot.Survival(d.res, d.df, d.options...)
				return err
			})
			return fig, err
		},
	}
}

// fitPlot is a kind that fits a model of its own. define adds the kind's flags.
func fitPlot(name, short string, define func(*pflag.FlagSet, *lariat.Model), draw func(*cobra.Command, lariat.Model, *dataframe.Frame) (*plot.Figure, error)) plotKind {
	var model modelFlags
	return plotKind{
		use: name + " DATA FORMULA", short: short, example: name + " genes.csv 'response ~ .' -o " + name + ".pdf",
		flags: func(cmd *cobra.Command) {
			section(cmd, "What to draw", func(set *pflag.FlagSet) { define(set, &model.model) })
			model.add(cmd)
			model.read.add(cmd)
		},
		draw: func(cmd *cobra.Command, args []string) (fig *plot.Figure, err error) {
			err = model.withData(cmd, args, false, func(m lariat.Model, df *dataframe.Frame) (err error) {
				fig, err = draw(cmd, m, df)
				return err
			})
			return fig, err
		},
	}
}

func intervalsPlot() plotKind {
	var opts lariat.InferOptions
	var ratios bool
	intervals := func(inf *lariat.Inference) (*plot.Figure, error) {
		if inf != nil {
			inf.Ratios = ratios
		}
		return plot.Intervals(inf)
	}
	kind := fitPlot("intervals", "Coefficients with intervals, as lariat infer gives them", func(set *pflag.FlagSet, m *lariat.Model) {
		set.BoolVar(&ratios, "ratios", false, "draw odds, rate or hazard ratios")
		addInferFlags(set, &opts, m)
	}, func(cmd *cobra.Command, m lariat.Model, df *dataframe.Frame) (*plot.Figure, error) {
		inf, err := m.Infer(cmd.Context(), df, opts)
		if err != nil {
			return nil, err
		}
		warnBeside(cmd, inf.Warnings, false)
		return intervals(inf)
	})
	fromData := kind.draw
	kind.use = "intervals MODEL|DATA [FORMULA]"
	kind.draw = func(cmd *cobra.Command, args []string) (*plot.Figure, error) {
		if len(args) == 2 {
			return fromData(cmd, args)
		}
		for _, name := range []string{"term", "level", "sandwich", "group-column"} {
			if cmd.Flags().Changed(name) {
				return nil, misuse("--%s needs the data; write lariat plot intervals DATA FORMULA", name)
			}
		}
		res, err := lariat.Load(args[0])
		if err != nil {
			return nil, err
		}
		fig, err := intervals(res.Inference())
		if err != nil && res.Inference() == nil {
			err = fmt.Errorf("%w (lariat plot intervals DATA FORMULA)", err)
		}
		return fig, err
	}
	return kind
}

func stabilityPlot() plotKind {
	var opts lariat.StabilityOptions
	return fitPlot("stability", "Selection frequencies, as lariat stability gives them", func(set *pflag.FlagSet, m *lariat.Model) {
		addStabilityFlags(set, &opts, m)
	}, func(cmd *cobra.Command, m lariat.Model, df *dataframe.Frame) (*plot.Figure, error) {
		s, err := m.Stability(cmd.Context(), df, opts)
		if err != nil {
			return nil, err
		}
		warnBeside(cmd, s.Warnings, false)
		return plot.Stability(s)
	})
}

func screeningPlot() plotKind {
	var rules []screen.Rule
	kind := fitPlot("screening", "The columns that each screening rule keeps", func(*pflag.FlagSet, *lariat.Model) {},
		func(cmd *cobra.Command, m lariat.Model, df *dataframe.Frame) (*plot.Figure, error) {
			return plot.Screening(cmd.Context(), m, df, rules...)
		})
	addModel := kind.flags
	kind.flags = func(cmd *cobra.Command) {
		addModel(cmd)
		// Here the model's --screen takes a list, as --alpha does for cv.
		list := newFlagSet()
		parsedVar(list, &rules, "screen", "", func(text string) ([]screen.Rule, error) {
			given := rules
			for name := range strings.SplitSeq(text, ",") {
				rule, err := screen.Parse(name)
				if err != nil {
					return nil, err
				}
				given = append(given, rule)
			}
			return given, nil
		})
		flag := cmd.Flags().Lookup("screen")
		flag.Value, flag.Usage = list.Lookup("screen").Value, "the rules to compare: `RULE[,RULE...]` (default: all that apply)"
	}
	return kind
}
