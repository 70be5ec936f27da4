package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-stats/lariat"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/formula"
	"github.com/lariat-stats/lariat/plot"
)

const compareUse = "compare DATA FORMULA FORMULA..."

func compareCommand() *cobra.Command {
	var (
		models compareFlags
		table  tableFlags
		report string
	)
	cmd := &cobra.Command{
		Use:   compareUse,
		Short: "Compare models on the same rows and folds",
		Long: `Cross-validate each model on the rows that all can use, and print its score, its
paired difference from the best, and its score in each fold.

The flags apply to every model. To give one model its own family, penalty or
path, put those flags after its formula, inside the same quotes.`,
		Example: `  lariat compare diabetes.csv 'progression ~ bmi + bp' 'progression ~ .'
  lariat compare diabetes.csv 'progression ~ .' 'progression ~ . --penalty ridge'
  lariat compare houses.csv 'log(price) ~ .' 'price ~ . --family gamma' --measure mae`,
		Args: arguments,
		RunE: func(cmd *cobra.Command, args []string) error {
			return models.compare(cmd, args, func(c compared) error {
				if err := table.print(cmd, c.Comparison, c.Warnings); err != nil || report == "" {
					return err
				}
				best, err := models.refit(cmd, c)
				if err != nil {
					return err
				}
				return plot.Report{Result: best, Comparison: c.Comparison}.Save(report)
			})
		},
	}
	models.add(cmd)
	table.add(cmd, "print JSON, with every fold's score", "print only the table of models, as CSV",
		func(set *pflag.FlagSet) {
			set.StringVar(&report, "report", "", "write an HTML `FILE` on the best model, with this comparison")
		})
	models.shared.read.add(cmd)
	return cmd
}

func comparePlot() plotKind {
	var models compareFlags
	return plotKind{
		use: compareUse, short: "Differences from the best model, as lariat compare gives them",
		example: "compare diabetes.csv 'progression ~ bmi + bp' 'progression ~ .' -o compare.pdf",
		flags: func(cmd *cobra.Command) {
			models.add(cmd)
			models.shared.read.add(cmd)
		},
		draw: func(cmd *cobra.Command, args []string, save saver) error {
			return models.compare(cmd, args, func(c compared) error {
				warnBeside(cmd, c.Warnings, false)
				return save(plot.Comparison(c.Comparison))
			})
		},
	}
}

// compareFlags describe several models. Each gets modelFlags of its own, on which the
// command line's settings are made again, and then those that follow its formula.
type compareFlags struct {
	shared   modelFlags
	settings []setting // of the shared model's flags, in order
	folds    foldFlags
	at       lariat.Rule
}

// A setting is one use of a flag.
type setting struct{ name, text string }

// A recorded flag notes each text that it is set to.
type recorded struct {
	pflag.Value
	note func(text string)
}

// Set implements [pflag.Value].
func (r recorded) Set(text string) error {
	r.note(text)
	return r.Value.Set(text)
}

// add defines all the flags but those of reading.
func (f *compareFlags) add(cmd *cobra.Command) {
	scratch := new(cobra.Command)
	scratch.Flags().SortFlags = false
	f.shared.add(scratch)
	scratch.Flags().VisitAll(func(flag *pflag.Flag) {
		note := func(text string) { f.settings = append(f.settings, setting{flag.Name, text}) }
		flag.Value = recorded{flag.Value, note}
		cmd.Flags().AddFlag(flag)
	})
	f.folds.add(cmd, &f.shared.model)
	f.at = lariat.Min
	section(cmd, choiceHeading, func(set *pflag.FlagSet) {
		parsedVar(set, &f.at, "at", "score each model at this `RULE`: min (default) or 1se",
			oneOf(lariat.Min, lariat.OneSE))
	})
}

// compared is a comparison, with the best of its candidates and their rows.
type compared struct {
	*lariat.Comparison
	best lariat.Candidate
	df   *dataframe.Frame
}

