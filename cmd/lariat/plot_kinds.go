package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/plot"
	"github.com/lariat-stats/lariat/screen"
)

// plotKinds lists the kinds in the order of the help.
func plotKinds() []plotKind {
	return slices.Concat([]plotKind{
		pathsPlot(),
		modelPlot("cv", "The cross-validated score against λ", plot.CV),
		modelPlot("grid", "The cross-validated score over α and λ", plot.Grid),
		modelPlot("criterion", "AIC or BIC against λ", plot.Criterion),
	}, heldOutPlots(), []plotKind{
		survivalPlot(),
		importancePlot(),
		effectPlot(),
		contributionsPlot(),
		intervalsPlot(),
		stabilityPlot(),
		comparePlot(),
		screeningPlot(),
	})
}

// modelPlot is a kind that needs only a saved model.
func modelPlot(name, short string, draw func(*lariat.Result) (*plot.Figure, error)) plotKind {
	var saved savedFlags
	return plotKind{
		use: name + " MODEL", short: short, example: name + " births.json -o " + name + ".pdf",
		flags: saved.add,
		draw: func(_ *cobra.Command, args []string, save saver) error {
			res, err := saved.load(args[0])
			if err != nil {
				return err
			}
			return save(draw(res))
		},
	}
}

func pathsPlot() plotKind {
	var opts plot.PathOptions
	kind := modelPlot("paths", "The coefficients against λ", func(res *lariat.Result) (*plot.Figure, error) {
		return plot.Paths(res, opts)
	})
	addSaved := kind.flags
	kind.flags = func(cmd *cobra.Command) {
		addSaved(cmd)
		section(cmd, figureHeading, func(set *pflag.FlagSet) {
			set.StringArrayVar(&opts.Label, "label", nil, "label this `TERM`, rather than the 12 largest (repeatable)")
			set.BoolVar(&opts.OriginalScale, "original-scale", false,
				"draw the coefficients in their own units, not standardised")
		})
	}
	return kind
}

// survivalPlot needs no response, and without rows it draws the baseline.
func survivalPlot() plotKind {
	var data newDataFlags
	return plotKind{
		use: "survival MODEL [DATA]", short: "A Cox model's curves for some rows, or its baseline",
		example: "survival trial.json patients.csv -o survival.svg",
		flags:   data.add,
		draw: func(cmd *cobra.Command, args []string, save saver) error {
			if len(args) > 1 || data.matrix.path != "" {
				return data.with(cmd, args, false, func(d newData) error {
					return save(plot.Survival(d.res, d.df, d.options...))
				})
			}
			res, err := data.saved.load(args[0])
			if err != nil {
				return err
			}
			return save(plot.Survival(res, nil))
		},
	}
}

// A fitDrawer fits a model and draws what it finds.
type fitDrawer func(*cobra.Command, lariat.Model, *dataframe.Frame) (*plot.Figure, error)

// fitPlot is a kind that fits a model of its own. define adds the kind's flags.
func fitPlot(name, short string, define func(*pflag.FlagSet, *lariat.Model), draw fitDrawer) plotKind {
	var model modelFlags
	return plotKind{
		use: name + " DATA FORMULA", short: short, example: name + " genes.csv 'response ~ .' -o " + name + ".pdf",
		flags: func(cmd *cobra.Command) {
			section(cmd, "What to draw", func(set *pflag.FlagSet) { define(set, &model.model) })
			model.add(cmd)
			model.read.add(cmd)
		},
		draw: func(cmd *cobra.Command, args []string, save saver) error {
			return model.withData(cmd, args, false, func(m lariat.Model, df *dataframe.Frame) error {
				return save(draw(cmd, m, df))
			})
		},
	}
}

// intervalsPlot infers from DATA and FORMULA, or takes the inference that an unpenalised
// MODEL was saved with.
func intervalsPlot() plotKind {
	var opts lariat.InferOptions
	var ratios bool
	define := func(set *pflag.FlagSet, m *lariat.Model) {
		set.BoolVar(&ratios, "ratios", false, "draw odds, rate or hazard ratios")
		addInferFlags(set, &opts, m)
	}
	infer := func(cmd *cobra.Command, m lariat.Model, df *dataframe.Frame) (*plot.Figure, error) {
		inf, err := m.Infer(cmd.Context(), df, opts)
		if err != nil {
			return nil, err
		}
		warnBeside(cmd, inf.Warnings, false)
		inf.Ratios = ratios
		return plot.Intervals(inf)
	}
	kind := fitPlot("intervals", "Coefficients with intervals, as lariat infer gives them", define, infer)
	fromData := kind.draw
	kind.use = "intervals MODEL|DATA [FORMULA]"
	kind.draw = func(cmd *cobra.Command, args []string, save saver) error {
		if len(args) == 2 {
			return fromData(cmd, args, save)
		}
		for _, name := range []string{"term", "level", "sandwich", "quasi", "group-column"} {
			if cmd.Flags().Changed(name) {
				return misuse("--%s needs the data; write lariat plot intervals DATA FORMULA", name)
			}
		}
		res, err := lariat.Load(args[0])
		if err != nil {
			return err
		}
		inf := res.Inference()
		if inf == nil {
			_, reason := plot.Intervals(nil)
			return fmt.Errorf("%w (lariat plot intervals DATA FORMULA)", reason)
		}
		inf.Ratios = ratios
		return save(plot.Intervals(inf))
	}
	return kind
}

func stabilityPlot() plotKind {
	var opts lariat.StabilityOptions
	define := func(set *pflag.FlagSet, m *lariat.Model) { addStabilityFlags(set, &opts, m) }
	return fitPlot("stability", "Selection frequencies, as lariat stability gives them", define,
		func(cmd *cobra.Command, m lariat.Model, df *dataframe.Frame) (*plot.Figure, error) {
			s, err := m.Stability(cmd.Context(), df, opts)
			if err != nil {
				return nil, err
			}
			warnBeside(cmd, s.Warnings, false)
			return plot.Stability(s)
		})
}

// screeningPlot makes the model's --screen take a list, as cv does --alpha.
func screeningPlot() plotKind {
	var rules []screen.Rule
	kind := fitPlot("screening", "The columns that each screening rule keeps", func(*pflag.FlagSet, *lariat.Model) {},
		func(cmd *cobra.Command, m lariat.Model, df *dataframe.Frame) (*plot.Figure, error) {
			return plot.Screening(cmd.Context(), m, df, rules...)
		})
	addModel := kind.flags
	kind.flags = func(cmd *cobra.Command) {
		addModel(cmd)
		set := newFlagSet()
		listVar(set, &rules, "screen", "the rules to compare: `RULE[,RULE...]` (default: all that apply)", screen.Parse)
		flag, list := cmd.Flag("screen"), set.Lookup("screen")
		flag.Value, flag.Usage = list.Value, list.Usage
	}
	return kind
}