// compare acts on the arguments DATA FORMULA FORMULA..., and calls use while any matrix is still open.
func (f *compareFlags) compare(cmd *cobra.Command, args []string, use func(compared) error) error {
	var candidates []lariat.Candidate
	var x *matrixFlag
	for at, arg := range args[1:] {
		flags := new(modelFlags)
		defer flags.matrix.close()
		m, err := f.candidate(cmd, flags, arg)
		if err != nil {
			return fmt.Errorf("in model %d: %w", at+1, err)
		}
		tuning := f.folds.tuning(flags)
		candidates = append(candidates, lariat.Candidate{
			Model: m, Alphas: tuning.Alphas, Concavities: tuning.Concavities,
		})
		x = &flags.matrix
	}
	df, err := f.read(args[0], x, candidates)
	if err != nil {
		return err
	}
	c, err := lariat.CompareModels(cmd.Context(), df, f.folds.options, f.at, candidates...)
	if err != nil {
		return err
	}
	return use(compared{c, candidates[c.Best], df})
}

// refit cross-validates the best model on all the rows that it can use.
func (f *compareFlags) refit(cmd *cobra.Command, c compared) (*lariat.Result, error) {
	opts := f.folds.options
	opts.Alphas, opts.Concavities = c.best.Alphas, c.best.Concavities
	res, err := c.best.Model.CV(cmd.Context(), c.df, opts)
	if err != nil {
		return nil, err
	}
	return res.At(f.at)
}

// candidate returns the model of one argument, with any matrix open in flags.
func (f *compareFlags) candidate(cmd *cobra.Command, flags *modelFlags, arg string) (m lariat.Model, _ error) {
	scratch := &cobra.Command{Use: cmd.Use}
	scratch.SetErr(cmd.ErrOrStderr())
	flags.add(scratch)
	text, own := cutFlags(arg)
	overridden := func(s setting) bool {
		return slices.ContainsFunc(own, func(o setting) bool { return o.name == s.name })
	}
	for _, s := range append(slices.DeleteFunc(slices.Clone(f.settings), overridden), own...) {
		flag := scratch.Flags().Lookup(s.name)
		switch {
		case flag == nil && cmd.Flags().Lookup(s.name) != nil:
			return m, misuse("--%s applies to all the models; move it outside the quotes", s.name)
		case flag == nil:
			return m, usageError{suggestFlag(cmd, fmt.Errorf("unknown flag: --%s", s.name))}
		case s.text == "":
			s.text = flag.NoOptDefVal
		}
		if err := scratch.Flags().Set(s.name, s.text); err != nil {
			return m, usageError{err}
		}
	}
	if _, err := formula.Parse(text); err != nil {
		return m, misuse("%s", packagePrefix.ReplaceAllString(err.Error(), ""))
	}
	flags.model.FoldColumn, flags.model.GroupColumn = f.shared.model.FoldColumn, f.shared.model.GroupColumn
	return flags.open(scratch, text, true)
}

// flagOrQuote matches a flag's name, or else quoted text, in which nothing is a flag.
var flagOrQuote = regexp.MustCompile("`[^`]*`" + `|"[^"]*"|'[^']*'|\s--([a-z][a-z0-9-]*)`)

// cutFlags divides an argument into its formula and the flags after it. A flag's
// value runs up to the next flag, so that it may hold spaces, as a term does.
func cutFlags(arg string) (formulaText string, own []setting) {
	for _, match := range slices.Backward(flagOrQuote.FindAllStringSubmatchIndex(arg, -1)) {
		if match[2] >= 0 {
			value := strings.TrimSpace(strings.TrimPrefix(arg[match[3]:], "="))
			own, arg = slices.Insert(own, 0, setting{arg[match[2]:match[3]], value}), arg[:match[0]]
		}
	}
	return strings.TrimSpace(arg), own
}

// read reads the columns that any of the models uses.
func (f *compareFlags) read(path string, x *matrixFlag, candidates []lariat.Candidate) (*dataframe.Frame, error) {
	if x.isData(path) {
		return x.labels()
	}
	var columns []string
	for _, c := range candidates {
		parsed, _ := formula.Parse(c.Model.Formula) // It has been parsed before.
		names, dot := parsed.Columns()
		if dot && c.Model.Matrix == nil {
			return f.shared.read.read(path, nil)
		}
		columns = append(columns, columnsUsed(names, c.Model)...)
	}
	slices.Sort(columns)
	return f.shared.read.read(path, slices.Compact(columns))
}
